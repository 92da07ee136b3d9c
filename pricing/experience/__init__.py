"""Rates made from past losses and exposures."""

from pricing.experience.burning import burning_cost

__all__ = ["burning_cost"]
