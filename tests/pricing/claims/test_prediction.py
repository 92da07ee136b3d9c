"""Models as plain tables. The expected values are worked by hand, or come from scipy's distributions."""

import math

import numpy as np
import pytest
from scipy import stats

import pricing
from pricing import InputError, NoAnswerError
from tests.support import assert_refused, evaluate

LEVELS = {"crop=Corn": 0, "crop=Rice": 0.5, "zone=1": 0, "zone=2": 0.2}


def typed(family, terms=(), **facts):
    rows = {"(intercept)": 1, **dict(terms), "(family)": family, **{f"({k})": v for k, v in facts.items()}}
    return {"term": list(rows), "estimate": list(rows.values())}


def test_a_model_typed_by_hand():
    model = typed("Poisson", LEVELS | {"zone=2:crop=Rice": -0.1, "LOG(Capital assuré)": 2})
    table = {"Crop": [" rice", "CORN"], "zone": ["2", 2.0], "capital_assure": [3, 1], "years": [2, 1]}

    assert pricing.glm_predict(model, table, "years") == pytest.approx([18 * math.exp(1.6), math.exp(1.2)])


def test_names_that_look_like_the_grammar_survive():
    table = {"zero": ["a:b", "<=5", '"q', "x=1:y=2"], "(n)": [0.1 + 0.2] * 4, "claims": [1, 2, 3, 4]}

    model = pricing.frequency_glm(table, "claims", "zero + factor((n))")

    assert pricing.glm_predict(model, table) == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize(
    ("severity", "law"),
    [("gamma", stats.gamma(2, scale=math.e / 2)), ("lognormal", stats.lognorm(0.5**0.5, scale=math.e))],
)
def test_the_pure_premium_is_the_compound_laws(severity, law):
    counts = np.arange(500)
    chances = 0.75 * stats.nbinom.pmf(counts, 2, 2 / (2 + 3 * math.e))  # an extra zero adds to neither sum
    mean = chances @ counts * law.mean()
    square = chances @ (counts * law.var() + (counts * law.mean()) ** 2)
    frequency = typed("zinb", {"zero:(intercept)": -math.log(3)}, theta=2)

    table = pricing.pure_premium(frequency, typed(severity, dispersion=0.5), {"years": [3, 0]}, "years")

    assert table["pure_premium"] == pytest.approx([mean, 0])
    assert table["sd"] == pytest.approx([math.sqrt(square - mean**2), 0])


@pytest.mark.parametrize(
    ("frequency", "over_mean"),
    [
        (typed("poisson", dispersion=3), 1),
        (typed("quasipoisson", dispersion=3), 3),
        (typed("negbin", theta="infinite", alpha=0), 1),
        (typed("negbin", theta=None, alpha=2), 1 + 2 * math.e),
    ],
)
def test_each_familys_variance(frequency, over_mean):
    table = pricing.pure_premium(frequency, typed("gamma", dispersion=0), {"any": [1]})

    assert table["sd"][0] == pytest.approx(math.e * math.sqrt(math.e * over_mean))


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (typed("poisson", {"crop=Corn": 0}), "data, row 2: .*never seen crop=Rice"),
        (typed("poisson", LEVELS | {"crop=Corn:zone=1": 0}, n=9), "row 2: .*crop=Rice:zone=2"),
        (typed("poisson", {"rain": 1}), 'no column headed "rain"'),
        (typed("poisson", {"crop=": 1}), "row 2: .*no term"),
        (typed("poisson", {"zone": None}), "row 2: .*blank"),
        (typed("poisson", {"zone": 1, "ZONE": 2}), "row 3: .*twice"),
        (typed("poisson", {"zero:(intercept)": 1}), "no zero part"),
        (typed("zip"), r"no zero:\(intercept\) row"),
        (typed(None), r"no \(family\) row"),
        (typed("gamma"), "frequency_model, row 2: .*choose one of poisson"),
        (typed("negbin", theta=2, alpha=3), "is not 1/"),
    ],
)
def test_a_faulty_model_is_refused(model, words):
    with pytest.raises(InputError, match=words):
        pricing.pure_premium(model, typed("gamma", dispersion=1), {"crop": ["Corn", "Rice"], "zone": [1, 2]})


def test_an_overflow_names_its_row():
    with pytest.raises(NoAnswerError, match="row 2"):
        pricing.glm_predict(typed("poisson", {"x": 1}), {"x": [1, 1e6]})


def test_in_a_sheet_results_and_refusals_follow_the_rows():
    model = [["term", "estimate"], ["(intercept)", 0], ["zone=a", 0], ["(family)", "poisson"]]
    rows = [["zone", "Durée"], ["a", 2], [None, None], ["a", 1]]

    assert evaluate('=GLM_PREDICT(A:B,D1:E4,"duree")', A1=model, D1=rows) == [["prediction"], [2], [""], [1]]
    assert_refused(evaluate("=GLM_PREDICT(A:B,D:E)", A1=model, D1=[*rows, ["b", 1]]), "data, row 5", "zone=b")
