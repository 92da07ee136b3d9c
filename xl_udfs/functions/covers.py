"""Covers, what they pay, and their exact price."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import ZERO_IS_A_VALUE, CoverTable, Law, Number, Numbers, Text
from xl_udfs.functions.distributions import AnyDistribution
from xl_udfs.registry import Example, formula

AnyCover = Annotated[CoverTable, "A table of index and payout, such as COVER_LINEAR gives"]
Events = Annotated[
    Law | None,
    "Draws a year: a Poisson mean, or a count distribution. By default the distribution's rate, or else one",
]
Limit = Annotated[Number, "The layer's width, not its top: 30% xs 10% has a limit of 0.3"]
Attachment = Annotated[Number, "Where the layer starts to pay, in the unit of the data"]


@formula("Covers and simulation", Example("=PAYOUT(950,COVER_LINEAR(1500,400,1000))", 500))
def cover_linear(
    trigger: Annotated[Number, "The index at which the cover starts to pay"],
    exhaustion: Annotated[Number, "The index at which it pays in full: lower for drought, higher for flood"],
    limit: Annotated[Number, "The full payout"],
) -> object:
    """A cover that pays in a straight line from 0 at the trigger to the limit at exhaustion.

    A cover is a table of index and payout, which can also be typed by hand, index ascending. The payout is
    linear between the points and flat outside them. A repeated index is a step; exactly on it, the lower
    payout applies.
    """
    return pricing.cover_linear(trigger, exhaustion, limit)


@formula("Covers and simulation", Example("=PAYOUT(1.6,COVER_LAYER(0.8,1.2))", 0.4))
def cover_layer(limit: Limit, attachment: Attachment) -> object:
    """A cover that pays what exceeds the attachment, up to the limit."""
    return pricing.cover_layer(limit, attachment)


@formula(
    "Covers and simulation",
    Example("=PAYOUT(700,COVER_STEPS({800;600},{11200;34000}))", 11200),
    paired="thresholds payouts",
)
def cover_steps(
    thresholds: Annotated[Numbers, "The levels of the index at which the payout steps"],
    payouts: Annotated[Numbers, "The whole payout once each threshold is passed"],
    direction: Annotated[Text, "below, to pay as the index falls; or above"] = "below",
) -> object:
    """A cover that pays the amount of the furthest threshold that the index strictly passes."""
    return pricing.cover_steps(thresholds, payouts, direction)


@formula(
    "Covers and simulation",
    Example("=PAYOUT(700,COVER_STEPS(800,11200),900,1000)", 11200),
    paired="index second_index",
    aligned=("index", "payout"),
)
def payout(
    index: Annotated[Numbers, "One value of the index, or several"],
    cover: AnyCover,
    second_index: Annotated[
        Numbers | None, "For a double trigger: another index, row by row", ZERO_IS_A_VALUE
    ] = None,
    second_trigger: Annotated[
        Number | None, "It pays only where second_index is under this", ZERO_IS_A_VALUE
    ] = None,
) -> object:
    """What a cover pays for each value of its index."""
    return pricing.payout(index, cover, second_index, second_trigger)


@formula(
    "Covers and simulation",
    Example('=EXPECTED_PAYOUT(DISTRIBUTION("weibull",2.6,410),COVER_LINEAR(300,150,800))', 158.369611892),
)
def expected_payout(distribution: AnyDistribution, cover: AnyCover, events: Events = None) -> float:
    """The exact mean payout of a year, with no simulation."""
    return pricing.expected_payout(distribution, cover, events)
