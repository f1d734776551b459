"""The text formats of corpora: telling them apart, and reading each into (line number, words) pairs."""

import re

from spacy_cws.corpora import conllu, inline, plain, tables
from spacy_cws.corpora import rows as corpus_rows
from spacy_cws.corpora.json_lines import json_records
from spacy_cws.corpora.records import Numbered, words_of_records
from spacy_cws.corpora.rows import mostly, sample

FORMATS = ("plain", "separated", "tagged", "conllu", "characters", "iob", "jsonl", "csv", "spacy")
_JSON_START = re.compile(
    r'\s*(?:\[\s*){0,2}(?:\{\s*"[^"\s]+"\s*:|\[\s*"(?:[^"\s]|\\")(?:[^"]|\\")*"\s*[,\]])'
)
_FENCE = re.compile(r"\s*```\w*\s*")


def parse(lines: list[str], name: str, format: str | None, column: str | None) -> Numbered:
    lines = without_fences(lines)
    format = format or detect_format(lines, column, name)
    if format == "jsonl":
        return words_of_records(json_records(lines, name, column))
    return _read_csv(lines, name, column) if format == "csv" else _READERS[format](lines, name)


def without_fences(lines: list[str]) -> list[str]:
    """Text that was pasted from Markdown has a line of backquotes at each end."""
    if _FENCE.fullmatch(next(filter(str.strip, lines), "")):
        return ["" if _FENCE.fullmatch(line) else line for line in lines]
    return lines


def detect_format(lines: list[str], column: str | None = None, name: str = "") -> str:
    """The format of most of the first lines, so that one bad line is reported as such."""
    filled = sample(lines)
    start = "".join(line for line in filled[:12] if not line.startswith(("//", "#")))[:10_000]
    if _JSON_START.match(start) or mostly(filled, _JSON_START.match):
        return "jsonl"
    if conllu.is_conllu(lines):
        return "conllu"
    if row_format := corpus_rows.detect(lines):
        return row_format
    return "csv" if tables.find_layout(lines, name, column) else _sentence_format(filled)


def _sentence_format(lines: list[str]) -> str:
    """Which of the formats with a sentence a line it is."""
    return (
        "tagged" if inline.find_separator(lines) else "separated" if plain.find_splitter(lines) else "plain"
    )


def cells_as_lines(sentences: dict[int, list[str]]) -> list[str]:
    """The cells of a table may have tags or slashes, as the lines of a file may."""
    return [" ".join(sentences.get(number, ())) for number in range(1, max(sentences, default=0) + 1)]


def _read_csv(lines: list[str], name: str, column: str | None) -> Numbered:
    sentences = dict(tables.read_table(lines, name, column))
    cells = cells_as_lines(sentences)
    format = _sentence_format(sample(cells))
    return iter(sentences.items()) if format == "plain" else _READERS[format](cells, name)


_READERS = {
    "plain": plain.read_plain,
    "separated": plain.read_separated,
    "tagged": inline.read_words,
    "conllu": conllu.read_words,
    "characters": corpus_rows.read_characters,
    "iob": corpus_rows.read_iob,
}
