"""Make the engine calculate a spill before the formulas that read its cells.

The engine knows only that a spill's first cell depends on the formula. It goes over the readers of the others
again once they are filled, but where spills feed each other it leaves some readers stale, and says nothing.
So each such reader is made to name the first cell too.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from xl_udfs.hosts.embedded.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Position,
    column_letters,
    sheet_prefix,
)
from xl_udfs.hosts.embedded.tokens import Token
from xl_udfs.hosts.embedded.workbook import Workbook


def waits(
    workbook: Workbook, references: Mapping[Position, Sequence[Token]], spills: Mapping[Position, Area]
) -> set[tuple[Position, Position]]:
    """Each formula, paired with each spill that it reads without reading the spill's first cell."""
    by_sheet: dict[str | None, list[tuple[Position, Area]]] = {}
    for anchor, area in spills.items():
        if area.height * area.width > 1:
            by_sheet.setdefault(anchor.sheet, []).append((anchor, area))
    if not by_sheet:
        return set()

    @cache
    def anchors(sheet: str, text: str) -> list[Position]:
        read = _area(text)
        return [
            anchor
            for anchor, area in by_sheet.get(workbook.sheet_named(sheet), ())
            if read
            and (read.top <= area.bottom and area.top <= read.bottom)
            and (read.left <= area.right and area.left <= read.right)
            and (read.top > area.top or read.left > area.left)
        ]

    return {
        (reader, anchor)
        for reader, tokens in references.items()
        for token in tokens
        for anchor in anchors(token.sheet or reader.sheet, token.text)
        if anchor != reader
    }


def ordered(texts: Mapping[Position, str], pairs: Iterable[tuple[Position, Position]]) -> dict[Position, str]:
    """The same formulas, each naming the spills that it waits for in a branch that is never taken."""
    awaited: dict[Position, list[str]] = {}
    for reader, (sheet, row, column) in sorted(pairs):
        awaited.setdefault(reader, []).append(f"{sheet_prefix(sheet)}{column_letters(column)}{row}")
    return dict(texts) | {
        at: f"IF(TRUE,{texts[at]},COUNT({','.join(cells)}))" for at, cells in awaited.items()
    }


def _area(text: str) -> Area | None:
    """As `Area.parse`, and whole columns and rows too."""
    first, _, last = text.replace("$", "").partition(":")
    if first.isalpha():
        return Area.parse(f"{first}1:{last}{LAST_ROW}")
    return Area.parse(f"A{first}:{column_letters(LAST_COLUMN)}{last}" if first.isdigit() else text)
