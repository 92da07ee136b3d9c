"""Distributions of yields, losses and events: their families, their fits and their tails."""

from pricing.distributions.counts import EventCount
from pricing.distributions.exceedance import exceedance_curve
from pricing.distributions.fit import Fit
from pricing.distributions.history import History
from pricing.distributions.laws import dist_cdf, dist_quantile, distribution
from pricing.distributions.moments import dist_from_moments, dist_from_return_periods
from pricing.distributions.parametric import Distribution
from pricing.distributions.weibull import weibull_fit

__all__ = [
    "Distribution",
    "EventCount",
    "Fit",
    "History",
    "dist_cdf",
    "dist_from_moments",
    "dist_from_return_periods",
    "dist_quantile",
    "distribution",
    "exceedance_curve",
    "weibull_fit",
]
