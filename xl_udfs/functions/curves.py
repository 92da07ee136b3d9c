"""Curves from an underwriter's assumptions, and the losses of their return periods."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Number, Numbers, Text
from xl_udfs.functions.distributions import AnyDistribution
from xl_udfs.registry import Example, formula

_Family = Annotated[Text, "lognormal, gamma, pareto, weibull, beta or normal"]
_Mean = Annotated[Number, "The expected value, such as a burning cost"]


@formula("Distributions", Example('=PICK(DIST_FROM_MOMENTS("gamma",0.3,0.5),"shape")', 4))
def dist_from_moments(
    family: _Family, mean: _Mean, cv: Annotated[Number, "The standard deviation over the mean: 50% is 0.5"]
) -> object:
    """A distribution block from its mean and its coefficient of variation."""
    return pricing.dist_from_moments(family, mean, cv)


@formula(
    "Distributions",
    Example('=PICK(DIST_FROM_RETURN_PERIODS("normal",100,119.59963985,40),"sigma")', 10),
    paired="losses return_periods",
)
def dist_from_return_periods(
    family: _Family,
    mean: _Mean,
    losses: Annotated[Numbers, "The loss of one or more bad years, in the unit of the mean"],
    return_periods: Annotated[Numbers, "Once in how many years each of those losses is exceeded"],
) -> object:
    """A distribution block with this mean, whose CV brings it closest to the losses of a few return periods.

    It minimises the squared gaps; of two CVs that do, it takes the smaller. The closest curve may still be
    far from the points: check it with EXCEEDANCE_CURVE.
    """
    return pricing.dist_from_return_periods(family, mean, losses, return_periods)


@formula("Distributions", Example('=PICK(EXCEEDANCE_CURVE(DISTRIBUTION("pareto",2,1)),100,"tvar")', 20))
def exceedance_curve(
    distribution: AnyDistribution,
    return_periods: Annotated[Numbers | None, "In years; by default ten of them, from 2 to 500"] = None,
) -> object:
    """The loss that is exceeded once in each return period, and the mean loss beyond it.

    Gives a table: return_period, probability, loss and tvar. With a rate, these are per event, and the
    probability is 1/(period × rate); for yearly totals, give it MC_YEARS.

    A history knows nothing past its worst year, so use a curve for periods longer than the history.
    """
    return pricing.exceedance_curve(distribution, return_periods)
