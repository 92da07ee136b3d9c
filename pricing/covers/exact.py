"""The price of a cover with no simulation."""

from __future__ import annotations

import math

from pricing.covers.cover import Cover, read_cover
from pricing.covers.events import read_events
from pricing.distributions.history import History
from pricing.distributions.laws import Law, LawLike, read_law
from pricing.errors import NoAnswerError


def expected_payout(distribution: LawLike, cover: Cover, events: LawLike | None = None) -> float:
    """The exact yearly mean: the mean number of events times the mean payout of one."""
    law = read_law("distribution", distribution)
    return read_events(events, law).mean * mean_payout(law, read_cover(cover))


def mean_payout(law: Law, cover: Cover) -> float:
    """The mean payout of one draw, as a sum of layers and steps."""
    if isinstance(law, History):
        return float(law.probabilities @ cover(law.values))
    # Counting from the end that pays less adds small probabilities, and so keeps a remote cover's digits.
    rising = cover.payouts[0] <= cover.payouts[-1]
    total = cover.payouts[0 if rising else -1]
    for low, high, first, last in cover.pieces():
        if first == last:
            continue
        if low < high:
            reached = (law.excess(low, high) if rising else law.shortfall(low, high)) / (high - low)
        elif rising:
            reached = law.sf(low) if last > first else 1 - law.below(low)
        else:
            reached = law.below(low) if first > last else law.cdf(low)
        total += (last - first if rising else first - last) * float(reached)
    if not math.isfinite(total):
        raise NoAnswerError("distribution", "its parameters are too extreme to price. Check their units.")
    return max(total, 0.0)
