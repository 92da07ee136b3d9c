"""How a premium moves with the number of simulated years, and with the cover's terms."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Number, Numbers
from xl_udfs.functions.covers import AnyCover, Events
from xl_udfs.functions.distributions import AnyDistribution
from xl_udfs.functions.simulation import AnnualLimit, Seed, Simulations
from xl_udfs.registry import Example, formula

_EVEN = 'DISTRIBUTION("uniform",0,100)'


@formula(
    "Covers and simulation",
    Example(f'=PICK(MC_CONVERGENCE({_EVEN},COVER_LINEAR(60,80,10)),10000,"premium")', 3, tolerance=1e-4),
)
def mc_convergence(
    distribution: AnyDistribution,
    cover: AnyCover,
    simulations: Simulations = 100_000,
    seed: Seed = 1,
    events: Events = None,
    annual_limit: AnnualLimit = None,
) -> object:
    """The premium of MC_PREMIUM as the number of simulated years grows.

    Gives a table: simulations (100, 200, 500, 1,000 and so on), premium, std_error. The last row is
    MC_PREMIUM's own.
    """
    return pricing.mc_convergence(distribution, cover, simulations, seed, events, annual_limit)


@formula("Covers and simulation", Example(f"=PICK(PREMIUM_GRID({_EVEN},{{50;60}},{{80;90}},10),60,80)", 3))
def premium_grid(
    distribution: AnyDistribution,
    triggers: Annotated[Numbers, "The levels at which the cover could start to pay"],
    exhaustions: Annotated[Numbers, "The levels at which it could pay in full"],
    limit: Annotated[Number, "The full payout"],
    events: Events = None,
) -> object:
    """The exact premium of a linear cover, for each trigger and each exhaustion point.

    Gives a table: trigger, then a column per exhaustion point. As in COVER_LINEAR, an exhaustion point under
    the trigger makes a drought cover, and one above it a flood cover. Where they are equal the cell is "".
    """
    return pricing.premium_grid(distribution, triggers, exhaustions, limit, events)
