"""The examples in the README and the manual are run, and their links are followed."""

import re
import shlex

import pytest

from cropquote.cli import build_parser
from tests.support import ROOT, evaluate

PAGES = {
    str(path.relative_to(ROOT)): path for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}
FROM_FRENCH = str.maketrans(",;", ".,")


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)])


@pages_with("python")
def test_the_python_examples_run_and_print_what_they_say(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(blocks(page, "python"))

    exec(code, {})

    printed = capsys.readouterr().out
    for promised in re.findall(r"^print\(.*\)  # → (.*)$", code, re.MULTILINE):
        assert promised in printed.splitlines()


@pages_with("excel")
def test_the_formulas_give_what_they_say(page):
    for line in "".join(blocks(page, "excel")).splitlines():
        formula, promised = line.split("  → ")
        if ";" in re.sub(r"\{.*?\}", "", formula):  # as typed in French
            formula, promised = formula.translate(FROM_FRENCH), promised.translate(FROM_FRENCH)

        result = evaluate(formula)

        if not isinstance(result, str):
            result = f"{result:.{len(promised.partition('.')[2])}f}"
        assert result == promised


@pages_with("(?:sh|bash)")
def test_the_commands_have_the_flags_that_they_show(page):
    for line in "".join(blocks(page, "(?:sh|bash)")).replace("\\\n", " ").splitlines():
        if line.strip().startswith("cropquote "):
            words = shlex.split(re.split(r" [>|&]", line)[0], comments=True)
            assert build_parser().parse_args(words[1:]).run


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", PAGES[page].read_text(encoding="utf-8"))

    assert not [target for target in targets if not (PAGES[page].parent / target).exists()]
