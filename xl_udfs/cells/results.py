"""Turn the result of a formula into plain cells."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pricing.errors import NoAnswerError
from pricing.table import Table
from xl_udfs.cells.layout import Layout
from xl_udfs.cells.values import Cell

_LONGEST_TEXT = 32_767


def result_cells(result: Any, layout: Layout | None = None, title: str = "") -> list[list[Cell]]:
    """A rectangle of floats, texts and booleans. With `layout`, its entries line up with that range.

    A table gives its header and rows; a frozen dataclass or a mapping gives a block; an array gives a
    column or a matrix. None shows as "". Infinity is "infinite" in a block or table, and else refused.
    """
    if hasattr(result, "as_table"):
        result = result.as_table()
    elif hasattr(result, "as_block"):
        result = result.as_block()
    elif dataclasses.is_dataclass(result) and not isinstance(result, Table):
        result = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}

    if isinstance(result, Mapping):
        return [[label, _cell(value, labelled=True)] for label, value in result.items()]
    if isinstance(result, Table):
        header = [_cell(label) for label in result.header]
        rows = [[_cell(value, labelled=True) for value in row] for row in result.rows]
        return _aligned(rows, layout, header) if layout else [header, *rows]
    if not isinstance(result, np.ndarray | list | tuple):
        return [[_cell(result)]]

    array = result if isinstance(result, np.ndarray) else np.array(result, dtype=object)
    rows = _rows_of(array[:, None] if array.ndim == 1 else array)
    if layout is None:
        return rows or [[""]]
    if array.ndim == 2:
        return _aligned(rows, layout, [f"{title} {column + 1}" for column in range(array.shape[1])])
    column = _aligned(rows, layout, [title])
    if layout.by_rows:
        return column
    return [[row[0] for row in column[at : at + layout.width]] for at in range(0, len(column), layout.width)]


def _aligned(rows: list[list[Cell]], layout: Layout, header: list[Cell]) -> list[list[Cell]]:
    placed = dict.fromkeys(layout.headers, header) | dict(zip(layout.kept, rows, strict=True))
    blank: list[Cell] = [""] * len(header)
    return [placed.get(entry, blank) for entry in range(layout.entries)]


def _rows_of(matrix: np.ndarray[Any, Any]) -> list[list[Cell]]:
    if matrix.dtype.kind in "fiu" and np.isfinite(matrix).all():
        return (matrix + 0.0).tolist()
    return [[_cell(value) for value in row] for row in matrix.tolist()]


def _cell(value: Any, labelled: bool = False) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str):
        return value[:_LONGEST_TEXT]
    if isinstance(value, bool | np.bool_):
        return bool(value)
    number = float(value)
    if math.isfinite(number):
        return number + 0.0  # no negative zero
    if labelled and number == math.inf:
        return "infinite"
    raise NoAnswerError("result", "it is infinite or undefined for these inputs. Check their size and units.")
