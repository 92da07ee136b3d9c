"""The bootstrap test of a fit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

import pricing
from benchmarks.timing import Row, compare


def measure() -> Iterator[Row]:
    values = 2300 * np.random.default_rng(1).weibull(3, 40)

    def ours() -> tuple[float, float]:
        test = pricing.dist_test(values, "weibull")
        return test.ad, test.ad_p

    def theirs() -> tuple[float, float]:
        test = stats.goodness_of_fit(
            stats.weibull_min, values, known_params={"loc": 0}, n_mc_samples=999, rng=1
        )
        return test.statistic, test.pvalue

    (distance, p_value), (peer_distance, peer_p_value) = ours(), theirs()
    assert_allclose(distance, peer_distance, rtol=1e-3)
    assert_allclose(p_value, peer_p_value, atol=0.07)
    note = "three statistics against the peer's one"
    yield compare("Bootstrap test, 999 replicates of 40", ours, "scipy `goodness_of_fit`", theirs, 100, note)
