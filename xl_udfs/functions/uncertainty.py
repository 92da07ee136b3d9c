"""How far a cover's years, and its price, can stray."""

import pricing
from xl_udfs.functions.covers import AnyCover, Events
from xl_udfs.functions.distributions import AnyDistribution
from xl_udfs.functions.simulation import AnnualLimit, Seed, Simulations
from xl_udfs.registry import Example, formula


@formula(
    "Covers and simulation",
    Example('=MAX(MC_YEARS(DISTRIBUTION("uniform",0,1000),COVER_LAYER(500,500)))', 499.5, tolerance=1e-5),
)
def mc_years(
    distribution: AnyDistribution,
    cover: AnyCover,
    simulations: Simulations = 100_000,
    seed: Seed = 1,
    events: Events = None,
    annual_limit: AnnualLimit = None,
) -> object:
    """A column of 1,000 equally likely yearly payouts, ascending, whose mean is the premium of MC_PREMIUM.

    Each is the mean of a thousandth of the simulated years. Give the column to any formula that takes a
    history, such as STOPLOSS_QUOTE or EXCEEDANCE_CURVE.
    """
    return pricing.mc_years(distribution, cover, simulations, seed, events, annual_limit)
