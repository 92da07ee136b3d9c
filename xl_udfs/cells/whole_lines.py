"""Whole columns and rows, such as A:A, cut alike in every host."""

from __future__ import annotations

from typing import Any


def cut_to_one_length(given: list[Any], whole_lines: frozenset[int]) -> None:
    """Whole columns end together, at the last row that any of them fills; whole rows likewise."""
    grids = {
        index: given[index] if isinstance(given[index], list) else [[given[index]]] for index in whole_lines
    }
    across = {index for index, grid in grids.items() if len(grid[0]) > 1 and len(grid) == 1}
    for indexes, turned in ((grids.keys() - across, False), (across, True)):
        lines = {i: [[cell] for cell in grids[i][0]] if turned else grids[i] for i in indexes}
        for rows in lines.values():
            while len(rows) > 1 and rows[-1].count(None) == len(rows[-1]):
                rows.pop()
        length = max(map(len, lines.values()), default=0)
        for index, rows in lines.items():
            rows += [[None] * len(rows[0])] * (length - len(rows))
            given[index] = [[row[0] for row in rows]] if turned else rows
