"""List the formulas, or explain one."""

from __future__ import annotations

import argparse
import difflib
import textwrap

from cropquote.commands import CommandError
from xl_udfs.registry import Formula, formulas

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", help="a formula, such as MC_PREMIUM")


def run(arguments: argparse.Namespace) -> int:
    if arguments.name is None:
        width = max(map(len, formulas()))
        for name, formula in formulas().items():
            print(f"{name:<{width}}  {formula.summary}")
        return 0
    name = arguments.name.upper().strip("=() ")
    if name not in formulas():
        close = difflib.get_close_matches(name, formulas(), cutoff=0.5)
        advice = f"Did you mean {' or '.join(close)}?" if close else "`cropquote functions` lists them."
        raise CommandError(f"there is no formula {name}. {advice}")
    print(_help(formulas()[name]))
    return 0


def _help(formula: Formula) -> str:
    width = max((len(argument.name) for argument in formula.arguments), default=0)
    arguments = [
        textwrap.fill(
            f"  {argument.name:<{width}}  {argument.help}", _WIDTH, subsequent_indent=" " * (width + 4)
        )
        for argument in formula.arguments
    ]
    sections = [
        formula.signature,
        textwrap.fill(formula.summary, _WIDTH),
        "\n".join(arguments),
        *(textwrap.fill(paragraph, _WIDTH) for paragraph in formula.details),
        f"Example: {formula.example.formula}\n  gives {formula.example.shown_answer}",
    ]
    return "\n\n".join(filter(None, sections))
