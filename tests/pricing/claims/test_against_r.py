"""Every family against R 4.2 on Long's biochemists: glm, lm, MASS::glm.nb, pscl::zeroinfl and sandwich.

The bases are fem=Men and mar=Married; the zero part is kid5 + ment; the costs are weighted by 1 + kid5.
"""

import pandas as pd
import pytest

import pricing
from tests.support import shared_file

PREDICTORS, ZEROS = "fem + mar + kid5 + phd + ment", "kid5 + ment"
IN_R = {
    "poisson": {
        "estimate": "0.4598602 -0.2245942 -0.1552434 -0.1848827 0.01282258 0.02554275",
        "std_error": "0.09333555 0.05461376 0.06137469 0.04012717 0.02639719 0.002006078",
        "robust": "0.1480897 0.07166221 0.08192923 0.0559633 0.0419642 0.003817762",
    },
    "quasipoisson": {
        "estimate": "0.4598602 -0.2245942 -0.1552434 -0.1848827 0.01282258 0.02554275",
        "std_error": "0.1262269 0.07385961 0.08300309 0.05426796 0.03569955 0.002713018",
        "robust": "0.1480897 0.07166221 0.08192923 0.0559633 0.0419642 0.003817762",
    },
    "negbin": {
        "estimate": "0.4066335 -0.2164184 -0.1504895 -0.1764152 0.01527115 0.02908234",
        "std_error": "0.1257782 0.07263609 0.08209654 0.0528133 0.03587299 0.003214319",
        "robust": "0.1341077 0.07079219 0.08063624 0.05275603 0.03744189 0.003351141",
    },
    "zip": {
        "estimate": "0.7589799 -0.2193323 -0.1335218 -0.1521065 -0.005808241 0.01821175 "
        "-0.7378338 0.1065497 -0.1282882",
        "std_error": "0.1028232 0.05884992 0.06620263 0.04695815 0.02858185 0.002263416 "
        "0.2254053 0.1755922 0.03961681",
        "robust": "0.1597758 0.07198791 0.08315946 0.06519181 0.04403978 0.004161364 "
        "0.2725694 0.1924579 0.05472654",
    },
    "zinb": {
        "estimate": "0.5409712 -0.2118903 -0.1394554 -0.1615714 0.002163757 0.02433456 "
        "-0.875649 0.1483472 -0.6088809",
        "std_error": "0.1298091 0.07191294 0.08112931 0.05476913 0.03558661 0.003520707 "
        "0.4027744 0.3634173 0.2444624",
        "robust": "0.1395279 0.06986741 0.08014147 0.05636365 0.03797577 0.004115719 "
        "0.415525 0.3845377 0.2134844",
    },
    "gamma": {
        "estimate": "0.9520158 -0.1680637 -0.07103998 -0.1122189 -0.02820838 0.01548822",
        "std_error": "0.1058457 0.06112104 0.07810127 0.03689167 0.02944599 0.002599304",
    },
    "lognormal": {
        "estimate": "0.6691494 -0.1060684 -0.06297335 -0.08078218 -0.007850074 0.01300332",
        "std_error": "0.0917138 0.0529605 0.06767362 0.0319661 0.02551453 0.002252259",
    },
}


@pytest.fixture(scope="module")
def students():
    return pd.read_csv(shared_file("data/biochemists.csv")).eval("weight = 1 + kid5")


def fit(students, family, robust=False):
    if family in ("gamma", "lognormal"):
        return pricing.severity_glm(students, "art", PREDICTORS, family, "weight")
    zeros = ZEROS if family.startswith("z") else "1"
    return pricing.frequency_glm(students, "art", PREDICTORS, family, None, zeros, robust)


@pytest.mark.parametrize(("family", "figures"), [(family, key) for family in IN_R for key in IN_R[family]])
def test_estimates_and_errors(students, family, figures):
    model = fit(students, family, figures == "robust")
    column = model["estimate" if figures == "estimate" else "std_error"]
    # pscl takes its Hessian by differences.
    tolerance = 5e-4 if family.startswith("z") and figures != "estimate" else 1e-6

    found = [value for value, z in zip(column, model["z"], strict=True) if z is not None]

    assert found == pytest.approx([float(text) for text in IN_R[family][figures].split()], rel=tolerance)


@pytest.mark.parametrize(
    ("family", "row", "column", "in_r"),
    [
        ("negbin", "(theta)", "estimate", 2.264387693),
        ("negbin", "(theta)", "std_error", 0.271175285),
        ("zinb", "(alpha)", "estimate", 1 / 2.727266339),
        ("zinb", "(theta)", "std_error", 0.389180539),
        ("negbin", "phd", "p_value", 0.670326055),
        ("quasipoisson", "phd", "p_value", 0.719543566),
        ("gamma", "phd", "p_value", 0.338443004),
        ("lognormal", "phd", "p_value", 0.758433939),
        ("gamma", "(dispersion)", "estimate", 0.724813676),
        ("lognormal", "(dispersion)", "estimate", 0.544188141),
        ("gamma", "(loglik)", "estimate", -1088.24647),  # dgamma, at MASS::gamma.shape
        ("lognormal", "(loglik)", "estimate", -1046.45042),  # logLik less the sum of the logarithms
    ],
)
def test_the_other_figures(students, family, row, column, in_r):
    assert fit(students, family).pick(row, column) == pytest.approx(in_r, rel=2e-5)


def test_the_comparison(students):
    table = pricing.glm_compare(students, "art", PREDICTORS, zero_predictors=ZEROS)

    assert table["loglik"] == pytest.approx([-1651.056316, -1560.958339, -1605.560533, -1553.193713])
    assert table["parameters"] == (6, 7, 9, 10)
    assert table["expected_zeros"][1:] == pytest.approx([277.7900354, 273.038551, 286.43245])
    assert table["statistic"][1:] == pytest.approx([180.195954, 4.11726131, 1.88696338], rel=1e-5)
    assert table["p_value"][2:] == pytest.approx([1.917006e-05, 0.02958263], rel=1e-5)


@pytest.mark.parametrize(
    ("family", "predprob"),
    [
        ("negbin", [277.7900354, 249.1239075, 164.7450251, 97.2999696]),
        ("zip", [273.038551, 197.84388, 192.319047, 129.950369]),
        ("zinb", [286.43245, 232.889785, 165.268805, 101.305347]),
    ],
)
def test_the_expected_counts(students, family, predprob):
    table = pricing.glm_counts(fit(students, family), students, "art", max_count=4)

    assert table["count"] == (0, 1, 2, 3, "4 or more")
    assert table["observed"] == (275, 246, 178, 84, 132)
    assert table["expected"] == pytest.approx([*predprob, 915 - sum(predprob)], rel=1e-6)
