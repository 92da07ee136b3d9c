"""Indices made from daily weather."""

__all__: list[str] = []
