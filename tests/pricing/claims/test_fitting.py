"""Awkward tables: each fit is right, or is refused with its cause."""

import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.genmod.families import Poisson

import pricing
from pricing import InputError, NoAnswerError
from pricing.claims.likelihoods import Counts


@pytest.fixture
def farms():
    generator, rows = np.random.default_rng(8), 400
    table = pd.DataFrame(
        {
            "crop": generator.choice(["Corn", "Rice", "Teff"], rows),
            "zone": generator.choice([1, 2], rows),
            "x": generator.normal(size=rows),
            "years": generator.uniform(0.5, 3, rows),
        }
    )
    mean = table.years * np.exp(0.6 + 0.3 * table.x) * generator.gamma(3, 1 / 3, rows)
    claims = generator.poisson(mean) * (generator.random(rows) > 0.3)
    return table.assign(claims=claims, cost=generator.gamma(2, 500, rows) * (claims > 0))


def fact(model, name):
    return model.pick(f"({name})", "estimate")


@pytest.mark.parametrize(
    "predictors",
    [
        "crop + F + crop:F",
        "crop:F",
        "crop + crop:F",
        "crop:x",
        "x + x:crop",
        "x:crop + crop:F",
        "x:crop:F + x",
    ],
)
def test_interactions_span_what_statsmodels_fits(farms, predictors):
    formula = "claims ~ " + predictors.replace("F", "C(zone)")
    reference = smf.glm(formula, farms, family=Poisson(), exposure=farms.years).fit()

    model = pricing.frequency_glm(farms, "claims", predictors.replace("F", "factor(zone)"), exposure="years")

    assert fact(model, "aic") == pytest.approx(reference.aic)
    assert pricing.glm_predict(model, farms, "years") == pytest.approx(reference.mu)


def test_crossed_levels_whose_bases_never_meet():
    table = {"a": list("xxyyz"), "b": list("qrppp"), "claims": [1, 2, 3, 5, 6], "years": [4, 4, 2, 2, 3]}

    model = pricing.frequency_glm(table, "claims", "a:b", exposure="years")

    assert pricing.glm_predict(model, table) == pytest.approx([1 / 4, 2 / 4, 2, 2, 2])
    with pytest.raises(InputError, match="a=x:b=p"):
        pricing.glm_predict(model, {"a": ["x"], "b": ["p"]})


@pytest.mark.parametrize("family", ["poisson", "negbin", "zip", "zinb", "gamma", "lognormal"])
@pytest.mark.parametrize(("unit", "origin"), [(1e9, 0), (1, 2020), (1e-200, 0), (1e200, 1e203)])
def test_a_predictors_unit_and_origin_change_nothing(farms, family, unit, origin):
    def fit(table):
        if family in ("gamma", "lognormal"):
            return pricing.severity_glm(table, "cost", "crop + x", family)
        return pricing.frequency_glm(
            table, "claims", "crop + x", family, "years", "x" if "z" in family else "1"
        )

    plain, raw = fit(farms), fit(farms.assign(x=farms.x * unit + origin))

    assert fact(raw, "loglik") == pytest.approx(fact(plain, "loglik"))
    for column in ("estimate", "std_error"):
        assert raw.pick("x", column) * unit == pytest.approx(plain.pick("x", column))


@pytest.mark.parametrize("theta", [0.05, 3, 49.9, 50.1, 1e4])
def test_the_likelihood_is_scipys_and_its_derivatives_are_its_differences(theta):
    claims, step = np.array([0.0, 0, 1, 4, 300]), 1e-4
    counts = Counts(claims, np.ones(5))
    likelihood = counts.inflated(counts.negbin)
    at = np.array([np.log([0.1, 9, 2, 3, 250]), np.full(5, -math.log(theta)), [-2, 1, 0, 0.5, -1]])
    extra = stats.logistic.cdf(at[2])
    chances = (1 - extra) * stats.nbinom.pmf(claims, theta, theta / (theta + np.exp(at[0])))

    here = likelihood(list(at))

    assert here.loglik == pytest.approx(np.log(chances + extra * (claims == 0)))
    for (a, b), curvature in here.curvatures.items():
        up, down = (likelihood(list(at + sign * step * np.eye(3)[a][:, None])) for sign in (1, -1))
        assert here.slopes[a] == pytest.approx((up.loglik - down.loglik) / (2 * step), abs=1e-6)
        assert curvature == pytest.approx((down.slopes[b] - up.slopes[b]) / (2 * step), abs=1e-6)


def test_with_no_overdispersion_and_no_excess_zeros():
    table = {"claims": [0, 1, 1, 2, 2, 2, 3, 3] * 5}

    negbin, compared = (
        pricing.frequency_glm(table, "claims", "1", "negbin"),
        pricing.glm_compare(table, "claims", "1"),
    )

    assert (fact(negbin, "alpha"), fact(negbin, "theta")) == (0, math.inf)
    assert negbin.pick("(intercept)", "std_error") == pytest.approx(1 / math.sqrt(70))
    assert compared.pick("negbin", "statistic") == 0
    for family in ("zip", "zinb"):
        assert "adds nothing" in compared.pick(family, "test")
        assert compared.pick(family, "aic") is None
        with pytest.raises(NoAnswerError, match="adds nothing"):
            pricing.frequency_glm(table, "claims", "1", family)


def test_excess_zeros_alone_make_zinb_the_zip():
    table = {"claims": [0, 0, 0, 4, 5, 5, 6] * 5}

    zinb, zip_ = (pricing.frequency_glm(table, "claims", "1", family) for family in ("zinb", "zip"))

    assert fact(zinb, "alpha") == 0
    assert zinb.rows[:2] == zip_.rows[:2]
    rate = zip_.pick("(intercept)", "relativity")
    assert rate / -math.expm1(-rate) == pytest.approx(5)  # the mean of the positive counts


@pytest.mark.parametrize("family", ["poisson", "negbin", "zip"])
@pytest.mark.parametrize("scale", [1, 1e6])
def test_a_number_that_separates_the_claims_is_named(farms, family, scale):
    table = farms.assign(hail=1.0 * ((farms.claims == 0) & (farms.x > 1)), claims=farms.claims * scale)

    with pytest.raises(NoAnswerError, match="hail has no finite estimate"):
        pricing.frequency_glm(table, "claims", "x + hail + crop", family)


def test_a_level_with_no_excess_zeros_is_named(farms):
    table = farms[(farms.crop != "Teff") | (farms.claims > 0)]

    with pytest.raises(NoAnswerError, match="zero:crop=Teff"):
        pricing.frequency_glm(table, "claims", "x", "zip", "years", "crop")


@pytest.mark.parametrize(
    ("change", "predictors", "words"),
    [
        (lambda t: t.assign(claims=t.claims * (t.crop != "Rice")), "crop", "no claims for crop=Rice"),
        (lambda t: t.assign(acres=2.471 * t.x + 7), "x + crop + acres", "acres is determined by x,"),
        (lambda t: t.assign(same=t.crop), "crop + same", "is determined by crop="),
        (lambda t: t.assign(tenth=0.1), "tenth", "tenth is the same in every row"),
        (lambda t: t.assign(zone=[1, 2, "2A", 1] * 100), "zone", r"row 3: .*factor\(zone\)"),
        (lambda t: t.assign(crop=t.crop.where(t.index != 6)), "crop", 'row 7: under "crop".*blank'),
        (
            lambda t: t.assign(x=t.x.where(t.index != 6), years=t.years * (t.claims > 0) + (t.index == 6)),
            "x",
            "row 7:",
        ),
        (lambda t: t.assign(claims=t.claims + 0.5 * (t.index == 9)), "1", "row 10: .*whole number"),
        (lambda t: t.assign(years=0, claims=t.index // 3), "1", "row 4: .*no exposure"),
        (lambda t: t.assign(x=np.arange(400)), "log(x)", r"row 1: .*log\(\)"),
        (lambda t: t.assign(claims=0), "1", "holds no claims"),
        (lambda t: pd.concat([t, t]).assign(code=np.arange(800)), "factor(code)", "limit is 500"),
        (lambda t: t, "x + claims", "cannot predict itself"),
    ],
)
def test_refusals_name_the_cause(farms, change, predictors, words):
    with pytest.raises(InputError, match=words):
        pricing.frequency_glm(change(farms), "claims", predictors, exposure="years")


def test_text_is_a_factor_unless_it_is_amounts():
    table = {"code": ["007", "7", "007", "7"], "size": ["1,5", "2,5", "2,5", "1,25"], "claims": [1, 2, 3, 4]}

    model = pricing.frequency_glm(table, "claims", "code + size")

    assert model["term"][:4] == ("(intercept)", "code=7", "code=007", "size")


def test_a_row_with_neither_claims_nor_exposure_is_ignored():
    table = {"zone": ["a", None, "b"], "claims": [2, 0, 3], "years": [4, 0, 1]}

    model = pricing.frequency_glm(table, "claims", "zone", exposure="years")

    assert (model.pick("zone=b", "relativity"), fact(model, "n")) == pytest.approx((6, 2))


@pytest.mark.parametrize("family", ["gamma", "lognormal"])
def test_totals_recover_the_cost_of_one_claim(family):
    generator = np.random.default_rng(3)
    claims = generator.integers(1, 6, 5000)
    table = {"claims": claims, "cost": [generator.lognormal(7, 0.7, count).sum() for count in claims]}

    model = pricing.severity_glm(table, "cost", "1", family, "claims", totals=True)

    assert pricing.glm_predict(model, table)[0] == pytest.approx(math.exp(7 + 0.49 / 2), rel=0.015)
    assert fact(model, "dispersion") == pytest.approx(
        math.expm1(0.49) if family == "gamma" else 0.49, rel=0.07
    )


def test_totals_of_single_claims_are_the_plain_fit(farms):
    totals = pricing.severity_glm(farms.assign(one=1), "cost", "x", "lognormal", "one", totals=True)

    for found, plain in zip(
        totals.rows, pricing.severity_glm(farms, "cost", "x", "lognormal").rows, strict=True
    ):
        assert found == pytest.approx(plain)


SIZES = st.sampled_from([0, 1, 1, 2, 3.5, 2020, 1e9, 1e-300, 1e300])


@given(
    st.lists(st.tuples(st.sampled_from([0, 0, 1, 2, 7, 10**6]), SIZES, SIZES), min_size=1, max_size=12),
    st.sampled_from(["poisson", "quasipoisson", "negbin", "zip", "zinb", "gamma", "lognormal"]),
    st.booleans(),
)
def test_any_table_gives_finite_figures_or_a_refusal(rows, family, flag):
    table = dict(zip(("y", "x", "size"), zip(*rows, strict=True), strict=True))
    try:
        if family in ("gamma", "lognormal"):
            model = pricing.severity_glm(table, "y", "x", family, "size" if flag else None, flag)
        else:
            model = pricing.frequency_glm(table, "y", "x", family, "size" if flag else None, robust=flag)
    except pricing.PricingError:
        return
    figures = [cell for row in model.rows if row[0] != "(theta)" for cell in row if isinstance(cell, float)]
    assert np.isfinite(figures).all()
    assert model.pick("x", "std_error") > 0
