"""Respell a formula so that the engine calculates it as Excel would.

The engine turns a skipped argument into 0 and does not say which cell is calling. So each call of one of our
formulas becomes `CROPQUOTE_CALL(site, …)`, where the site remembers its cell and its skipped arguments.
Where the engine's rules differ from Excel's, the formula calls those of `excel_rules`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from xl_udfs.hosts.embedded.addresses import Area, Position
from xl_udfs.hosts.embedded.builtins import GIVE_ARRAYS, PASS_ON, SPILLING, takes_one_value
from xl_udfs.hosts.embedded.excel_rules import (
    AS_PRINTED,
    COMPARE,
    COMPARISONS,
    EACH_CELL,
    FIXED_ARRAY,
    LAST_MATCH,
)
from xl_udfs.hosts.embedded.names import expanded, is_builtin_name, is_external, local_names
from xl_udfs.hosts.embedded.tokens import Call, FormulaError, Node, Token, parse, walk
from xl_udfs.hosts.embedded.workbook import CellFormula, Workbook
from xl_udfs.registry import formulas

CALL = "CROPQUOTE_CALL"

_WHOLE_LINES = re.compile(r"\$?[A-Za-z]+:\$?[A-Za-z]+|\$?[0-9]+:\$?[0-9]+")


class Site(NamedTuple):
    """One call of one of our formulas."""

    position: Position
    function: str
    skipped: frozenset[int]
    whole_lines: frozenset[int]  # arguments such as A:A, which the engine cuts each at its own last value
    first_cell: Position | None  # where the first argument points, if it is a reference


class Rewritten(NamedTuple):
    text: str
    sites: range
    may_spill: bool


class Rewriter:
    def __init__(self, workbook: Workbook, engine_knows: Callable[[str], bool]) -> None:
        self.workbook = workbook
        self.sites: list[Site] = []
        self.anchors: set[Position | None] = set()  # the formulas whose result is read as `A1#`
        self._engine_knows = engine_knows
        self.references: dict[Position, list[Token]] = {}  # the cells that each formula reads

    def rewrite(self, formula: CellFormula) -> Rewritten:
        """Raises FormulaError for a formula that the engine would get wrong."""
        if formula.kind == "dataTable":
            raise FormulaError("a what-if data table cannot be calculated here. Recalculate it in Excel.")
        self._position = formula.position
        self._locals = local_names(formula.tokens)
        tokens = expanded(self.workbook, formula.tokens, formula.position)
        nodes = parse(tokens)
        modern = formula.dynamic or any(
            token.text == "#"
            or (token.kind == "call" and (token.function in SPILLING or token.function in formulas()))
            for token in walk(nodes)
        )
        first_site = len(self.sites)
        text = self._spelt(nodes, one_cell=not modern and formula.kind != "array")
        if formula.kind == "array" and not modern:
            text = f"{FIXED_ARRAY}({text},{formula.area.height},{formula.area.width})"
        sites = range(first_site, len(self.sites))
        self.references[formula.position] = [token for token in tokens if token.kind == "reference"]
        return Rewritten(text, sites, modern or formula.kind == "array")

    def _spelt(self, nodes: Sequence[Node], one_cell: bool = False) -> str:
        # Comparisons bind loosest, then `&`. Those of whole ranges or with text are left to the engine.
        for signs in (COMPARISONS, ("&",)):
            cuts = [i for i, node in enumerate(nodes) if isinstance(node, Token) and node.text in signs]
            if not cuts:
                continue
            sides = [nodes[i + 1 : j] for i, j in pairwise([-1, *cuts, len(nodes)])]
            texts = [self._spelt(side, one_cell) for side in sides]
            plain = [
                not text.strip() or _is_text_or_range(side) for side, text in zip(sides, texts, strict=True)
            ]
            if "&" in signs:
                return "&".join(t if p else f"{AS_PRINTED}({t})" for t, p in zip(texts, plain, strict=True))
            text = texts[0]
            for cut, right in zip(cuts, texts[1:], strict=True):
                text = (
                    f"{text}{nodes[cut]}{right}"
                    if any(plain)
                    else f'{COMPARE}({text},"{nodes[cut]}",{right})'
                )
            return text
        return self._operand(nodes, one_cell)

    def _operand(self, nodes: Sequence[Node], one_cell: bool) -> str:
        pieces: list[str] = []
        joined = any(isinstance(node, Token) and node.text == ":" for node in nodes)
        for before, node in zip([None, *nodes], nodes, strict=False):
            if isinstance(node, Call):
                pieces.append(self._call(node, one_cell and not joined))
            elif node.text == "#" and isinstance(before, Token) and before.kind == "reference":
                pieces[-1] = self._spill(before)
            elif is_external(node):
                raise FormulaError(
                    "it reads another workbook, which is not opened here. Paste those values in."
                )
            elif node.kind == "reference":
                # The engine cannot join a reference that names its own sheet with one that does not.
                here = self.workbook.sheet_named(node.sheet or self._position.sheet) == self._position.sheet
                text = node.text if here else str(node)
                pieces.append(f"@{text}" if one_cell and not joined and ":" in node.text else text)
            else:
                pieces.append("#REF!" if node.kind == "lost" else str(node))
        return "".join(pieces)

    def _call(self, call: Call, one_cell: bool) -> str:
        name = call.head.function
        if name in formulas():
            return self._own_call(name, call.arguments)
        if name == "ANCHORARRAY" and (anchor := _lone_reference(call.arguments[0])):
            return self._spill(anchor)
        if name == "SINGLE":
            return f"@({self._spelt(call.arguments[0])})"
        if name and not is_builtin_name(call.head, self._locals) and not self._engine_knows(name):
            raise FormulaError(f"{name} is not a function that cropquote can calculate. Check its spelling.")
        # In an ordinary formula, a range that stands for one value gives its cell in line with the formula.
        texts = [
            self._spelt(argument, one_cell and (name in PASS_ON or takes_one_value(name, position)))
            for position, argument in enumerate(call.arguments)
        ]
        return (
            _builtin(name, call, texts, one_cell)
            if name and self._engine_knows(name)
            else f"{call.head.text}({','.join(texts)})"
        )

    def _own_call(self, name: str, arguments: list[list[Node]]) -> str:
        texts = [self._spelt(argument).strip() for argument in arguments]
        texts = [] if texts == [""] else texts
        references = [_lone_reference(argument) for argument in arguments]
        skipped = frozenset(index for index, text in enumerate(texts) if not text)
        whole = frozenset(
            i for i, token in enumerate(references) if token and _WHOLE_LINES.fullmatch(token.text)
        )
        first_cell = self._top_left(references[0]) if references[0] else None
        self.sites.append(Site(self._position, name, skipped, whole, first_cell))
        return f"{CALL}({','.join([str(len(self.sites) - 1), *(text or '0' for text in texts)])})"

    def _spill(self, anchor: Token) -> str:
        """`A1#`, which in the engine is an error when the result in A1 is a single cell."""
        self.anchors.add(self._top_left(anchor))
        return f"IF(ISREF({anchor}#),{anchor}#,{anchor})"

    def _top_left(self, reference: Token) -> Position | None:
        area = Area.parse(reference.text)
        sheet = self.workbook.sheet_named(reference.sheet or self._position.sheet)
        return Position(sheet, area.top, area.left) if area and sheet else None


def _builtin(name: str, call: Call, texts: list[str], one_cell: bool) -> str:
    references = [_lone_reference(argument) for argument in call.arguments]
    if name == "LOOKUP" and len(texts) == 3 and not references[1]:
        return f"{LAST_MATCH}({','.join(texts)})"
    if name in ("ROW", "COLUMN") and not one_cell and _may_be_array(call.arguments[0]):
        size = f"ROWS({texts[0]}),1" if name == "ROW" else f"1,COLUMNS({texts[0]})"
        return f"SEQUENCE({size},{name}({texts[0]}))"
    if name == "SUMPRODUCT":  # a number typed as text counts for nothing there; any text is above any number
        texts = [
            f"IF({text}<1E+308,{text},0)" if found and Area.parse(found.text) else text
            for text, found in zip(texts, references, strict=True)
        ]
    elif not one_cell and _is_given_an_array(call):
        return f'{EACH_CELL}("{name}",{",".join(text.strip() or "0" for text in texts)})'
    elif name == "CONCATENATE":
        texts = [f"{AS_PRINTED}({text})" for text in texts if text.strip()]
    elif name in ("FLOOR", "CEILING") and len(texts) == 2:
        return f"({name}({AS_PRINTED}(({texts[0]})/({texts[1]}))+0,1)*({texts[1]}))"
    return f"{name}({','.join(texts)})"


def _is_given_an_array(call: Call) -> bool:
    """Whether one of Excel's functions may get an array where it takes one value."""
    return any(
        takes_one_value(call.head.function, position) and _may_be_array(argument)
        for position, argument in enumerate(call.arguments)
    )


def _may_be_array(nodes: Sequence[Node]) -> bool:
    return any(_may_give_array(node) if isinstance(node, Call) else _is_array(node) for node in nodes)


def _is_array(token: Token) -> bool:
    if token.kind == "name":  # declared by LET
        return token.text.upper() not in ("TRUE", "FALSE")
    return (
        token.text in ("#", ":")
        or token.text.startswith("{")
        or (token.kind == "reference" and ":" in token.text)
    )


def _may_give_array(call: Call) -> bool:
    name = call.head.function
    if name in formulas():
        return not formulas()[name].gives_one_cell
    if name in PASS_ON or name in ("ROW", "COLUMN"):
        return any(map(_may_be_array, call.arguments))
    whole_line = name == "INDEX" and any(
        "".join(map(str, argument)).strip() in ("", "0") for argument in call.arguments[1:]
    )
    return whole_line or name in GIVE_ARRAYS or _is_given_an_array(call)


def _lone_reference(nodes: Sequence[Node]) -> Token | None:
    filled = [node for node in nodes if isinstance(node, Call) or node.kind != "space"]
    return (
        filled[0]
        if len(filled) == 1 and isinstance(filled[0], Token) and filled[0].kind == "reference"
        else None
    )


def _is_text_or_range(nodes: Sequence[Node]) -> bool:
    return any(
        not node.head.text and _is_text_or_range(node.arguments[0])
        if isinstance(node, Call)
        else node.text.startswith('"') or (node.kind == "reference" and ":" in node.text)
        for node in nodes
    )
