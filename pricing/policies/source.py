"""What every kind of file is turned into: a header, and rows that DuckDB can scan."""

from __future__ import annotations

import csv
from array import array
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from pricing.inputs.keys import key_label
from pricing.policies.columns import Heading

NumberedRows = Iterable[tuple[int, Sequence[Any]]]


class Scan(NamedTuple):
    """A query whose columns are c0, c1…, and where each of its rows stands in the file."""

    query: str
    path: str  # its one parameter
    places: Sequence[int]
    numeric: Collection[int] = ()  # the columns that are not text


@dataclass
class Source:
    heading: Heading
    description: str
    rows: Callable[[], NumberedRows] | None  # one by one, each as wide as the header
    direct: Scan | None = None  # the quick way, which may fail on an irregular file
    unit: str = "row"
    separator: str = ""
    holds_cells: bool = False  # its values may be numbers and dates, not only text
    guessed_encoding: bool = False
    short_rows: list[int] = field(default_factory=list)


def delimited_scan(path: str, separator: str, width: int, skipped: int, places: Sequence[int]) -> Scan:
    """`separator` is one of ours, never a user's text."""
    columns = ", ".join(f"c{position}: 'VARCHAR'" for position in range(width))
    query = (
        f"read_csv(?, columns = {{{columns}}}, delim = '{separator}', quote = '\"', escape = '\"', "
        f"skip = {skipped}, header = false, auto_detect = false, strict_mode = true, compression = 'none', "
        "hive_partitioning = false, buffer_size = 8388608)"
    )
    return Scan(query, path, places)


def rewritten(source: Source, amounts: Collection[int], scratch: Path) -> Scan:
    """Copy the rows into a regular CSV file."""
    assert source.rows is not None
    path, places = scratch / "regular.csv", array("q")
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        writer = csv.writer(stream)
        for place, row in source.rows():
            places.append(place)
            if source.holds_cells:
                row = [
                    cell if type(cell) is str else _text(cell, at in amounts) for at, cell in enumerate(row)
                ]
            writer.writerow(row)
    return delimited_scan(str(path), ",", len(source.heading.labels), 0, places)


def _text(cell: Any, is_amount: bool) -> str:
    """An amount gains an exponent, so that the number 1.234 is not taken for a text with two readings."""
    if isinstance(cell, float) and is_amount and cell == cell:
        text = repr(float(cell))
        return text if "e" in text else text + "e0"
    if cell is None or type(cell).__name__ == "NAType" or cell != cell:
        return ""
    return str(cell).upper() if isinstance(cell, bool) else str(key_label(cell))
