"""The docs' Python examples run, and print what their `# ->` comments say."""

import ast
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks_of(page):
    return re.findall(
        r"(?<!<!-- not run -->\n)^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize("page", list(filter(blocks_of, PAGES)), ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets", tmp_path / "assets", ignore=shutil.ignore_patterns("data"))
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for block in blocks_of(page):
        for statement in ast.parse(block).body:
            _, arrow, shown = block.splitlines()[statement.end_lineno - 1].partition("# -> ")
            if arrow and isinstance(statement, ast.Expr):
                assert eval(ast.unparse(statement), names) == ast.literal_eval(shown)
            else:
                exec(ast.unparse(statement), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
