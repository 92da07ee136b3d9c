"""Small functions given to the engine, for the rules in which it differs from Excel.

Excel compares and prints numbers at 15 digits, so that 0.1 + 0.2 = 0.3. The engine uses all 17.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

COMPARE, AS_PRINTED, FIXED_ARRAY = "CROPQUOTE_COMPARE", "CROPQUOTE_AS_PRINTED", "CROPQUOTE_FIXED_ARRAY"
COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_NOT_AVAILABLE = {"type": "Error", "kind": "Na"}


def _compare(left: Any, sign: str, right: Any) -> Any:
    def compared(first: Any, second: Any) -> Any:
        if isinstance(first, dict) or isinstance(second, dict):
            return first if isinstance(first, dict) else second
        return COMPARISONS[sign](_rank(first, second), _rank(second, first))

    return _cell_by_cell(compared, left, right)


def _rank(value: Any, other: Any) -> tuple[int, Any]:
    """Numbers come before text, and text before TRUE and FALSE. A blank is the other's empty value."""
    if value is None:
        value = 0.0 if other is None else type(other)()
    if isinstance(value, bool):
        return 2, value
    return (1, value.lower()) if isinstance(value, str) else (0, _rounded(value))


def _rounded(value: Any) -> Any:
    return float(f"{value:.15g}") if isinstance(value, float) else value


def _as_printed(value: Any) -> Any:
    return _cell_by_cell(lambda cell: "" if cell is None else _rounded(cell), value)


def _fixed_array(value: Any, height: float, width: float) -> Any:
    """An old-style array formula fills its range exactly."""
    return [[_cell_at(value, row, column) for column in range(int(width))] for row in range(int(height))]


def _cell_by_cell(function: Callable[..., Any], *values: Any) -> Any:
    grids = [value for value in values if isinstance(value, list)]
    if not grids:
        return function(*values)
    rows, columns = range(max(map(len, grids))), range(max(len(grid[0]) for grid in grids))
    return [
        [function(*(_cell_at(value, row, column) for value in values)) for column in columns] for row in rows
    ]


def _cell_at(value: Any, row: int, column: int) -> Any:
    """A single value or line repeats, and a larger array is #N/A beyond its end."""
    if not isinstance(value, list):
        return value
    row, column = row if len(value) > 1 else 0, column if len(value[0]) > 1 else 0
    return value[row][column] if row < len(value) and column < len(value[0]) else _NOT_AVAILABLE


RULES: dict[str, Callable[..., Any]] = {COMPARE: _compare, AS_PRINTED: _as_printed, FIXED_ARRAY: _fixed_array}
