"""The mathematics of the headline formulas."""

from __future__ import annotations

from collections.abc import Iterator

import ckwrap
import numpy as np
import skfuzzy
from numpy.testing import assert_allclose
from scipy import integrate, stats
from sklearn.cluster import KMeans

import pricing
from benchmarks.timing import Row, compare


def measure() -> Iterator[Row]:
    yield _weibull(40)
    yield _weibull(14_000)
    yield _few_rates()
    yield _many_rates()
    yield _fuzzy()
    yield _layer()
    yield _one_draw_a_year()
    yield _several_events()


def _weibull(count: int) -> Row:
    values = 2300 * np.random.default_rng(1).weibull(3, count)

    def theirs() -> tuple[float, ...]:
        return stats.weibull_min.fit(values, floc=0)[::2]

    assert_allclose(list(pricing.weibull_fit(values).parameters.values()), theirs(), rtol=1e-4)
    job = f"Weibull fit, {count:,} values"
    return compare(job, lambda: pricing.weibull_fit(values).as_block(), "scipy `weibull_min.fit`", theirs, 15)


def _scatter(values: np.ndarray, groups: np.ndarray) -> float:
    return sum(values[groups == group].var() * (groups == group).sum() for group in set(groups))


def _few_rates() -> Row:
    rates = np.random.default_rng(1).lognormal(-2.5, 0.6, 100)

    def theirs() -> np.ndarray:
        return KMeans(6, n_init=10, random_state=1).fit_predict(rates[:, None])

    groups = pricing.kmeans_groups(rates, 6)
    assert (groups == ckwrap.ckmeans(rates, 6).labels + 1).all()
    note = (
        f"exact; the peer's sum of squares is {_scatter(rates, theirs()) / _scatter(rates, groups):.3f}× ours"
    )
    return compare(
        "Six groups of 100 rates",
        lambda: pricing.kmeans_groups(rates, 6),
        "scikit-learn, 10 starts",
        theirs,
        10,
        note,
    )


def _many_rates() -> Row:
    rates = np.random.default_rng(1).lognormal(-2.5, 0.6, 36_000)
    assert (pricing.kmeans_groups(rates, 6) == ckwrap.ckmeans(rates, 6).labels + 1).all()
    job = "Six groups of 36,000 rates"
    return compare(
        job, lambda: pricing.kmeans_groups(rates, 6), "ckwrap (C++)", lambda: ckwrap.ckmeans(rates, 6), 1 / 5
    )


def _fuzzy() -> Row:
    generator = np.random.default_rng(1)
    centres = np.array([[600, 580, 43], [930, 810, 53], [1310, 930, 62]])
    seasons = centres[generator.integers(0, 3, 14_000)] + generator.normal(0, [130, 90, 6], (14_000, 3))

    def theirs() -> np.ndarray:
        found, memberships, *_ = skfuzzy.cmeans(seasons.T, 3, 2, 1e-9, 10_000, seed=1)
        return memberships[np.argsort(found[:, 0])].T

    assert_allclose(pricing.fcm_membership(seasons, 3), theirs(), atol=1e-8)
    return compare(
        "Fuzzy classes, 14,000 × 3", lambda: pricing.fcm_membership(seasons, 3), "scikit-fuzzy", theirs, 4
    )


def _layer() -> Row:
    curve = stats.lognorm(0.74, scale=np.exp(-1.3))

    def ours() -> float:
        return pricing.stoploss_rate(pricing.distribution("lognormal", -1.3, 0.74), 0.4, 0.35)

    def theirs() -> float:
        return integrate.quad(curve.sf, 0.35, 0.75)[0]

    assert_allclose(ours(), theirs(), rtol=1e-10)
    return compare("One layer under a lognormal", ours, "scipy `quad`", theirs, 5)


def _one_draw_a_year() -> Row:
    yields, cover = pricing.distribution("weibull", 2.95, 2300), pricing.cover_linear(1500, 400, 1000)
    exact = 1000 / 1100 * integrate.quad(stats.weibull_min(2.95, scale=2300).cdf, 400, 1500)[0]

    def ours(seed: int = 1) -> float:
        return pricing.mc_premium(yields, cover, 100_000, seed)

    def theirs(seed: int = 1) -> float:
        draws = 2300 * np.random.default_rng(seed).weibull(2.95, 100_000)
        return float(1000 * np.clip((1500 - draws) / 1100, 0, 1).mean())

    error, peer_error = (
        np.sqrt(np.mean([(job(seed) - exact) ** 2 for seed in range(1, 51)])) for job in (ours, theirs)
    )
    assert peer_error > 100 * error
    note = f"error {peer_error / error:,.0f}× smaller (root mean square, 50 seeds)"
    return compare("`MC_PREMIUM`, 100,000 draws", ours, "plain numpy", theirs, 1 / 3, note)


def _several_events() -> Row:
    import twiggy
    from gemact import Frequency, Layer, LossModel, PolicyStructure, Severity

    twiggy.quick_setup(twiggy.levels.ERROR)  # GEMAct's logger
    sizes, layer = pricing.distribution("gamma", 2, 1.5), pricing.cover_layer(4, 2)

    def ours() -> float:
        return pricing.mc_premium(sizes, layer, 100_000, 1, events=3, annual_limit=8)

    def theirs() -> float:
        model = LossModel(
            frequency=Frequency(dist="poisson", par={"mu": 3}),
            severity=Severity(dist="gamma", par={"a": 2, "scale": 1.5}),
            policystructure=PolicyStructure(layers=Layer(cover=4, deductible=2, aggr_cover=8)),
            aggr_loss_dist_method="mc",
            n_sim=100_000,
            random_state=1,
        )
        return float(model.pure_premium_dist[0])

    assert_allclose(ours(), theirs(), rtol=0.01)
    return compare("Three events a year under an annual limit, 100,000 years", ours, "GEMAct", theirs, 20)
