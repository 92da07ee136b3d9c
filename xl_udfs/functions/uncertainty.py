"""How far a cover's years, and its price, can stray."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Law, Number, Text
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


@formula(
    "Covers and simulation",
    # Student's interval for a normal mean: 3 + R's qt(0.95, 4) × sd(1:5)/sqrt(5).
    Example('=PICK(PREMIUM_INTERVAL({1;2;3;4;5},COVER_LAYER(200,-100),"normal"),"high")-100', 4.507443, 0.02),
)
def premium_interval(
    history: Annotated[Law, "The index or the loss of each past year; at least 3"],
    cover: AnyCover,
    family: Annotated[
        Text | None, "To price on a fitted curve: lognormal, gamma, pareto, weibull, beta or normal"
    ] = None,
    level: Annotated[Number, "How often the interval should hold the true price: 90% is 0.9"] = 0.9,
    seed: Seed = 1,
) -> object:
    """How far a short history leaves the price of a cover uncertain.

    Gives a block: premium, low, high, and a note if the cover seldom or never paid. With no family the
    premium is the mean of past payouts. With one it is that of the fitted curve, and the interval holds only
    if the family is right. Neither can foresee a kind of catastrophe that the history does not show.
    """
    return pricing.premium_interval(history, cover, family, level, seed)
