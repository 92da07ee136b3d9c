"""The copy of a workbook that the engine loads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

from pricing.limits import MAX_CELLS
from xl_udfs.hosts.embedded.addresses import Position
from xl_udfs.hosts.embedded.package import WorkbookError
from xl_udfs.hosts.embedded.sheet import Edit, StoredCell
from xl_udfs.hosts.embedded.workbook import Workbook


def prepared(workbook: Workbook, texts: Mapping[Position, str]) -> bytes:
    """The package with each formula replaced by its text in `texts`, and no value left from the last time."""
    package = workbook.package.copy()
    edits: dict[str, dict[tuple[int, int], Edit]] = {sheet: {} for sheet in workbook.sheets}
    for sheet, row, column in spilled_cells(workbook):  # stored, they would block their own formula
        edits[sheet][row, column] = StoredCell.cleared
    for (sheet, row, column), text in texts.items():
        edits[sheet][row, column] = partial(_plain_formula, text)
    for sheet, part in workbook.sheet_parts.items():
        xml = workbook.sheets[sheet].edited(edits[sheet], create=False)
        # Only the cells matter, and the rest can hold what the engine refuses.
        package.set_text(part, xml[: xml.rindex("</sheetData>")] + "</sheetData></worksheet>")
    return package.to_bytes(compress=False)


def spilled_cells(workbook: Workbook) -> Iterator[Position]:
    """The cells that array formulas had filled when the workbook was saved."""
    arrays = [formula for formula in workbook.formulas if formula.kind == "array"]
    if sum(formula.area.height * formula.area.width for formula in arrays) > MAX_CELLS:
        raise WorkbookError(f"its array formulas fill more than the limit of {MAX_CELLS:,} cells.")
    for formula in arrays:
        for row, column in formula.area.cells():
            yield Position(formula.position.sheet, row, column)


def _plain_formula(text: str, cell: StoredCell) -> StoredCell:
    return cell.cleared().with_formula(text)
