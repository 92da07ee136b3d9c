"""Dividing where some of the bottoms are zero: an area with no exposure, a year with no premium."""

from __future__ import annotations

from typing import Any

import numpy as np

from pricing.arrays import Floats, Integers


def ratios(tops: Floats | float, bottoms: Floats | Integers | float) -> Any:
    """For a result: each top over its bottom, as (nested) lists; None where the bottom is not above zero."""
    return np.where(np.greater(bottoms, 0), shares(tops, bottoms), np.array(None)).tolist()


def shares(tops: Floats | Integers | float, bottoms: Floats | Integers | float) -> Floats:
    """For more arithmetic: each top over its bottom, or 0 where the bottom is not above zero."""
    positive = np.greater(bottoms, 0)
    return np.where(positive, tops / np.where(positive, bottoms, 1), 0.0)
