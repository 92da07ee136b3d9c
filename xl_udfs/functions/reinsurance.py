"""Stop-loss layers and quota shares."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Law, Numbers
from xl_udfs.functions.covers import Attachment, Limit
from xl_udfs.registry import Example, formula

_Losses = Annotated[Law, "Yearly loss rates or loss ratios, or their distribution"]
_Weights = Annotated[Numbers | None, "A weight for each year of the history, such as its sum insured"]


@formula(
    "Reinsurance",
    Example("=STOPLOSS_RATE({0.3;0.1;0.5;0.2;0.4;0.2;0.3;0.4;0.3;0.8},0.3,0.1)", 0.2),
    paired="losses weights",
)
def stoploss_rate(losses: _Losses, limit: Limit, attachment: Attachment, weights: _Weights = None) -> float:
    """The expected yearly loss of a stop-loss layer, exactly.

    The limit and attachment are in the unit of the losses: 30% is 0.3. A layer that a history never reached
    gives 0, which is no price: use a distribution for it.
    """
    return pricing.stoploss_rate(losses, limit, attachment, weights)
