"""Models of claim counts and claim costs, and the pure premium that they give."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Count, DataTable, Flag, Text
from xl_udfs.registry import Example, formula

Data = Annotated[DataTable, "A table with its headers, a row per policy"]
Claims = Annotated[Text, "The header of the claim counts"]
Predictors = Annotated[
    Text, 'Headers joined by +, such as "age + factor(zone) + log(value) + crop:zone"; or "1" for none'
]
Exposure = Annotated[
    Text | None, "The header of the exposures, such as years or hectares; by default 1 a row"
]
ZeroPredictors = Annotated[Text, "For zip and zinb: the predictors of an extra zero"]

# The examples' answers are closed forms: with one factor, a level's rate is its claims over its exposure.
_POLICIES = '{"zone","claims","years";"north",2,10;"north",4,20;"south",3,5}'
_RATES = '{"term","estimate";"(intercept)",0;"(family)","poisson"}'
_COSTS = '{"term","estimate";"(intercept)",5;"(family)","gamma";"(dispersion)",0.5}'


@formula(
    "Claim models",
    Example(
        f'=PICK(FREQUENCY_GLM({_POLICIES},"claims","zone","poisson","years"),"zone=south","relativity")', 3
    ),
)
def frequency_glm(
    data: Data,
    response: Claims,
    predictors: Predictors,
    family: Annotated[Text, "poisson, quasipoisson, negbin, zip or zinb"] = "poisson",
    exposure: Exposure = None,
    zero_predictors: ZeroPredictors = "1",
    robust: Annotated[
        Flag, "TRUE for standard errors that do not rely on the family's variance (HC0)"
    ] = False,
) -> object:
    """A model of the number of claims: a table of term, estimate, std_error, z, p_value and relativity.

    A text column is a factor, whose base is the level with most exposure. The link is log, and the zero:
    terms are the log-odds of an extra zero. Under the terms come (family), (theta), (alpha), (dispersion),
    (loglik), (aic), (bic) and (n), as they apply.

    To amend a model, paste it as values and overwrite an estimate; GLM_PREDICT reads no other column.
    """
    return pricing.frequency_glm(data, response, predictors, family, exposure, zero_predictors, robust)


@formula(
    "Claim models",
    Example('=PICK(SEVERITY_GLM({"cost";100;0;200;600},"cost","1"),"(intercept)","relativity")', 300),
)
def severity_glm(
    data: Data,
    response: Annotated[Text, "The header of the cost per claim; only the rows above 0 are used"],
    predictors: Predictors,
    family: Annotated[Text, "gamma or lognormal"] = "gamma",
    weights: Annotated[
        Text | None, "The header of the number of claims of which each cost is the mean"
    ] = None,
    totals: Annotated[Flag, "TRUE if each cost is the total of its row's claims, and not their mean"] = False,
) -> object:
    """A model of the cost of one claim: a table of term, estimate, std_error, z, p_value and relativity.

    Under the terms come (family), (dispersion), (loglik), (aic), (bic) and (n). The two families' AICs can
    be compared. Where a row holds several claims, name their number as weights. For a lognormal, then give
    totals: on mean costs it is R's weighted fit of the logarithms, which overstates the cost.
    """
    return pricing.severity_glm(data, response, predictors, family, weights, totals)


@formula(
    "Claim models",
    # Four rows of mean 1: 4/e zeros.
    Example('=PICK(GLM_COMPARE({"claims";0;0;1;3},"claims","1"),"poisson","expected_zeros")', 1.47151776469),
)
def glm_compare(
    data: Data,
    response: Claims,
    predictors: Predictors,
    exposure: Exposure = None,
    zero_predictors: ZeroPredictors = "1",
) -> object:
    """The poisson, negbin, zip and zinb models of the same claims, side by side; the lowest AIC is best.

    The columns are family, loglik, parameters, aic, bic, expected_zeros, observed_zeros, test, statistic and
    p_value. A small p-value favours the row's family; Vuong's test is only a guide. A family that has no fit
    keeps its row, with the reason under test.
    """
    return pricing.glm_compare(data, response, predictors, exposure, zero_predictors)


@formula(
    "Claim models",
    # Three rows of mean 1: 3/(2e) have two claims.
    Example(f'=PICK(GLM_COUNTS({_RATES},{{"claims";0;2;1}},"claims"),2,"expected")', 0.551819161757),
)
def glm_counts(
    model: Annotated[DataTable, "A poisson, negbin, zip or zinb model, such as FREQUENCY_GLM gives"],
    data: Data,
    response: Claims,
    exposure: Exposure = None,
    max_count: Annotated[Count, "The last row gathers this many claims or more"] = 5,
) -> object:
    """The rows with 0 claims, 1 claim and so on, beside a model: a table of count, observed, expected."""
    return pricing.glm_counts(model, data, response, exposure, max_count)


@formula(
    "Claim models",
    Example(
        f'=INDEX(GLM_PREDICT(FREQUENCY_GLM({_POLICIES},"claims","zone",,"years"),{{"zone";"south"}}),2,1)',
        0.6,
    ),
    aligned=("data", "prediction"),
)
def glm_predict(
    model: Annotated[DataTable, "A table of term and estimate, such as FREQUENCY_GLM or SEVERITY_GLM gives"],
    data: Data,
    exposure: Exposure = None,
) -> object:
    """Each row's mean number of claims, or its mean cost of a claim, under the header prediction.

    A lognormal model gives the mean, not the median. A level that the model has not seen is refused.
    """
    return pricing.glm_predict(model, data, exposure)


@formula(
    "Claim models",
    # Two claims of e^5 each.
    Example(f'=INDEX(PURE_PREMIUM({_RATES},{_COSTS},{{"years";2}},"years"),2,3)', 296.826318205),
    aligned=("data", ""),
)
def pure_premium(
    frequency_model: Annotated[DataTable, "A model of the number of claims, such as FREQUENCY_GLM gives"],
    severity_model: Annotated[DataTable, "A model of the cost of one claim, such as SEVERITY_GLM gives"],
    data: Data,
    exposure: Exposure = None,
) -> object:
    """Each row's expected cost: a table of frequency, severity, pure_premium and sd.

    pure_premium is frequency × severity, and sd is the standard deviation of the row's total cost. Counts
    and costs are taken to be independent, and the estimates to be exact.
    """
    return pricing.pure_premium(frequency_model, severity_model, data, exposure)
