"""The loss of each return period, and the mean loss beyond it."""

from __future__ import annotations

import math
from typing import Unpack

import numpy as np

from pricing.arrays import Floats, Values
from pricing.distributions.counts import EventCount
from pricing.distributions.laws import Law, LawLike, read_law
from pricing.errors import InputError, NoAnswerError
from pricing.inputs.checks import Bounds, read_numbers, refuse_where, require_values, shown
from pricing.table import Table

_USUAL_PERIODS = np.array([2.0, 5, 10, 20, 25, 50, 100, 200, 250, 500])
_LONGEST_PERIOD = 1e9  # beyond it, 1 − 1/period loses the digits that matter


def exceedance_curve(distribution: LawLike, return_periods: Values | None = None) -> Table:
    """A row per return period: its `probability`, the `loss` exceeded that often, and the `tvar` beyond.

    With a `rate`, all three are per event, and the probability is 1/(period·rate).
    """
    law = read_law("distribution", distribution)
    rate = 1.0 if law.rate is None else law.rate
    if return_periods is None:
        periods = _USUAL_PERIODS[_USUAL_PERIODS * rate > 1]
        if not len(periods):
            raise InputError("return_periods", "events are rarer than 1 in 500 years. Give longer periods.")
    else:
        periods = read_return_periods(return_periods, above=0)
        problem = f"period × rate is under 1, at a rate of {shown(rate)} a year. Give a longer period."
        refuse_where(periods * rate < 1 - 1e-15, "return_periods", problem, periods)
        periods = np.unique(periods)
    shares = np.minimum(1 / (periods * rate), 1)
    losses = law.draw(1 - shares) if isinstance(distribution, EventCount) else law.quantile(1 - shares)
    if not np.isfinite(losses).all():
        period = shown(periods[~np.isfinite(losses)][0])
        raise NoAnswerError("return_periods", f"the loss of {period} years is infinite. Leave that one out.")
    tvars = [_tail_mean(law, *point) for point in zip(law.draw(1 - shares), shares, strict=True)]
    return Table.from_columns(
        {"return_period": periods, "probability": shares, "loss": losses, "tvar": tvars}
    )


def read_return_periods(return_periods: Values, **bounds: Unpack[Bounds]) -> Floats:
    bounds["at_most"] = _LONGEST_PERIOD
    periods = read_numbers("return_periods", return_periods, **bounds)
    require_values("return_periods", periods)
    return periods


def _tail_mean(law: Law, start: float, share: float) -> float:
    """The mean of the worst `share` of outcomes, which begins at `start`. Ties there are split."""
    return float(start + max(law.partial_mean(start, math.inf) - start * law.sf(start), 0.0) / share)
