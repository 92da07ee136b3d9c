"""Recalculate a workbook, from package to package."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from xl_udfs.cells.values import Caller, Cell, CellError, Grid
from xl_udfs.hosts.embedded.addresses import Position
from xl_udfs.hosts.embedded.engine import Engine, engine_knows
from xl_udfs.hosts.embedded.inputs import named_range, with_inputs
from xl_udfs.hosts.embedded.order import ordered, waits
from xl_udfs.hosts.embedded.package import Package
from xl_udfs.hosts.embedded.patch import area_of, patched, recalculate_on_opening
from xl_udfs.hosts.embedded.prepare import prepared
from xl_udfs.hosts.embedded.rewrite import Rewriter, Rewritten
from xl_udfs.hosts.embedded.tokens import FormulaError
from xl_udfs.hosts.embedded.unlink import unlink
from xl_udfs.hosts.embedded.workbook import Workbook
from xl_udfs.registry import formulas

# Any text in a cell of this name is a fault that the workbook's own checks found, and counts as a failure.
FAULT_NAME = "CropquoteFault"
_UNCALCULATED = "#NAME?"
_NOT_AN_ARRAY = "it gives several values where the file holds one. Enter it as an array formula."


class Failure(NamedTuple):
    position: Position
    message: str  # starts with the name of the formula that failed, or with `formula`

    def __str__(self) -> str:
        return f"{self.position}: {self.message}"


class Calculation:
    """A workbook's results. `failures` lists our formulas that failed, and any that is beyond the engine.

    An error that a cell catches with IFERROR is no failure, and neither is a plain error such as 1/0.
    Raises WorkbookError when nothing can be done.
    """

    def __init__(
        self,
        package: Package,
        folder: Path | None = None,
        inputs: Sequence[tuple[str, str]] = (),
        allowed_folders: Sequence[Path] = (),
    ) -> None:
        self.workbook = Workbook(package)
        if inputs:
            self.workbook = Workbook(with_inputs(self.workbook, inputs))
        self._rewritten: dict[Position, Rewritten] = {}
        self._beyond_us: dict[Position, str] = {}
        rewriter = Rewriter(self.workbook, engine_knows)
        for formula in self.workbook.formulas:
            try:
                self._rewritten[formula.position] = rewriter.rewrite(formula)
            except FormulaError as error:
                self._beyond_us[formula.position] = str(error)

        texts = dict.fromkeys(self._beyond_us, _UNCALCULATED) | {
            at: r.text for at, r in self._rewritten.items()
        }
        caller = Caller(folder, self.workbook.date1904, allowed_folders=tuple(allowed_folders))
        self._engine = self._settled(texts, rewriter, caller)
        self.results: dict[Position, Grid] = {}
        self.failures: list[Failure] = []
        for formula in self.workbook.formulas:
            if formula.kind != "dataTable":
                self.results[formula.position] = self._result(formula.position)
            if message := self._failure(formula.position):
                self.failures.append(Failure(formula.position, " ".join(message.split())))
        if found := named_range(self.workbook, FAULT_NAME):
            position = Position(found[0], found[1].top, found[1].left)
            if isinstance(fault := self._engine.value(position), str) and fault.strip():
                self.failures.append(Failure(position, " ".join(fault.split())))

    def package(self, freeze: bool = False) -> Package:
        """The workbook with its values stored. With `freeze`, our formulas are replaced by their values."""
        frozen = self._needing_the_add_in() if freeze else set()
        package = patched(self.workbook, self.results, frozen)
        if freeze:
            unlink(package, self.workbook, {at: area_of(at, self.results[at]) for at in frozen})
        if self._beyond_us:
            recalculate_on_opening(package, self.workbook.part)
        return package

    def value(self, name: str) -> Cell:
        """The value of a named cell, or of `Sheet!A1`."""
        found = named_range(self.workbook, name)
        if found is None:
            raise KeyError(name)
        return self._engine.value(Position(found[0], found[1].top, found[1].left))

    def _settled(self, texts: Mapping[Position, str], rewriter: Rewriter, caller: Caller) -> Engine:
        """Calculate; and again whenever a result has grown into cells that another formula reads."""
        spilling = [at for at, rewritten in self._rewritten.items() if rewritten.may_spill]
        large = [at for at in spilling if at not in rewriter.anchors]
        saved = {formula.position: formula.area for formula in self.workbook.formulas}
        pairs = waits(self.workbook, rewriter.references, saved)
        while True:
            engine = Engine(prepared(self.workbook, ordered(texts, pairs)), rewriter.sites, caller, large)
            spills = {at: area_of(at, engine.result(at)) for at in spilling}
            found = waits(self.workbook, rewriter.references, spills)
            if found <= pairs:
                return engine
            pairs |= found

    def _result(self, position: Position) -> Grid:
        result = self._engine.result(position)
        if (
            position in self._rewritten
            and not self._rewritten[position].may_spill
            and len(result) * len(result[0]) > 1
        ):
            self._beyond_us[position] = _NOT_AN_ARRAY
            return [[CellError(_UNCALCULATED)]]
        return result

    def _failure(self, position: Position) -> str | None:
        if position not in self._beyond_us:
            errors = [cell for row in self.results[position] for cell in row if isinstance(cell, CellError)]
            if errors and (refusal := self._engine.refusal(position)):
                return refusal.message
            if not errors or not errors[0].message:
                return None
            self._beyond_us[position] = errors[0].message
        return f"formula: {self._beyond_us[position]}"

    def _needing_the_add_in(self) -> set[Position]:
        return {
            formula.position
            for formula in self.workbook.formulas
            if (formula.position in self._rewritten and self._rewritten[formula.position].sites)
            or any(token.kind == "call" and token.function in formulas() for token in formula.tokens)
        }
