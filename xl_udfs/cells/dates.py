"""Dates in and out of cells, in the date system of the workbook that calls."""

from __future__ import annotations

from typing import Annotated

from pricing.inputs.dates import Days, date_cell, looks_like_date, read_dates, read_month_day
from pricing.table import Table
from xl_udfs.cells.kinds import Given, Whole
from xl_udfs.cells.series import Series, is_header
from xl_udfs.cells.values import Caller, Cell


def _is_header(cell: Cell) -> bool:
    return is_header(cell) and not looks_like_date(str(cell))


def _month_day(given: Given) -> str:
    month, day = read_month_day(given.name, given.cell, given.caller.date1904)
    return f"{month:02}-{day:02}"


Dates = Annotated[
    Days, Series(lambda name, cells, caller: read_dates(name, cells, caller.date1904), is_header=_is_header)
]
MonthDay = Annotated[str, Whole(_month_day)]


def with_date_cells(table: Table, column: str, caller: Caller) -> Table:
    """The table with the dates of one column as the calling workbook counts them."""
    cells = tuple(date_cell(day, caller.date1904) for day in table[column])
    return Table.from_columns(dict(zip(table.header, table.columns, strict=True)) | {column: cells})
