"""Respell a formula so that the engine calculates it as Excel would.

The engine knows no name that holds a formula, misreads tables, turns a skipped argument into 0 and does
not say which cell is calling. So names and tables become ranges, and each call of one of our formulas
becomes `CROPQUOTE_CALL(site, …)`, where the site remembers its cell and its skipped arguments.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from xl_udfs.hosts.embedded.addresses import Area, Position
from xl_udfs.hosts.embedded.excel_rules import AS_PRINTED, COMPARE, COMPARISONS, FIXED_ARRAY
from xl_udfs.hosts.embedded.tokens import Call, FormulaError, Node, Token, moved, parse, walk
from xl_udfs.hosts.embedded.workbook import CellFormula, Workbook
from xl_udfs.registry import formulas

CALL = "CROPQUOTE_CALL"

_MOST_TOKENS = 50_000
_WHOLE_LINES = re.compile(r"\$?[A-Za-z]+:\$?[A-Za-z]+|\$?[0-9]+:\$?[0-9]+")
_SPILLING = frozenset(
    "ANCHORARRAY BYCOL BYROW CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER HSTACK LET MAKEARRAY MAP RANDARRAY "
    "SCAN SEQUENCE SORT SORTBY TAKE TEXTSPLIT TOCOL TOROW UNIQUE VSTACK WRAPCOLS WRAPROWS XLOOKUP".split()
)
# In an ordinary formula, Excel gives these one cell of a range: the one in the formula's row or column.
_TAKE_ONE_CELL = frozenset(
    "ABS CONCATENATE DATE DAY EXP INT ISBLANK ISERROR ISNA ISNUMBER ISTEXT LEFT LEN LN LOG LOG10 LOWER "
    "MID MOD MONTH NOT POWER RIGHT ROUND ROUNDDOWN ROUNDUP SIGN SQRT TEXT TRIM UPPER VALUE YEAR".split()
)
_TAKE_ONE_CELL_FIRST = frozenset(["CHOOSE", "HLOOKUP", "IF", "MATCH", "VLOOKUP"])
_PASS_ON = frozenset(["", "CHOOSE", "IF", "IFERROR", "IFNA"])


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
        self._engine_knows = engine_knows

    def rewrite(self, formula: CellFormula) -> Rewritten:
        """Raises FormulaError for a formula that the engine would get wrong."""
        if formula.kind == "dataTable":
            raise FormulaError("a what-if data table cannot be calculated here. Recalculate it in Excel.")
        self._position = formula.position
        self._locals = _local_names(formula.tokens)
        nodes = parse(self.expanded(formula.tokens, formula.position))
        modern = formula.dynamic or any(
            token.text == "#"
            or (token.kind == "call" and (token.function in _SPILLING or token.function in formulas()))
            for token in walk(nodes)
        )
        first_site = len(self.sites)
        text = self._spelt(nodes, one_cell=not modern and formula.kind != "array")
        if formula.kind == "array" and not modern:
            text = f"{FIXED_ARRAY}({text},{formula.area.height},{formula.area.width})"
        sites = range(first_site, len(self.sites))
        return Rewritten(text, sites, modern or formula.kind == "array")

    def expanded(self, tokens: Sequence[Token], at: Position, inside: tuple[str, ...] = ()) -> list[Token]:
        """The tokens with each defined name and table reference replaced by what it stands for."""
        result: list[Token] = []
        local = _local_names(tokens)
        for token in tokens:
            if token.kind == "table" and not _is_external(token):
                name, bracket, rest = token.text.partition("[")
                result.append(self._table_reference(name, bracket + rest, at))
            elif token.kind != "name" or _is_external(token) or _is_builtin_name(token, local):
                result.append(token)
            elif token.text.casefold() in self.workbook.tables:
                result.append(self._table_reference(token.text, "[]", at))
            else:
                result += self._definition(token, at, inside)
            if len(result) > _MOST_TOKENS:
                raise FormulaError("with its defined names written out, it is too long. Split it.")
        return result

    def _definition(self, name: Token, at: Position, inside: tuple[str, ...]) -> list[Token]:
        tokens = self.workbook.definition(name.text, self.workbook.sheet_named(name.sheet) or at.sheet)
        if tokens is None:
            raise FormulaError(f"the name {name.text} is not defined. Define it, or put text in quotes.")
        if name.text.casefold() in inside or len(inside) > 50:
            raise FormulaError(f"the name {name.text} is defined by itself. Correct its definition.")
        tokens = moved(tokens, at.row - 1, at.column - 1, wrap=True)
        tokens = self.expanded(tokens, at, (*inside, name.text.casefold()))
        return tokens if len(tokens) == 1 else [Token("mark", "("), *tokens, Token("mark", ")")]

    def _table_reference(self, name: str, brackets: str, at: Position) -> Token:
        for table in self.workbook.tables.values():
            area = table.area
            around = (
                table.sheet == at.sheet
                and area.top <= at.row <= area.bottom
                and area.left <= at.column <= area.right
            )
            if table.name.casefold() == name.casefold() if name else around:
                return table.reference(brackets, at.row)
        raise FormulaError(f"there is no table {name or 'around this cell'}. Correct the formula.")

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
                pieces[-1] = _spill(before)
            elif _is_external(node):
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
            return _spill(anchor)
        if name == "SINGLE":
            return f"@({self._spelt(call.arguments[0])})"
        if name and not _is_builtin_name(call.head, self._locals) and not self._engine_knows(name):
            raise FormulaError(f"{name} is not a function that cropquote can calculate. Check its spelling.")
        arguments = [
            self._spelt(
                argument,
                one_cell
                and (
                    name in _TAKE_ONE_CELL or name in _PASS_ON or (name in _TAKE_ONE_CELL_FIRST and not index)
                ),
            )
            for index, argument in enumerate(call.arguments)
        ]
        return f"{name if name and self._engine_knows(name) else call.head.text}({','.join(arguments)})"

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

    def _top_left(self, reference: Token) -> Position | None:
        area = Area.parse(reference.text)
        sheet = self.workbook.sheet_named(reference.sheet or self._position.sheet)
        return Position(sheet, area.top, area.left) if area and sheet else None


def _spill(anchor: Token) -> str:
    """`A1#`, which in the engine is an error when the result in A1 is a single cell."""
    return f"IF(ISERROR(ROWS({anchor}#)),{anchor},{anchor}#)"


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


def _is_external(token: Token) -> bool:
    return "[" in token.prefix and not token.prefix.startswith("[0]")


def _is_builtin_name(token: Token, local: set[str]) -> bool:
    name = token.text.upper()
    return name in ("TRUE", "FALSE") or name.startswith("_XLPM.") or name in local


def _local_names(tokens: Sequence[Token]) -> set[str]:
    """The names that a LET or LAMBDA declares. Excel marks them `_xlpm.`, but other writers do not."""
    if not any(token.kind == "call" and token.function in ("LET", "LAMBDA") for token in tokens):
        return set()
    names, pending = set(), parse(tokens)
    while pending:
        if isinstance(call := pending.pop(), Call):
            pending += [node for argument in call.arguments for node in argument]
            step = {"LET": 2, "LAMBDA": 1}.get(call.head.function)
            for argument in call.arguments[:-1:step] if step else ():
                names |= {token.text.upper() for token in walk(argument) if token.kind == "name"}
    return names
