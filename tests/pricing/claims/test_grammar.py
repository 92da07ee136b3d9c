from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pricing
from pricing import InputError
from pricing.claims.grammar import ZERO, Part, Variable, parse_predictors, parse_term, term_text
from pricing.claims.policies import Policies

HEADERS = ["age", "x2", "Capital assuré", "Superficie (ha)", "N+P", "Prix: FCFA", "log(rain)", "2016", "zero"]
POLICIES = Policies({header: [1] for header in HEADERS})
FORMS = st.sampled_from(["plain", "factor", "log"])
VARIABLES = st.builds(Variable, st.sampled_from(HEADERS), FORMS)
PIECES = st.sampled_from([*'+:()=" *-1é\n', "log(", "factor(", "zero", "age", "(intercept)"])
AWKWARD = st.lists(PIECES, min_size=1, max_size=8).map("".join)
NAMES = AWKWARD.map(str.strip).filter(bool)


@given(
    st.lists(st.lists(VARIABLES, min_size=1, max_size=3, unique=True).map(tuple), min_size=1, max_size=4),
    st.sampled_from(["", " ", "\u00a0 "]),
    st.sampled_from([str, str.upper]),
)
def test_predictors_read_back_as_written(effects, space, case):
    def written(header, form):
        return header if form == "plain" else f"{form}{space}({space}{header}{space})"

    text = f"{space}+{space}".join(f"{space}:".join(written(*v) for v in effect) for effect in effects)

    assert parse_predictors("predictors", case(text), POLICIES) == effects


@given(st.lists(st.tuples(NAMES, FORMS, NAMES), max_size=3))
def test_terms_read_back_whatever_their_names(triples):
    parts = tuple(Part(Variable(name, form), level * (form == "factor")) for name, form, level in triples)

    assert parse_term(term_text(parts)) == parts
    assert not term_text(parts).lower().startswith(ZERO)


@given(AWKWARD | st.text())
def test_any_text_is_read_or_refused(text):
    assert (parts := parse_term(text)) is None or len(parts) <= text.count(":") + 1
    with suppress(InputError):
        effects = parse_predictors("predictors", text, POLICIES)
        assert all(variable.header in HEADERS for effect in effects for variable in effect)


@pytest.mark.parametrize("text", ["capital_assure", "`Capital assuré`", "1 + CAPITAL  ASSURÉ"])
def test_a_header_may_be_spelt_loosely(text):
    assert parse_predictors("predictors", text, POLICIES) == [(Variable("Capital assuré", "plain"),)]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "-age",
            "age - 1",
            "x^2",
            "age*x2",
            "age +",
            ":age",
            "age + + x2",
            "0 + age",
            "",
            "1:age",
            "age:age",
        ),
        *("abs(age)", "log(log(age))", "factor(log(age))", "log()", "y ~ age", "print('a')", "age+" * 2000),
    ],
    ids=lambda text: text[:20],
)
def test_all_else_is_refused(text):
    with pytest.raises(InputError, match=r"^predictors: "):
        parse_predictors("predictors", text, POLICIES)


def test_a_column_that_is_once_a_factor_is_one_in_every_term():
    data = {"n": [1, 2, 3, 5, 2, 1, 4, 4], "zone": [1, 2] * 4, "crop": ["Corn", "Corn", "Rye", "Rye"] * 2}

    model = pricing.frequency_glm(data, "n", "factor(zone) + crop:zone")

    assert model == pricing.frequency_glm(data, "n", "factor(zone) + crop:factor(zone)")
