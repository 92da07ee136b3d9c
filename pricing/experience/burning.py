"""The burning cost: past losses as a share of past exposure."""

from __future__ import annotations

import numpy as np

from pricing.arrays import Key, Values
from pricing.errors import InputError
from pricing.inputs.checks import read_numbers, require_same_length, shown
from pricing.inputs.keys import listed, read_keys

# Corrections that cancel leave a rounding residue, which must not pass for an exposure.
_RESIDUE = 1e-12


def burning_cost(
    losses: Values, exposures: Values, keys: Values | None = None, key: Key | None = None
) -> float:
    """Σ losses / Σ exposures, over the rows where `keys` equals `key` if they are given.

    A blank loss is no loss. Negative rows are corrections, and count.
    """
    loss = read_numbers("losses", losses, blank=0)
    exposure = read_numbers("exposures", exposures)
    require_same_length(losses=loss, exposures=exposure)
    if keys is not None and key is None:
        raise InputError("key", "it is missing. Say which of the keys to keep, or leave out keys.")
    if key is not None:
        if keys is None:
            raise InputError("keys", "it is missing. Select the range in which to look for the key.")
        index = read_keys("keys", keys)
        require_same_length(losses=loss, keys=index)
        code = index.find(key)
        if code is None:
            raise InputError("key", f"no row has {shown(key)}. Use one of: {listed(index.labels)}.")
        loss, exposure = loss[index.codes == code], exposure[index.codes == code]
    total = float(exposure.sum())
    if total <= _RESIDUE * np.abs(exposure).sum():
        which = "" if key is None else f" for the key {shown(key)}"
        raise InputError("exposures", f"their total{which} is not above zero. A rate needs some exposure.")
    return float(loss.sum()) / total
