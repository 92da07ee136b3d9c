"""Distributions fitted to data."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import ZERO_IS_A_VALUE, Count, KeyList, Number, Numbers, Text
from xl_udfs.functions.distributions import AnyDistribution
from xl_udfs.functions.simulation import Seed
from xl_udfs.registry import Example, formula

_Data = Annotated[Numbers, "At least three values that differ"]
_Family = Annotated[Text, "weibull, gamma, lognormal, normal, pareto, beta, uniform, gev or gpd"]
_YIELDS = "{1200;1850;2100;2400;2650;3100}"


@formula("Distributions", Example(f'=PICK(WEIBULL_FIT({_YIELDS}),"shape")', 4.28254318315))
def weibull_fit(data: Annotated[Numbers, "At least three positive values, such as yearly yields"]) -> object:
    """The Weibull distribution that fits the data best, by maximum likelihood.

    Gives a block: family, shape, scale, zero_share, mean, sd, cv, se_shape, se_scale, n, loglik, aic, bic.
    Zeros become zero_share and stay in any price; negative values are refused.
    """
    return pricing.weibull_fit(data)


@formula("Distributions", Example(f'=PICK(DIST_FIT({_YIELDS},"gamma"),"shape")', 11.92193563))
def dist_fit(
    data: _Data,
    family: _Family,
    lower: Annotated[
        Number | None, "No value under this could be recorded; a pareto or gpd starts here", ZERO_IS_A_VALUE
    ] = None,
    upper: Annotated[Number | None, "No value over this could be recorded"] = None,
) -> object:
    """The distribution of a family that fits the data best, by maximum likelihood.

    Gives a block as WEIBULL_FIT does, with the family's parameters. In weibull, gamma and lognormal, zeros
    become zero_share. With bounds, the fit is that of the truncated family, and values outside them are
    refused. By default a pareto starts at the least value and a gpd at 0. Where the likelihood has no
    maximum, or has it at a gev or gpd shape of -1 or under, the result is #NUM!.
    """
    return pricing.dist_fit(data, family, lower, upper)


@formula(
    "Distributions",
    Example('=PICK(GPD_FIT({52;55;58;61;66;72;80;95;120;190},50,5),"shape")', 0.22725739, 1e-5),
)
def gpd_fit(
    data: Annotated[Numbers, "The size of each event; those not above the threshold are left out"],
    threshold: Annotated[Number, "Where the tail starts; MEAN_EXCESS helps to choose it"],
    years: Annotated[Number | None, "How many years the data covers, which gives the rate of events"] = None,
) -> object:
    """The generalised Pareto distribution of the values strictly above a threshold.

    Gives a block as DIST_FIT does. With years it has a rate, the mean number of such events a year, which
    MC_PREMIUM, EXPECTED_PAYOUT and RETURN_LEVEL then use. A positive shape is a heavy tail.
    """
    return pricing.gpd_fit(data, threshold, years)


@formula("Distributions", Example(f'=PICK(DIST_COMPARE({_YIELDS}),"normal","aic")', 97.85488550))
def dist_compare(
    data: _Data,
    families: Annotated[
        KeyList | None, "The families to fit; by default weibull, gamma, lognormal and, with no zeros, normal"
    ] = None,
) -> object:
    """Several families fitted to the same data, the best AIC first.

    Gives a table: family, loglik, aic, bic, and the distances ks, cvm and ad, in which lower is better and
    zeros take no part. A family that has no fit comes last, and a column note then says why.
    """
    return pricing.dist_compare(data, families)


@formula("Distributions", Example(f'=PICK(DIST_TEST({_YIELDS},"normal"),"ks")', 0.12070766))
def dist_test(
    data: _Data,
    family: _Family,
    replicates: Annotated[Count, "How many samples to draw and refit, up to 100,000"] = 999,
    seed: Seed = 1,
) -> object:
    """Whether a family fits the data: a p-value under 0.05 says that it does not.

    Gives a block: ks, ks_p (Kolmogorov-Smirnov), cvm, cvm_p (Cramér-von Mises), ad, ad_p (Anderson-Darling).
    The p-values come from a parametric bootstrap, because the parameters were fitted. Zeros that become
    zero_share take no part.
    """
    return pricing.dist_test(data, family, replicates, seed)


@formula("Distributions", Example('=INDEX(QQ_POINTS({7;2;5;9},DISTRIBUTION("uniform",0,10)),3,1)', 3.75))
def qq_points(data: Annotated[Numbers, "The observed values"], distribution: AnyDistribution) -> object:
    """The points of a QQ chart, which lie on the diagonal when the distribution fits.

    Gives a table: model, the quantile at (i - 1/2)/n, and observed, the values in ascending order. For a
    GPD_FIT, give only the values above its threshold.
    """
    return pricing.qq_points(data, distribution)
