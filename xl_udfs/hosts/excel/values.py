"""Values as COM carries them between VBA and Python."""

from __future__ import annotations

import datetime
from decimal import Decimal
from typing import Any

from pricing.inputs.dates import EPOCHS
from xl_udfs.cells.values import NUM_ERROR, VALUE_ERROR, Cell, CellError

# VBA's CVErr numbers.
ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    VALUE_ERROR: 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    NUM_ERROR: 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
}
# An error arrives as a 32-bit integer: this, plus its number. A sheet's numbers arrive as floats.
_ERROR_BASE = 0x800A0000 - 2**32
_CODES = {number: code for code, number in ERROR_NUMBERS.items()}
_PLAIN = frozenset({float, str, bool, type(None)})


def from_com(value: Any, date1904: bool) -> Cell | list[list[Cell]]:
    """One argument. An array of one dimension, as `{1,2,3}` arrives, is a row."""
    if not isinstance(value, tuple | list):
        return _cell(value, date1904)
    rows = value if value and isinstance(value[0], tuple | list) else [value]
    if not rows[0]:
        return None
    return [[cell if type(cell) in _PLAIN else _cell(cell, date1904) for cell in row] for row in rows]


def _cell(value: Any, date1904: bool) -> Cell:
    if type(value) in _PLAIN:
        return value
    if isinstance(value, int) and 0 <= value - _ERROR_BASE < 2**16:
        return CellError(_CODES.get(value - _ERROR_BASE, "#UNKNOWN!"))
    # Only a user's own VBA sends the other types.
    if isinstance(value, int | Decimal):
        return float(value)
    if isinstance(value, datetime.datetime):
        origin = datetime.datetime.combine(EPOCHS[date1904], datetime.time())
        return (value.replace(tzinfo=None) - origin) / datetime.timedelta(days=1)
    return CellError(VALUE_ERROR)
