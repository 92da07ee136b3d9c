import ast
import subprocess
import sys

import pytest

from tests.support import ROOT

BARRED = {
    "pricing": {"xl_udfs", "cropquote", "formualizer", "xlwings", "xlsxwriter"},
    "xl_udfs": {"cropquote"},
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or ""


@pytest.mark.parametrize("package", BARRED)
def test_imports_run_one_way(package):
    faults = [
        f"{path.relative_to(ROOT)} imports {module}"
        for path in (ROOT / package).rglob("*.py")
        for module in imported_by(path)
        if module.split(".")[0] in BARRED[package]
    ]
    assert not faults


def test_the_first_formula_waits_for_no_heavy_package():
    script = (
        "import sys, pricing, cropquote.cli; cropquote.cli.build_parser(); pricing.__all__\n"
        "from xl_udfs.calls import call; assert call('BURNING_COST', [1.0, 4.0]) == [[0.25]]\n"
        "print(*{name.split('.')[0] for name in sys.modules})"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    heavy = {
        "scipy",
        "pandas",
        "sklearn",
        "statsmodels",
        "duckdb",
        "matplotlib",
        "xlwings",
        "rich",
        "pyopenvba",
    }
    assert not heavy & set(loaded.split())
