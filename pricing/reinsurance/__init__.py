"""Stop-loss layers and quota shares."""

from pricing.reinsurance.stoploss import stoploss_rate

__all__ = ["stoploss_rate"]
