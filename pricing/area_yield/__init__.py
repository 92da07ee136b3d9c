"""Area-yield covers: trends, classes of areas, portfolio simulation and basis risk."""

from pricing.area_yield.basis import (
    BasisRisk,
    InsuranceUtility,
    basis_risk,
    forecast_error,
    insurance_utility,
)
from pricing.area_yield.classes import yield_classes
from pricing.area_yield.reference import reference_yield
from pricing.area_yield.trend import detrend

__all__ = [
    "BasisRisk",
    "InsuranceUtility",
    "basis_risk",
    "detrend",
    "forecast_error",
    "insurance_utility",
    "reference_yield",
    "yield_classes",
]
