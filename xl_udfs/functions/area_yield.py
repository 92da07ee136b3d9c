"""Area-yield covers: trends, classes of areas, premiums and basis risk."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import ZERO_IS_A_VALUE, Count, Key, Number, Numbers, RowsWithGaps, Text
from xl_udfs.registry import Example, formula

_Rule = Annotated[Key, "mean; a quantile such as 0.75; olympic; or best 5 of 7"]
_Weights = Annotated[Numbers | None, "A weight for each row, such as its hectares"]


@formula(
    "Area yield",
    Example("=INDEX(DETREND({2021;2022;2023},{11;13;21}),1,1)", 22),  # the line is 10, 15, 20
    paired="years values",
    aligned=("values", "detrended"),
)
def detrend(
    years: Annotated[Numbers, "The year of each value; gaps are allowed"],
    values: Annotated[Numbers, "The yields of one area"],
    method: Annotated[Text, "multiplicative, if swings grow with the level; or additive"] = "multiplicative",
    to_year: Annotated[Number | None, "The year whose level is wanted; by default the last"] = None,
) -> object:
    """Each value brought to one year's level, along the least-squares line."""
    return pricing.detrend(years, values, method, to_year)


@formula(
    "Area yield",
    Example('=REFERENCE_YIELD({4500;3750;2000;4250;1800;4300;1750},"best 5 of 7")', 3760),  # PMFBY, 21.1
)
def reference_yield(
    yields: Annotated[Numbers, "One area's yields, oldest first"], rule: _Rule = "mean"
) -> float:
    """The reference yield of an area, of which a cover's triggers are shares.

    olympic is the mean of the last 5 years, less the best and the worst. best 5 of 7 is the mean of the best
    5 of the last 7; other counts work too. A quantile is PERCENTILE.INC.
    """
    return pricing.reference_yield(yields, rule)


@formula(
    "Area yield",
    Example("=INDEX(YIELD_CLASSES({10,5,12;8,16,9;21,10,25;4,9,4},2),3,1)", 1),  # row 3 swings as row 1
    aligned=("yields", "class"),
)
def yield_classes(
    yields: Annotated[RowsWithGaps, "A row per area and a column per year, without the names or the years"],
    classes: Annotated[Count | None, "How many classes; by default the best count from 2 to 10"] = None,
) -> object:
    """The class of each area, gathering those whose yields rise and fall together, whatever their level.

    Rows are divided by their mean; Ward's tree is grown on the principal components whose eigenvalue is above
    1. Classes are numbered by first appearance. A blank is a missing year: the area is classed on the others.
    """
    return pricing.yield_classes(yields, classes)


@formula(
    "Area yield",
    Example('=PICK(BASIS_RISK({10;20;30;40;0},{0;15;35;20;5}),"miss_rate")', 0.25),
    paired="losses payouts weights",
)
def basis_risk(
    losses: Annotated[Numbers, "The true loss of each row; 0 for none"],
    payouts: Annotated[Numbers, "What the index paid for the same row"],
    weights: _Weights = None,
) -> object:
    """How often, and by how much, an index's payouts miss the true losses.

    Gives a block: the shares hit, miss, false_alarm and quiet; miss_rate (of the losses); false_alarm_rate
    (of the payouts); correlation; shortfall (the share of the amount lost that stays unpaid). A figure that
    does not apply, such as a miss rate with no loss, is "".
    """
    return pricing.basis_risk(losses, payouts, weights)


@formula(
    "Area yield",
    Example("=FORECAST_ERROR({10;20},{12;15},{100;300})", 17 / 70),
    paired="observed estimated weights",
)
def forecast_error(
    observed: Annotated[Numbers, "The yields that were measured"],
    estimated: Annotated[Numbers, "The model's yields for the same rows"],
    weights: _Weights = None,
) -> float:
    """The mean absolute error of estimated yields, as a share of the mean observed yield."""
    return pricing.forecast_error(observed, estimated, weights)


@formula("Area yield", Example('=PICK(INSURANCE_UTILITY(100,50,50,0.2,0.05,0.05),"insured")', 1120 / 13))
def insurance_utility(
    wealth: Annotated[Number, "The farmer's wealth in a year with no loss"],
    loss: Annotated[Number, "What a bad year takes from it"],
    payout: Annotated[Number, "What the cover pays when it is triggered"],
    p: Annotated[Number, "The probability of a loss"],
    q: Annotated[Number, "The probability of a payout with no loss"],
    r: Annotated[Number, "The probability of a loss with no payout"],
    price_multiple: Annotated[Number, "The farmer's premium over the pure premium", ZERO_IS_A_VALUE] = 1,
    risk_aversion: Annotated[Number, "Relative risk aversion; 0 is indifference", ZERO_IS_A_VALUE] = 2,
) -> object:
    """What a cover with basis risk is worth to a farmer who dislikes risk.

    Gives a block: premium; insured and uninsured (the sure wealth that is worth as much as each); gain. In
    Calc, a skipped price_multiple or risk_aversion counts as 0: type it.
    """
    return pricing.insurance_utility(wealth, loss, payout, p, q, r, price_multiple, risk_aversion)
