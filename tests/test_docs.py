"""The docs' Python and shell examples run, and give what their `# ->` comments say.

docs/contributing.md says how an example is marked.
"""

import ast
import importlib.util
import re
import shlex
import shutil
import socket
import sys
from pathlib import Path

import pytest

import spacy_cws.jieba
from spacy_cws import cli
from spacy_cws.text.entries import Entries
from tests.example_files import write_example_files

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

BLOCK = re.compile(r"(?:<!-- ([\w ]+) -->\n)?^```(python|sh)\n(.*?)^```", re.DOTALL | re.MULTILINE)
COMMAND = re.compile(r'^(?:echo "(.*)" \| )?spacy-cws (.*?)(?:\s+#(?: -> (.*)|.*))?$', re.MULTILINE)


def is_run(note):
    if note.startswith("needs "):
        return importlib.util.find_spec(note.removeprefix("needs ")) is not None
    return note != "not run"


def commands_of(block):
    """The standard input, the arguments and the shown output of each line that calls spacy-cws."""
    found = COMMAND.findall(block.replace("\\\n", " "))
    return [(piped, shlex.split(arguments), shown) for piped, arguments, shown in found]


def run_python(block, names):
    for statement in ast.parse(block).body:
        _, arrow, shown = block.splitlines()[statement.end_lineno - 1].partition("# -> ")
        if arrow and isinstance(statement, ast.Expr):
            assert eval(ast.unparse(statement), names) == ast.literal_eval(shown)
        else:
            exec(ast.unparse(statement), names)


def run_shell(block, monkeypatch, capfd):
    """In this process and without a shell, which is quick and works on every platform."""
    for piped, arguments, shown in commands_of(block):
        Path("stdin").write_text(piped + "\n", "utf-8")
        capfd.readouterr()
        with open("stdin", encoding="utf-8") as stdin, monkeypatch.context() as patch:
            patch.setattr(sys, "stdin", stdin)
            status = cli.main(arguments)
        printed = capfd.readouterr()
        assert status == 0, f"{arguments}: {printed.err}"
        if shown:
            assert printed.out.strip() == shown
        for option in {"-o", "--output", "--report"} & set(arguments):
            assert Path(arguments[arguments.index(option) + 1]).exists()


def refuse_the_network(*address, **_):
    pytest.fail(f"An example that needs the network must be marked 'not run': {address}")


@pytest.fixture(scope="module")
def example_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    write_example_files(folder)
    return folder


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples(page, example_files, tmp_path, monkeypatch, capfd):
    shutil.copytree(example_files, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(socket, "getaddrinfo", refuse_the_network)
    monkeypatch.setattr(socket.socket, "connect", refuse_the_network)
    monkeypatch.setattr(spacy_cws.jieba.dt, "_entries", Entries({}, (), {}))  # an example adds a word
    monkeypatch.setattr(spacy_cws.jieba.dt, "_segmenter", None)
    names = {"__name__": "example"}
    for note, language, block in BLOCK.findall(page.read_text("utf-8")):
        if not is_run(note):
            check_without_running(language, block)
        elif language == "python":
            run_python(block, names)
        else:
            run_shell(block, monkeypatch, capfd)


def check_without_running(language, block):
    if language == "python":
        ast.parse(block)
    else:
        for _, arguments, _ in commands_of(block):
            cli._parse(arguments)


def anchors_of(page):
    text = page.read_text("utf-8")
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    of_headings = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    return of_headings + re.findall(r'<a id="(.*?)">', text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            assert anchor in anchors_of(linked), f"{target}#{anchor}"


def rows_under(heading):
    section = (ROOT / "docs/tags.md").read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return [line[2:-2].split(" | ") for line in section.splitlines() if "**" in line]


def tag_of_bold_word(tagger, example, universal=False):
    return dict(tagger.tag(example.replace("**", ""), universal=universal)).get(example.split("**")[1])


@pytest.mark.parametrize("name", ["default", "coarse"])
def test_the_page_of_tags_has_each_tag_with_a_true_example(name):
    tagger, rows = spacy_cws.load_tagger(name), rows_under(f"The tags of `{name}`")
    listed = {tag.strip("`"): (meaning.lower(), universal) for tag, meaning, _, universal in rows}
    assert listed == {tag: (meaning.lower(), universal) for tag, (meaning, universal) in tagger.tags.items()}
    assert [row for row in rows if f"`{tag_of_bold_word(tagger, row[2])}`" != row[0]] == []
    assert all(
        tag_of_bold_word(tagger, row[1], True) == row[2]
        for row in rows_under("Universal tags")
        if name == "default"
    )
