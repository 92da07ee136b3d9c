"""All that users can depend on. At a release, `python -m tests.released.surface` records it."""

import argparse
import dataclasses
import inspect
import json
import re
import tempfile
from pathlib import Path

import openpyxl

import pricing
from cropquote.books import book_names
from cropquote.cli import build_parser
from cropquote.kit.styles import INPUT_FILL
from tests.support import ROOT, own_call
from xl_udfs.registry import formulas

RECORD = Path(__file__).with_name("surface.json")


def formula_lines():
    for name, formula in formulas().items():
        yield f"{name}: needs {sum(not argument.optional for argument in formula.arguments)} arguments"
        for position, argument in enumerate(formula.arguments, start=1):
            yield f"{name}: argument {position} is {argument.label}"


def label_lines():
    """The labels of each example's block, or the headers of its table with their places."""
    for name, formula in formulas().items():
        with tempfile.TemporaryDirectory() as folder:
            _, cells = own_call(name, formula.example.formula, formula.example.files, Path(folder))
        if len(cells) == 1:
            continue
        if isinstance(cells[0][0], str) and (
            len(cells[0]) > 2 or (cells[0][0] != "family" and isinstance(cells[0][-1], str))
        ):
            yield from (f"{name}: column {at} is {label}" for at, label in enumerate(cells[0], start=1))
        else:
            yield from (f"{name}: row {row[0]}" for row in cells if row[0] and isinstance(row[0], str))


def command_lines():
    (commands,) = (
        action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction)
    )
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for word in [*(action.option_strings or [action.dest.upper()]), *(action.choices or ())]:
                yield f"cropquote {command} {word}"


def python_lines():
    for name in pricing.__all__:
        public = getattr(pricing, name)
        yield f"pricing.{name}"
        if dataclasses.is_dataclass(public):
            yield from (f"pricing.{name}.{field.name}" for field in dataclasses.fields(public))
        elif inspect.isfunction(public):
            parameters = inspect.signature(public).parameters.values()
            yield from (f"pricing.{name}: keyword {p.name}" for p in parameters if p.kind == p.KEYWORD_ONLY)
    for member in DOCUMENTED_MEMBERS:
        kind, attribute = member.split(".")
        if hasattr(getattr(pricing, kind), attribute):
            yield f"pricing.{member}"


DOCUMENTED_MEMBERS = (
    *("Table.pick", "Table.rows", "Table.to_frame", "Cover.of", "Cover.as_table", "History.of"),
    *("Distribution.mean", "Distribution.sd", "Distribution.as_block", "Fit.aic", "Fit.bic"),
)


def workbook_lines():
    """The names of the input cells, and any other that the manual gives."""
    manual = " ".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").rglob("*.md"))
    for title in book_names():
        book = openpyxl.load_workbook(ROOT / "workbooks" / f"{title}.xlsx", read_only=True)
        for name, definition in book.defined_names.items():
            first = re.fullmatch(r"'?([^'!(]+)'?!\$([A-Z]+)\$(\d+)(:[$A-Z\d]+)?", definition.value)
            fill = first and book[first[1]][first[2] + first[3]].fill
            if f"`{name}`" in manual or (fill and str(fill.fgColor.rgb).endswith(INPUT_FILL[1:])):
                yield f"{title}.xlsx: {name}"


def macro_lines():
    for module in (ROOT / "xl_udfs" / "hosts" / "excel" / "vba").glob("*.bas"):
        macros = re.findall(
            r"^Public (?:Sub|Function) (Cropquote\w+)", module.read_text(encoding="utf-8"), re.MULTILINE
        )
        yield from (f"macro {name}" for name in macros)


PARTS = {
    "formulas": formula_lines,
    "labels": label_lines,
    "commands": command_lines,
    "python": python_lines,
    "workbooks": workbook_lines,
    "macros": macro_lines,
}


def released():
    return json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}


if __name__ == "__main__":
    record = {part: sorted({*released().get(part, ()), *lines()}) for part, lines in PARTS.items()}
    RECORD.write_text(json.dumps(record, indent=0, ensure_ascii=False) + "\n", encoding="utf-8")
