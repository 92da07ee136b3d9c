"""Claim count models on 67,856 motor policies, with 28 terms.

Our time includes reading the table and the standard errors; each peer is handed its matrix ready made.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd
from glum import GeneralizedLinearRegressor
from numpy.testing import assert_allclose
from statsmodels.discrete.count_model import ZeroInflatedPoisson

import pricing
from benchmarks.timing import Row, best_times, compare

_POLICIES = Path(__file__).resolve().parents[2] / "shared" / "data" / "claims_car.csv"
_FACTORS = ["veh_body", "veh_age", "gender", "area", "agecat"]
_PREDICTORS = " + ".join(["veh_value", *(f"factor({name})" for name in _FACTORS)])
_LOGLIK_IN_R = {"negbin": -17363.9320744, "zip": -17365.4897440}


def measure() -> Iterator[Row]:
    policies = pd.read_csv(_POLICIES)
    columns = pd.get_dummies(policies[["veh_value", *_FACTORS]], columns=_FACTORS, drop_first=True)
    matrix, claims = columns.to_numpy(float), policies["numclaims"].to_numpy(float)
    offset = np.log(policies["exposure"].to_numpy())

    def ours(family: str) -> pricing.Table:
        return pricing.frequency_glm(policies, "numclaims", _PREDICTORS, family, "exposure")

    def glum(tolerance: float | None) -> GeneralizedLinearRegressor:
        model = GeneralizedLinearRegressor(family="poisson", alpha=0, gradient_tol=tolerance)
        return model.fit(matrix, claims, offset=offset)

    def glum_means(tolerance: float | None) -> np.ndarray:
        return glum(tolerance).predict(matrix, offset=offset)

    poisson = partial(ours, "poisson")
    means = pricing.glm_predict(poisson(), policies, "exposure")
    assert_allclose(means, glum_means(1e-8), rtol=1e-4)
    job = "Poisson GLM, 67,856 policies, 28 terms"
    yield compare(job, poisson, "glum, run to the same answer", partial(glum, 1e-8), 1 / 2)
    note = f"the peer's means are then up to {np.abs(glum_means(None) / means - 1).max():.1%} off"
    yield compare("The same", poisson, "glum, at its default tolerance", partial(glum, None), 1 / 2, note)

    # The peer takes so long that it runs once.
    started = perf_counter()
    with warnings.catch_warnings(action="ignore"):
        model = ZeroInflatedPoisson(claims, np.column_stack([np.ones(len(matrix)), matrix]), offset=offset)
        theirs = model.fit(maxiter=1000, disp=False)
    peer_seconds = perf_counter() - started
    assert_allclose(theirs.llf, _LOGLIK_IN_R["zip"], rtol=1e-4)
    note = f"R's log-likelihood; the peer stops {_LOGLIK_IN_R['zip'] - theirs.llf:.2f} short of it"
    for family, in_r in _LOGLIK_IN_R.items():
        assert_allclose(ours(family).pick("(loglik)", "estimate"), in_r, rtol=1e-9)
        (seconds,) = best_times(partial(ours, family))
        yield Row(f"`{family}` on the same", seconds, "statsmodels' ZIP", peer_seconds, 10, note)
