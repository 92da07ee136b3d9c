"""The whole `cropquote calc` command on each shipped workbook."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row, best_times, python
from cropquote.books import book_names

_FOLDER = Path(__file__).resolve().parent.parent / "workbooks"


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        for name in book_names():
            job = python("-m", "cropquote", "calc", _FOLDER / f"{name}.xlsx", "-o", Path(scratch, "out.xlsx"))
            yield Row(f"`cropquote calc {name}.xlsx`", *best_times(job))
