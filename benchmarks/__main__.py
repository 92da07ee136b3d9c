"""`python -m benchmarks [MODULE…]` prints a Markdown table, and exits 1 if a target is missed."""

from __future__ import annotations

import compileall
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.timing import Row

HERE = Path(__file__).parent


def _time(seconds: float | None) -> str:
    if seconds is None:
        return ""
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def _ratio(speed_up: float) -> str:
    if speed_up >= 100:
        return f"{speed_up:,.0f}× faster"
    return f"{speed_up:.3g}× faster" if speed_up >= 1 else f"{1 / speed_up:.3g}× its time"


def _line(row: Row) -> str:
    ratio = _ratio(row.peer_seconds / row.seconds) if row.peer_seconds else ""
    target = "" if row.target is None else _ratio(row.target) + ("" if row.met else ", **missed**")
    return (
        "| "
        + " | ".join(
            [row.job, _time(row.seconds), row.peer, _time(row.peer_seconds), ratio, target, row.note]
        )
        + " |"
    )


def main() -> int:
    for package in ("pricing", "xl_udfs", "cropquote"):
        compileall.compile_dir(HERE.parent / package, quiet=1)
    every = [
        module.name
        for module in pkgutil.iter_modules([str(HERE)])
        if module.name not in ("__main__", "accuracy", "timing")
    ]
    print("| job | cropquote | peer | its time | ratio | target | note |\n" + "|---" * 7 + "|")
    met = True
    for name in sys.argv[1:] or every:
        for row in import_module(f"benchmarks.{name}").measure():
            print(_line(row), flush=True)
            met &= row.met
    return 0 if met else 1


sys.exit(main())
