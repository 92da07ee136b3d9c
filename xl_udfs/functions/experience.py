"""Rates made from past losses and exposures."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import ZERO_IS_A_VALUE, Key, Keys, Losses, Numbers
from xl_udfs.registry import Example, formula


@formula(
    "Experience", Example("=BURNING_COST({10;0;30},{100;400;500})", 0.04), paired="losses exposures keys"
)
def burning_cost(
    losses: Annotated[Losses, "Losses paid; a blank beside an exposure is no loss"],
    exposures: Annotated[Numbers, "Sums insured for a rate, or premiums for a loss ratio"],
    keys: Annotated[Keys | None, "An area, year or crop for each row"] = None,
    key: Annotated[Key | None, "Keep only the rows that have this key", ZERO_IS_A_VALUE] = None,
) -> float:
    """Total losses over total exposure.

    It is a ratio of sums, not a mean of ratios. Negative rows are corrections, and count.
    """
    return pricing.burning_cost(losses, exposures, keys, key)
