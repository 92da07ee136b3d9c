"""The page docs/formulas.md, made from the registry. To renew it: python -m cropquote.reference"""

from __future__ import annotations

import re
from pathlib import Path

from xl_udfs.atomic import write_atomically
from xl_udfs.registry import CATEGORIES, Formula, formulas

PAGE = Path("docs", "formulas.md")
_INTRODUCTION = """\
# Formula reference

<!-- Made from the declarations in xl_udfs/functions, by: python -m cropquote.reference -->

An argument in brackets is optional, and shows its default. `cropquote functions NAME` prints the same help.
The examples are written for English settings. With French ones, type `;` between arguments, and decimal
commas. The `self-test` workbook holds every example, in your own settings."""


def reference_page() -> str:
    groups = {name: [each for each in formulas().values() if each.category == name] for name in CATEGORIES}
    index = [
        f"| {category} | {', '.join(f'[{each.name}](#{each.name.lower()})' for each in members)} |"
        for category, members in groups.items()
        if members
    ]
    blocks = [_INTRODUCTION, "\n".join(["| topic | formulas |", "|---|---|", *index])]
    for category, members in groups.items():
        if members:
            blocks += [f"## {category}", *map(_entry, members)]
    return "\n\n".join(blocks) + "\n"


def _entry(formula: Formula) -> str:
    example = formula.example
    rows = [f"| `{argument.label}` | {_escaped(argument.help)} |" for argument in formula.arguments]
    blocks = [
        f"### {formula.name}",
        f"`{formula.signature}`",
        _escaped(formula.summary),
        "\n".join(["| argument | meaning |", "|---|---|", *rows]) if rows else "",
        *map(_escaped, formula.details),
        f"Example: `{example.formula}` gives `{example.shown_answer}`.",
        *(f"There, `{name}` holds:\n\n```text\n{text.rstrip()}\n```" for name, text in example.files),
    ]
    return "\n\n".join(filter(None, blocks))


def _escaped(text: str) -> str:
    """Help is plain text, where `a*b*c` or `|x|` must not turn into emphasis or a table's column."""
    return re.sub(r"(`[^`]*`)|[*|<$~]", lambda match: match[1] or f"\\{match[0]}", text)


if __name__ == "__main__":
    write_atomically(PAGE, reference_page().encode())
