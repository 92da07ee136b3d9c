"""The continuous families, in the parameters that a distribution block uses.

They call `scipy.special` directly: `scipy.stats` takes a second to import and 50 µs a call.
"""

from __future__ import annotations

import math

import numpy as np

from pricing.distributions.curve import Curve, Real
from pricing.distributions.extremes import Gev, Gpd, Pareto, gamma_mass, log_gamma_ratio
from pricing.lazy import special

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def _normal_mass(low: float, high: float) -> float:
    return special.ndtr(-low) - special.ndtr(-high) if low > 0 else special.ndtr(high) - special.ndtr(low)


class Weibull(Curve):
    parameters = positive = ("shape", "scale")

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale

    def _hazard(self, x: Real) -> Real:
        return (np.maximum(x, 0.0) / self.scale) ** self.shape

    def cdf(self, x: Real) -> Real:
        return -np.expm1(-self._hazard(x))

    def sf(self, x: Real) -> Real:
        return np.exp(-self._hazard(x))

    def ppf(self, p: Real) -> Real:
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)

    def isf(self, q: Real) -> Real:
        return self.scale * (-np.log(q)) ** (1 / self.shape)

    def logpdf(self, x: Real) -> Real:
        power = self.shape * np.log(x / self.scale)
        return np.where(x > 0, math.log(self.shape) - np.log(x) + power - np.exp(power), -np.inf)

    def moments(self) -> tuple[float, float]:
        mean = self.scale * np.exp(math.lgamma(1 + 1 / self.shape))
        return mean, mean * np.sqrt(np.expm1(log_gamma_ratio(1 / self.shape)))

    def partial_mean(self, low: float, high: float) -> float:
        return self.moments()[0] * gamma_mass(1 + 1 / self.shape, self._hazard(low), self._hazard(high))


class Gamma(Curve):
    parameters = positive = ("shape", "scale")

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale

    def cdf(self, x: Real) -> Real:
        return special.gammainc(self.shape, np.maximum(x, 0.0) / self.scale)

    def sf(self, x: Real) -> Real:
        return special.gammaincc(self.shape, np.maximum(x, 0.0) / self.scale)

    def ppf(self, p: Real) -> Real:
        return self.scale * special.gammaincinv(self.shape, p)

    def isf(self, q: Real) -> Real:
        return self.scale * special.gammainccinv(self.shape, q)

    def logpdf(self, x: Real) -> Real:
        z = x / self.scale
        return np.where(x > 0, self.shape * np.log(z) - z - np.log(x) - math.lgamma(self.shape), -np.inf)

    def moments(self) -> tuple[float, float]:
        return self.shape * self.scale, math.sqrt(self.shape) * self.scale

    def partial_mean(self, low: float, high: float) -> float:
        share = gamma_mass(self.shape + 1, max(low, 0) / self.scale, max(high, 0) / self.scale)
        return self.shape * self.scale * share


class Lognormal(Curve):
    parameters, positive = ("meanlog", "sdlog"), ("sdlog",)

    def __init__(self, meanlog: float, sdlog: float) -> None:
        self.meanlog, self.sdlog = meanlog, sdlog

    def _score(self, x: Real) -> Real:
        return (np.log(np.maximum(x, 0.0)) - self.meanlog) / self.sdlog

    def cdf(self, x: Real) -> Real:
        return special.ndtr(self._score(x))

    def sf(self, x: Real) -> Real:
        return special.ndtr(-self._score(x))

    def ppf(self, p: Real) -> Real:
        return np.exp(self.meanlog + self.sdlog * special.ndtri(p))

    def isf(self, q: Real) -> Real:
        return np.exp(self.meanlog - self.sdlog * special.ndtri(q))

    def logpdf(self, x: Real) -> Real:
        return np.where(
            x > 0, -(self._score(x) ** 2) / 2 - np.log(x * self.sdlog) - _LOG_ROOT_TWO_PI, -np.inf
        )

    def moments(self) -> tuple[float, float]:
        variance = self.sdlog * self.sdlog
        mean = np.exp(self.meanlog + variance / 2)
        return mean, mean * np.sqrt(np.expm1(variance))

    def partial_mean(self, low: float, high: float) -> float:
        share = _normal_mass(self._score(low) - self.sdlog, self._score(high) - self.sdlog)
        return np.exp(self.meanlog + self.sdlog * self.sdlog / 2) * share


class Normal(Curve):
    parameters, positive = ("mu", "sigma"), ("sigma",)

    def __init__(self, mu: float, sigma: float) -> None:
        self.mu, self.sigma = mu, sigma

    def cdf(self, x: Real) -> Real:
        return special.ndtr((x - self.mu) / self.sigma)

    def sf(self, x: Real) -> Real:
        return special.ndtr((self.mu - x) / self.sigma)

    def ppf(self, p: Real) -> Real:
        return self.mu + self.sigma * special.ndtri(p)

    def isf(self, q: Real) -> Real:
        return self.mu - self.sigma * special.ndtri(q)

    def logpdf(self, x: Real) -> Real:
        return -np.square((x - self.mu) / self.sigma) / 2 - math.log(self.sigma) - _LOG_ROOT_TWO_PI

    def moments(self) -> tuple[float, float]:
        return self.mu, self.sigma

    def partial_mean(self, low: float, high: float) -> float:
        densities = np.exp(self.logpdf(low)) - np.exp(self.logpdf(high))
        return self.mu * self.mass(low, high) + self.sigma * (self.sigma * densities)


class Beta(Curve):
    parameters = positive = ("shape1", "shape2")

    def __init__(self, shape1: float, shape2: float) -> None:
        self.shape1, self.shape2 = shape1, shape2

    def cdf(self, x: Real) -> Real:
        return special.betainc(self.shape1, self.shape2, np.clip(x, 0.0, 1.0))

    def sf(self, x: Real) -> Real:
        return special.betaincc(self.shape1, self.shape2, np.clip(x, 0.0, 1.0))

    def ppf(self, p: Real) -> Real:
        return special.betaincinv(self.shape1, self.shape2, p)

    def isf(self, q: Real) -> Real:
        return special.betainccinv(self.shape1, self.shape2, q)

    def logpdf(self, x: Real) -> Real:
        kernel = special.xlogy(self.shape1 - 1, x) + special.xlog1py(self.shape2 - 1, -x)
        return np.where((x >= 0) & (x <= 1), kernel - special.betaln(self.shape1, self.shape2), -np.inf)

    def moments(self) -> tuple[float, float]:
        total = self.shape1 + self.shape2
        return self.shape1 / total, math.sqrt(self.shape1 / total * self.shape2 / total / (total + 1))

    def partial_mean(self, low: float, high: float) -> float:
        return self.moments()[0] * Beta(self.shape1 + 1, self.shape2).mass(low, high)


class Uniform(Curve):
    parameters, positive = ("min", "max"), ()

    def __init__(self, least: float, most: float) -> None:
        self.least, self.most, self.width = least, most, most - least

    def cdf(self, x: Real) -> Real:
        return np.clip((x - self.least) / self.width, 0.0, 1.0)

    def sf(self, x: Real) -> Real:
        return np.clip((self.most - x) / self.width, 0.0, 1.0)

    def ppf(self, p: Real) -> Real:
        return self.least + self.width * p

    def isf(self, q: Real) -> Real:
        return self.most - self.width * q

    def logpdf(self, x: Real) -> Real:
        return np.where((x >= self.least) & (x <= self.most), -math.log(self.width), -np.inf)

    def moments(self) -> tuple[float, float]:
        return self.least + self.width / 2, self.width / math.sqrt(12)

    def partial_mean(self, low: float, high: float) -> float:
        return self.mass(low, high) * (max(low, self.least) / 2 + min(high, self.most) / 2)


FAMILIES: dict[str, type[Curve]] = {
    "weibull": Weibull,
    "gamma": Gamma,
    "lognormal": Lognormal,
    "normal": Normal,
    "pareto": Pareto,
    "beta": Beta,
    "uniform": Uniform,
    "gev": Gev,
    "gpd": Gpd,
}
