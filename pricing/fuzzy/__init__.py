"""Fuzzy classes of seasons, and the covers that pay by membership."""

from pricing.fuzzy.classes import fcm_centres, fcm_membership

__all__ = ["fcm_centres", "fcm_membership"]
