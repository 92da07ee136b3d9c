"""Each job at ten times its usual size: its time, and the memory that Python allocates for it."""

from __future__ import annotations

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

import pricing
from benchmarks.timing import Row, best_times

Job = Callable[[], object]
# Ten times the size takes ten times as long, or up to twice that with sorting and the processor's caches.
_TARGET = 1 / 20
_SIZES, _LAYER = pricing.distribution("gamma", 2, 1.5), pricing.cover_layer(4, 2)


def _values(count: int) -> np.ndarray:
    return np.random.default_rng(1).weibull(3, count)


def _seasons(count: int) -> np.ndarray:
    generator = np.random.default_rng(1)
    return generator.integers(0, 3, (count, 1)) * [3.0, 2, 1] + generator.normal(size=(count, 3))


def _panel(areas: int, years: int = 14) -> pd.DataFrame:
    generator = np.random.default_rng(1)
    area, year = np.divmod(np.arange(areas * years), years)
    weather = generator.normal(0, 0.3, (10, years))[area % 10, year]
    yields = np.exp(weather + generator.normal(0, 0.15, len(area)))
    places = {"area": area, "year": 2000 + year, "class": area % 10, "region": area // 10}
    return pd.DataFrame(places | {"yield": yields, "sum_insured": 1.0, "loss": np.maximum(1 - yields, 0)})


def _claims(count: int) -> pd.DataFrame:
    generator = np.random.default_rng(1)
    zone, value = generator.integers(0, 27, count), generator.lognormal(12, 0.5, count)
    claims = generator.negative_binomial(2, 2 / (2 + 0.1 + zone / 100)) * (generator.random(count) < 0.7)
    return pd.DataFrame({"claims": claims, "zone": zone, "value": value})


def _glm(family: str, count: int) -> Job:
    return partial(pricing.frequency_glm, _claims(count), "claims", "factor(zone) + value", family)


def _area_yield(areas: int, years: int) -> Job:
    cover = pricing.cover_linear(0.6, 0, 0.6)
    return partial(pricing.area_yield_premium, _panel(areas), cover, simulations=years)


# The job, its usual size, and how to make it at any size.
_JOBS: list[tuple[str, int, Callable[[int], Job]]] = [
    ("Weibull fit, {} values", 14_000, lambda n: partial(pricing.weibull_fit, _values(n))),
    ("Bootstrap test, {} replicates", 999, lambda n: partial(pricing.dist_test, _values(40), "weibull", n)),
    ("Six groups of {} rates", 36_000, lambda n: partial(pricing.kmeans_groups, _values(n), 6)),
    ("Fuzzy classes, {} × 3", 14_000, lambda n: partial(pricing.fcm_membership, _seasons(n), 3)),
    ("`MC_SUMMARY`, {} years", 100_000, lambda n: partial(pricing.mc_summary, _SIZES, _LAYER, n)),
    (
        "Three events a year, {} years",
        100_000,
        lambda n: partial(pricing.mc_summary, _SIZES, _LAYER, n, 1, 3, 8),
    ),
    ("Area yield, {} years", 100_000, partial(_area_yield, 3000)),
    ("Area yield, {} areas", 3000, lambda n: _area_yield(n, 100_000)),
    (
        "Credibility tariff, {} areas",
        3000,
        lambda n: partial(pricing.tariff_areas, _panel(n), 6, "credibility"),
    ),
    ("Poisson GLM, {} policies", 68_000, partial(_glm, "poisson")),
    ("`negbin`, {} policies", 68_000, partial(_glm, "negbin")),
    ("`zip`, {} policies", 68_000, partial(_glm, "zip")),
]


def measure() -> Iterator[Row]:
    for title, size, make in _JOBS:
        large, usual = make(10 * size), make(size)
        seconds, usual_seconds = best_times(large, usual)
        note = f"{_peak(large):.1f} MB against {_peak(usual):.1f}"
        yield Row(title.format(f"{10 * size:,}"), seconds, "a tenth of that", usual_seconds, _TARGET, note)


def _peak(job: Job) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
