"""Distributions, their probabilities and their quantiles."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import ZERO_IS_A_VALUE, Law, Number, Numbers, Text
from xl_udfs.registry import Example, formula

AnyDistribution = Annotated[Law, "A distribution block, or a range of past values, each equally likely"]


@formula("Distributions", Example('=PICK(DISTRIBUTION("gamma",2,1.5),"mean")', 3))
def distribution(
    family: Annotated[
        Text, "weibull, gamma, lognormal, normal, pareto, beta, uniform, gev, gpd, poisson, negbin or fixed"
    ],
    p1: Annotated[Number, "The family's first parameter"],
    p2: Annotated[Number | None, "Its second parameter", ZERO_IS_A_VALUE] = None,
    p3: Annotated[Number | None, "Its third parameter, for gev and gpd", ZERO_IS_A_VALUE] = None,
) -> object:
    """A distribution block from its family and parameters.

    The parameters, in order: weibull, gamma and pareto: shape, scale. lognormal: meanlog, sdlog. normal: mu,
    sigma. beta: shape1, shape2. uniform: min, max. gev: location, scale, shape. gpd: threshold, scale, shape
    (in both, a positive shape is a heavy tail). poisson: mean. negbin: mean, theta. fixed: count.

    The block can also be typed by hand, with the optional rows zero_share (the mass at 0), lower and upper
    (truncation) and rate (events a year). The rows mean, sd and cv are added for reading.
    """
    return pricing.distribution(family, p1, p2, p3)


@formula(
    "Distributions",
    Example('=DIST_CDF(DISTRIBUTION("normal",100,10),110)', 0.841344746069),
    aligned=("x", "probability"),
)
def dist_cdf(distribution: AnyDistribution, x: Annotated[Numbers, "One value, or several"]) -> object:
    """The probability of a value of x or less."""
    return pricing.dist_cdf(distribution, x)


@formula(
    "Distributions",
    Example('=DIST_QUANTILE(DISTRIBUTION("gpd",40,12,0.25),0.99)', 143.789327688),
    aligned=("p", "quantile"),
)
def dist_quantile(
    distribution: AnyDistribution, p: Annotated[Numbers, "One probability from 0 to 1, or several"]
) -> object:
    """The value that is not exceeded with probability p.

    A history's quantile is PERCENTILE.INC.
    """
    return pricing.dist_quantile(distribution, p)
