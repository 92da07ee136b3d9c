"""Distributions fitted to data."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Numbers
from xl_udfs.registry import Example, formula


@formula(
    "Distributions", Example('=PICK(WEIBULL_FIT({1200;1850;2100;2400;2650;3100}),"shape")', 4.28254318315)
)
def weibull_fit(data: Annotated[Numbers, "At least three positive values, such as yearly yields"]) -> object:
    """The Weibull distribution that fits the data best, by maximum likelihood.

    Gives a block: family, shape, scale, zero_share, mean, sd, cv, se_shape, se_scale, n, loglik, aic, bic.
    Zeros become zero_share and stay in any price; negative values are refused.
    """
    return pricing.weibull_fit(data)
