"""The families of extremes. In `gev` and `gpd`, a positive shape is a heavy tail."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from pricing.distributions.curve import Curve, Real
from pricing.lazy import special

_ZETA_2, _ZETA_3, _ZETA_4, _ZETA_5 = math.pi**2 / 6, 1.2020569031595942, math.pi**4 / 90, 1.03692775514337
# Under this size, the closed forms that divide by the shape lose their digits.
_NEAR_ZERO = 1e-3


def log_gamma_ratio(t: float) -> float:
    """ln Γ(1 + 2t) − 2 ln Γ(1 + t), which gives the variance of the Weibull and of the GEV."""
    if abs(t) < _NEAR_ZERO:
        return t * t * (_ZETA_2 - t * (2 * _ZETA_3 - t * (3.5 * _ZETA_4 - 6 * t * _ZETA_5)))
    return math.lgamma(1 + 2 * t) - 2 * math.lgamma(1 + t)


def gamma_mass(shape: float, low: float, high: float) -> float:
    """The probability between two values under a gamma of scale 1."""
    if low > shape:
        return special.gammaincc(shape, low) - special.gammaincc(shape, high)
    return special.gammainc(shape, high) - special.gammainc(shape, low)


def _stretch(shape: float, y: Real) -> Real:
    """(exp(shape·y) − 1)/shape, which is y at shape 0."""
    return np.expm1(shape * y) / shape if abs(shape) > 1e-30 else y


def _unstretch(shape: float, z: Real) -> Real:
    """The inverse of `_stretch`; infinite beyond the end of the support."""
    return np.log1p(np.maximum(shape * z, -1.0)) / shape if abs(shape) > 1e-30 else z


class Gpd(Curve):
    parameters: ClassVar[tuple[str, ...]] = ("threshold", "scale", "shape")
    positive: ClassVar[tuple[str, ...]] = ("scale",)

    def __init__(self, threshold: float, scale: float, shape: float) -> None:
        self.threshold, self.scale, self.shape = threshold, scale, shape

    def _hazard(self, x: Real) -> Real:
        return _unstretch(self.shape, np.maximum(x - self.threshold, 0.0) / self.scale)

    def cdf(self, x: Real) -> Real:
        return -np.expm1(-self._hazard(x))

    def sf(self, x: Real) -> Real:
        return np.exp(-self._hazard(x))

    def ppf(self, p: Real) -> Real:
        return self.threshold + self.scale * _stretch(self.shape, -np.log1p(-p))

    def isf(self, q: Real) -> Real:
        return self.threshold + self.scale * _stretch(self.shape, -np.log(q))

    def logpdf(self, x: Real) -> Real:
        hazard = self._hazard(x)
        inside = (x >= self.threshold) & np.isfinite(hazard)
        return np.where(inside, -(1 + self.shape) * hazard - math.log(self.scale), -np.inf)

    def moments(self) -> tuple[float, float]:
        if self.shape >= 1:
            return math.inf, math.inf
        excess = self.scale / (1 - self.shape)
        return self.threshold + excess, excess / math.sqrt(
            1 - 2 * self.shape
        ) if self.shape < 0.5 else math.inf

    def partial_mean(self, low: float, high: float) -> float:
        low = max(low, self.threshold)
        first, last = self._hazard(low), self._hazard(high)
        if first >= last:
            return 0.0
        area = self.scale * np.exp((self.shape - 1) * first) * _stretch(self.shape - 1, last - first)
        return low * np.exp(-first) + area - (high * np.exp(-last) if last < math.inf else 0)


class Pareto(Gpd):
    """P(X > x) = (scale/x)^shape from `scale` up: a GPD with a heavy tail."""

    parameters = positive = ("shape", "scale")

    def __init__(self, shape: float, scale: float) -> None:
        super().__init__(scale, scale / shape, 1 / shape)


class Gev(Curve):
    parameters, positive = ("location", "scale", "shape"), ("scale",)

    def __init__(self, location: float, scale: float, shape: float) -> None:
        self.location, self.scale, self.shape = location, scale, shape

    def _gumbel(self, x: Real) -> Real:
        return _unstretch(self.shape, (x - self.location) / self.scale)

    def cdf(self, x: Real) -> Real:
        return np.exp(-np.exp(-self._gumbel(x)))

    def sf(self, x: Real) -> Real:
        return -np.expm1(-np.exp(-self._gumbel(x)))

    def ppf(self, p: Real) -> Real:
        return self.location + self.scale * _stretch(self.shape, -np.log(-np.log(p)))

    def isf(self, q: Real) -> Real:
        return self.location + self.scale * _stretch(self.shape, -np.log(-np.log1p(-q)))

    def logpdf(self, x: Real) -> Real:
        y = self._gumbel(x)
        return np.where(np.isfinite(y), -(1 + self.shape) * y - np.exp(-y) - math.log(self.scale), -np.inf)

    def moments(self) -> tuple[float, float]:
        shape = self.shape
        if shape >= 1:
            return math.inf, math.inf
        if abs(shape) < _NEAR_ZERO:
            slope = np.euler_gamma + shape * (_ZETA_2 / 2 + shape * (_ZETA_3 / 3 + shape * _ZETA_4 / 4))
        else:
            slope = math.lgamma(1 - shape) / shape
        mean = self.location + self.scale * _stretch(shape, slope)
        if shape >= 0.5:
            return mean, math.inf
        spread = np.expm1(log_gamma_ratio(-shape)) / shape**2 if abs(shape) > 1e-30 else _ZETA_2
        return mean, self.scale * np.exp(shape * slope) * np.sqrt(spread)

    def partial_mean(self, low: float, high: float) -> float:
        if self.shape >= 1 and high == math.inf:
            return math.inf
        if abs(self.shape) < _NEAR_ZERO or self.shape > 1 - _NEAR_ZERO:
            if high == math.inf and self.shape > 0.5:
                return self.moments()[0] - self.partial_mean(-math.inf, low)
            return self.integrate(lambda x: x, low, high)
        order = 1 - self.shape
        outer, inner = np.exp(-self._gumbel(low)), np.exp(-self._gumbel(high))
        share = gamma_mass(order, inner, outer)
        reach = self.scale / self.shape
        return (self.location - reach) * self.mass(low, high) + reach * special.gamma(order) * share
