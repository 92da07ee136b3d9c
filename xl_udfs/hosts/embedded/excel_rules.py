"""Small functions given to the engine, for the rules in which it differs from Excel.

Excel compares and prints numbers at 15 digits, so that 0.1 + 0.2 = 0.3. The engine uses all 17.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from xl_udfs.hosts.embedded.cell_by_cell import builtin_on_each_cell, cell_at, each_cell

COMPARE, AS_PRINTED, FIXED_ARRAY = "CROPQUOTE_COMPARE", "CROPQUOTE_AS_PRINTED", "CROPQUOTE_FIXED_ARRAY"
EACH_CELL, LAST_MATCH = "CROPQUOTE_EACH_CELL", "CROPQUOTE_LAST_MATCH"
COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def rules(date_system: str) -> dict[str, Callable[..., Any]]:
    return {
        COMPARE: lambda left, sign, right: each_cell(partial(_compare, COMPARISONS[sign]), left, right),
        AS_PRINTED: partial(each_cell, lambda cell: "" if cell is None else _rounded(cell)),
        FIXED_ARRAY: _fixed_array,
        EACH_CELL: partial(builtin_on_each_cell, date_system),
        LAST_MATCH: _last_match,
    }


def _compare(holds: Callable[[Any, Any], bool], first: Any, second: Any) -> Any:
    if isinstance(first, dict) or isinstance(second, dict):
        return first if isinstance(first, dict) else second
    return holds(_rank(first, second), _rank(second, first))


def _rank(value: Any, other: Any) -> tuple[int, Any]:
    """Numbers come before text, and text before TRUE and FALSE. A blank is the other's empty value."""
    if value is None:
        value = 0.0 if other is None else type(other)()
    if isinstance(value, bool):
        return 2, value
    return (1, value.lower()) if isinstance(value, str) else (0, _rounded(value))


def _rounded(value: Any) -> Any:
    return float(f"{value:.15g}") if isinstance(value, float) else value


def _fixed_array(value: Any, height: float, width: float) -> Any:
    """An old-style array formula fills its range exactly."""
    return [[cell_at(value, row, column) for column in range(int(width))] for row in range(int(height))]


def _last_match(wanted: Any, keys: Any, results: Any) -> Any:
    """LOOKUP in a calculated array, which passes over errors, as in LOOKUP(2,1/(A1:A9="x"),B1:B9)."""
    keys, results = ([c for row in v for c in row] if isinstance(v, list) else [v] for v in (keys, results))
    known = [
        (_rank(k, k), r) for k, r in zip(keys, results, strict=False) if k is not None and type(k) is not dict
    ]

    def last(value: Any) -> Any:
        if isinstance(value, dict):
            return value
        top = _rank(value, value)
        found = (result for key, result in reversed(known) if key[0] == top[0] and key <= top)
        return next(found, {"type": "Error", "kind": "Na"})

    return each_cell(last, wanted)
