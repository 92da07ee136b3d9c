"""Fuzzy classes of seasons, and the covers that pay by membership."""

from pricing.fuzzy.classes import fcm_centres, fcm_membership
from pricing.fuzzy.payouts import fuzzy_payout, fuzzy_premium, fuzzy_summary

__all__ = ["fcm_centres", "fcm_membership", "fuzzy_payout", "fuzzy_premium", "fuzzy_summary"]
