"""The cost of a stop-loss layer."""

from __future__ import annotations

from pricing.arrays import Values
from pricing.covers.cover import cover_layer
from pricing.covers.exact import mean_payout
from pricing.distributions.laws import Law, LawLike, read_law
from pricing.errors import InputError
from pricing.inputs.checks import read_number


def stoploss_rate(losses: LawLike, limit: float, attachment: float, weights: Values | None = None) -> float:
    """The exact expected loss of the layer `limit` xs `attachment`, in the unit of `losses`.

    `losses` is a history of yearly loss rates, which `weights` may weigh, or their distribution.
    """
    law = read_yearly_losses(losses, weights)
    return mean_payout(law, cover_layer(limit, read_number("attachment", attachment, at_least=0)))


def read_yearly_losses(losses: LawLike, weights: Values | None = None) -> Law:
    """The `losses` of a stop loss, which applies to a year's total and not to each event."""
    law = read_law("losses", losses, weights)
    if law.rate is not None:
        raise InputError(
            "losses",
            "it has a rate, so it describes events and not years. Use EXPECTED_PAYOUT with COVER_LAYER "
            "for a layer on each event, or MC_YEARS for the yearly totals.",
        )
    return law
