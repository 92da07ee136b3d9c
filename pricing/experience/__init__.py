"""Rates made from past losses and exposures."""

from pricing.experience.adjustments import as_if_loss, cat_smoothed_rate, commercial_premium, portfolio_rate
from pricing.experience.burning import burning_cost, burning_cost_table, loss_profile
from pricing.experience.yearly import capped_rates, credibility_rates

__all__ = [
    "as_if_loss",
    "burning_cost",
    "burning_cost_table",
    "capped_rates",
    "cat_smoothed_rate",
    "commercial_premium",
    "credibility_rates",
    "loss_profile",
    "portfolio_rate",
]
