"""Tariff groups: areas gathered by their rates."""

from pricing.tariff.kmeans import kmeans_groups

__all__ = ["kmeans_groups"]
