"""The tail of a sample or of a distribution."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import ZERO_IS_A_VALUE, Number, Numbers
from xl_udfs.functions.distributions import AnyDistribution
from xl_udfs.registry import Example, formula


@formula("Distributions", Example('=PICK(DIST_ABOVE(DISTRIBUTION("gpd",80,40,0.25),200),"scale")', 70))
def dist_above(
    distribution: AnyDistribution, level: Annotated[Number, "Only values strictly above this are kept"]
) -> object:
    """The distribution of the values above a level, with its rate scaled to match.

    A gpd gets a new threshold and scale; another family gains the row lower. A history gives a column of its
    values above the level.

    A distribution with no rate gets none: priced as it is, the result passes the level every year.
    """
    above = pricing.dist_above(distribution, level)
    return above.values if isinstance(above, pricing.History) else above


@formula("Distributions", Example('=PICK(MEAN_EXCESS({40;60;75;105},50),50,"mean_excess")', 30))
def mean_excess(
    data: Annotated[Numbers, "The values, such as the amounts of storms"],
    thresholds: Annotated[
        Numbers | None, "The levels to try; by default, up to 25 round numbers", ZERO_IS_A_VALUE
    ] = None,
) -> object:
    """The mean amount by which the values pass each threshold, to choose where a GPD tail starts.

    Gives a table: threshold, count (of the values strictly above it), mean_excess, std_error. Choose the
    lowest threshold from which mean_excess runs in a straight line.
    """
    return pricing.mean_excess(data, thresholds)


@formula(
    "Distributions",
    Example('=RETURN_LEVEL({"family","gpd";"threshold",50;"scale",20;"shape",0.5;"rate",4},25)', 410),
    aligned=("return_period", "return_level"),
)
def return_level(
    distribution: AnyDistribution, return_period: Annotated[Numbers, "One period in years, or several"]
) -> object:
    """The level that is passed once in the return period, on average.

    It is the quantile at 1 - 1/(period × rate), with a rate of 1 if the distribution has none. A history
    never gives more than its largest value: fit a distribution for periods beyond its length.
    """
    return pricing.return_level(distribution, return_period)
