"""Results of more than 10,000 cells, which the engine refuses to spill and has no setting to allow.

Such a formula is wrapped in a function that keeps its result and gives the first cell; the other cells are
written in as values. The workbook is then loaded afresh, because a second calculation of the same one can
leave stale values behind a spill that has grown.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import formualizer

from xl_udfs.hosts.embedded.addresses import LAST_COLUMN, LAST_ROW, Position

_KEEP = "CROPQUOTE_KEEP"
_MOST_SPILLED = 10_000
_MOST_PASSES = 20


class LargeResults:
    """`placed` holds the results that were written in, by the position of their formula."""

    def __init__(self, candidates: Sequence[Position]) -> None:
        self._candidates = candidates
        self._wrapped: dict[Position, str] = {}
        self._blocked: set[Position] = set()
        self._latest: dict[Position, list[list[Any]]] = {}
        self.placed: dict[Position, list[list[Any]]] = {}

    def calculate(self, load: Callable[[], formualizer.Workbook]) -> None:
        """Load and calculate the workbook until its large results no longer move: one may read another."""
        for _ in range(_MOST_PASSES):
            book = load()
            book.register_function(_KEEP, self._keep)
            self._write(book)
            book.evaluate_all()
            self._wrap_refused(book)
            if self._latest == self.placed:
                return
            for position in [at for at in self._latest if not self._has_room(book, at)]:
                del self._latest[position], self._wrapped[position]
                self._blocked.add(position)
            self.placed = dict(self._latest)
        raise ValueError("its large results keep changing each other")

    def _keep(self, number: float, result: Any) -> Any:
        position = self._candidates[int(number)]
        if isinstance(result, list) and len(result) * len(result[0]) > _MOST_SPILLED:
            self._latest[position] = [[0.0 if cell is None else cell for cell in row] for row in result]
            return result[0][0]
        self._latest.pop(position, None)
        return result

    def _wrap_refused(self, book: formualizer.Workbook) -> None:
        refused = [
            (number, at)
            for number, at in enumerate(self._candidates)
            if isinstance(value := book.get_value(*at), dict) and value.get("kind") == "Spill"
        ]
        for number, position in refused:
            if position not in self._wrapped and position not in self._blocked:
                text = (book.get_formula(*position) or "").removeprefix("=")
                self._wrapped[position] = f"={_KEEP}({number},{text})"
                book.set_formula(*position, self._wrapped[position])
                book.evaluate_cell(*position)

    def _has_room(self, book: formualizer.Workbook, position: Position) -> bool:
        (sheet, top, left), result = position, self._latest[position]
        bottom, right = top + len(result) - 1, left + len(result[0]) - 1
        if bottom > LAST_ROW or right > LAST_COLUMN:
            return False
        own = self.placed.get(position, [[None]])
        rows = book.sheet(sheet).get_values(formualizer.RangeAddress(sheet, top, left, bottom, right))
        return all(
            cell is None for down, row in enumerate(rows) for cell in row[len(own[0]) * (down < len(own)) :]
        )

    def _write(self, book: formualizer.Workbook) -> None:
        for position, text in self._wrapped.items():
            if position in self.placed:
                book.set_values_batch(*position, self.placed[position])
            book.set_formula(*position, text)
