"""Indices made from daily weather."""

from pricing.weather.seasons import season_index
from pricing.weather.spi import rain_spi
from pricing.weather.storms import event_index, rain_events
from pricing.weather.temperature import degree_days

__all__ = ["degree_days", "event_index", "rain_events", "rain_spi", "season_index"]
