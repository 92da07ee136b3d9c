"""Prices and risk measures from simulated years."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Count, Number
from xl_udfs.functions.covers import AnyCover, Events
from xl_udfs.functions.distributions import AnyDistribution
from xl_udfs.registry import Example, formula

Simulations = Annotated[Count, "How many years to simulate, up to 10 million"]
Seed = Annotated[Count, "A whole number from 1. The same seed gives the same result"]
AnnualLimit = Annotated[Number | None, "The most that is paid in one year, over all its events"]

_DROUGHT = 'DISTRIBUTION("weibull",2.6,410),COVER_LINEAR(300,150,800)'


@formula("Covers and simulation", Example(f"=MC_PREMIUM({_DROUGHT})", 158.369611892, tolerance=1e-4))
def mc_premium(
    distribution: AnyDistribution,
    cover: AnyCover,
    simulations: Simulations = 100_000,
    seed: Seed = 1,
    events: Events = None,
    annual_limit: AnnualLimit = None,
) -> float:
    """The pure premium of a cover: its mean payout over simulated years.

    The draws are stratified: with one draw a year, the premium is within limit/simulations of the exact one.
    """
    return pricing.mc_premium(distribution, cover, simulations, seed, events, annual_limit)


@formula("Covers and simulation", Example(f'=PICK(MC_SUMMARY({_DROUGHT}),"tvar_995")', 800))
def mc_summary(
    distribution: AnyDistribution,
    cover: AnyCover,
    simulations: Simulations = 100_000,
    seed: Seed = 1,
    events: Events = None,
    annual_limit: AnnualLimit = None,
) -> object:
    """The premium of MC_PREMIUM, with its standard error and the risk of the same years.

    Gives a block: premium, std_error, exact ("" where an annual limit leaves no closed form), sd,
    payout_probability, var_995 (the 99.5% quantile), tvar_995 (the mean of the worst 0.5% of years),
    simulations, seed. std_error measures the simulation only, not the doubt about the distribution.
    """
    return pricing.mc_summary(distribution, cover, simulations, seed, events, annual_limit)
