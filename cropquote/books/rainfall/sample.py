"""Synthetic daily weather, shaped like the Sahel's: one wet season, with a few very heavy days."""

from __future__ import annotations

import datetime

import numpy as np

_LAST_YEAR = 2025
# Days, counted back from the last, on which the gauge was not read: one long gap and one short.
_GAPS = (range(2290, 2325), range(4700, 4706))

Day = tuple[datetime.date, float | None, float, float]


def synthetic_days(years: int) -> list[Day]:
    """Each day's date, rain in mm, and highest and lowest temperatures in °C."""
    generator = np.random.default_rng(2026)
    dates = np.arange(f"{_LAST_YEAR + 1 - years}-01-01", f"{_LAST_YEAR + 1}-01-01", dtype="datetime64[D]")
    calendar_years = dates.astype("datetime64[Y]")
    day, year = (dates - calendar_years).astype(int), (calendar_years - calendar_years[0]).astype(int)
    monsoon = np.exp(-0.5 * ((day - 215) / 45) ** 2)
    wet = generator.random(len(dates)) < 0.5 * monsoon * generator.gamma(60, 1 / 60, years)[year]
    rain = (wet * generator.exponential(10.5, len(dates)) / generator.gamma(7, 1 / 7, len(dates))).round(1)
    warmth = 29 + 4.5 * np.cos(2 * np.pi * (day - 150) / 365) - 3 * monsoon + 0.025 * (year - years)
    warmth += generator.normal(0, 0.35, years)[year] + generator.normal(0, 1.4, len(dates))
    swing = 7.5 - 3 * monsoon
    gauged: list[float | None] = rain.tolist()
    for back in (back for gap in _GAPS for back in gap if back < len(dates)):
        gauged[-back] = None
    highs, lows = (warmth + swing).round(1).tolist(), (warmth - swing).round(1).tolist()
    return list(zip(dates.tolist(), gauged, highs, lows, strict=True))
