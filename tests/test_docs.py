"""The docs' Python examples run, and print what their `# ->` comments say."""

import ast
import importlib.util
import re
import shutil
from pathlib import Path

import pytest

import spacy_cws.jieba
from spacy_cws.text.entries import Entries

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


BLOCK = re.compile(r"(?:<!-- ([\w ]+) -->\n)?^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks_of(page):
    """A comment before a block may say "not run", or "needs" and the name of an optional package."""
    return [
        block
        for note, block in BLOCK.findall(page.read_text("utf-8"))
        if note != "not run" and (not note.startswith("needs ") or importlib.util.find_spec(note.split()[1]))
    ]


def write_tiny_bert(folder):
    """transformers takes a folder that is named like a model of the Hub for that model."""
    folder.mkdir(parents=True)
    tokens = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *"我们喜欢音乐"]
    (folder / "vocab.txt").write_text("\n".join(tokens), "utf-8")
    (folder / "config.json").write_text('{"model_type": "bert"}')


@pytest.mark.parametrize("page", list(filter(blocks_of, PAGES)), ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets", tmp_path / "assets", ignore=shutil.ignore_patterns("data"))
    write_tiny_bert(tmp_path / "google-bert" / "bert-base-chinese")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(spacy_cws.jieba.dt, "_entries", Entries({}, (), {}))  # an example adds a word
    monkeypatch.setattr(spacy_cws.jieba.dt, "_segmenter", None)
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
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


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
