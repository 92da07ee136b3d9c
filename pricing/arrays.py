"""Names for the arrays and values that the package passes around."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Booleans: TypeAlias = NDArray[np.bool_]
Key: TypeAlias = str | int | float
Value: TypeAlias = Key | bool | None
# What a caller may give for a series: a number, a list, an array, a pandas Series.
Values: TypeAlias = ArrayLike | Sequence[Any]
