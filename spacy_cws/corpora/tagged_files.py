"""Words with tags in text files. The tags may have any names, since here the file is known to have some."""

import re
from collections.abc import Callable

from spacy_cws.corpora import conllu, formats, inline, tables
from spacy_cws.corpora import rows as corpus_rows
from spacy_cws.corpora.json_lines import json_records
from spacy_cws.corpora.records import Records
from spacy_cws.corpora.rows import ENTITY_TAG, mostly, sample, sample_rows
from spacy_cws.corpora.sources import Lines
from spacy_cws.corpora.tagged_records import (
    KINDS,
    UNIVERSAL_TAGS,
    Candidate,
    Found,
    Sentence,
    from_records,
    tag_columns,
    word_column,
)
from spacy_cws.errors import InputError
from spacy_cws.files.delimited import rows_of
from spacy_cws.files.headers import Clues
from spacy_cws.files.layout import Layout, sniff

_SEPARATORS = "/_|／"
_SENTENCE_NUMBER = re.compile(r"(?i)sent(?:ence)?[ _]?(?:id|#|no\.?|number)?|句子?(?:编号|号)?")

Splitter = Callable[[str], list[str]]


def from_lines(file: Lines, tags: str | None) -> Found:
    name, lines = file.name, formats.without_fences(file.lines)
    format = formats.detect_format(lines, file.column, name)
    if format == "jsonl":
        return from_any_records(json_records(lines, name, file.column), tags)
    clues = Clues(lambda cell: word_column([cell], file.column) or any(tag_columns([cell], tags)))
    layout = sniff(lines, name, file.column, clues, is_segmented=True)
    if found := _from_named_columns(file._replace(lines=lines), layout, tags):
        return found
    if tags not in (None, *KINDS):
        raise InputError(f"{name} has no column {tags!r}. For this file, --tags may be xpos or upos.")
    if format == "conllu":
        return _from_conllu(lines, name)
    if not _separator(sample(lines)) and (split := _row_splitter(lines, layout.separator)):
        return _from_rows(lines, name, split)
    if format == "csv":
        lines = formats.cells_as_lines(dict(tables.read_table(lines, name, file.column)))
    return _from_inline(lines, name)


def from_any_records(records: Records, tags: str | None) -> Found:
    found = from_records(records, tags)
    return found if isinstance(found, Found) else _from_inline(found, records.name)


def _from_conllu(lines: list[str], name: str) -> Found:
    sentences = [
        Sentence([Candidate(t.form, _filled(t.xpos), _filled(t.upos), t.line) for t in tokens], text)
        for _, tokens, text in conllu.read_sentences(lines, name)
    ]
    return Found(name, "line", sentences, has_blanks=True)


def _filled(tag: str) -> str:
    return "" if tag == "_" else tag


def _separator(lines: list[str]) -> str | None:
    """The mark that most words have inside them. A row of a word and its tag has none in its word."""
    tokens, starts = inline.first_tokens(lines), [line.split()[0] for line in lines]
    best = max(_SEPARATORS, key=lambda mark: sum(mark in token[1:-1] for token in tokens))
    return best if any(mostly(some, lambda token: best in token[1:-1]) for some in (tokens, starts)) else None


def _from_inline(lines: list[str], name: str) -> Found:
    separator = _separator(sample(lines)) or "/"
    mark = re.escape(separator)
    # 1/2 is a word that lacks its tag, unless tags are numbers here.
    has_numbers = mostly(inline.first_tokens(sample(lines)), re.compile(rf".+{mark}[0-9]+").fullmatch)
    # The separator itself may be a tag, as in ·//.
    tag = ("" if has_numbers else r"(?![0-9]+$)") + rf"[^{mark}]+|{mark}"
    lines = ["" if line.startswith("# ") and separator not in line else line for line in lines]
    sentences = [
        Sentence([Candidate(word, tag, "", number) for word, tag in pairs])
        for number, pairs in inline.read_pairs(lines, name, separator, tag)
    ]
    return Found(name, "line", sentences, has_blanks=False)


def _splitter(delimiter: str) -> Splitter:
    def split(line: str) -> list[str]:
        if delimiter == " ":
            return ["", *line.split()] if line[0].isspace() and len(line.split()) == 1 else line.split()
        cells = line.split(delimiter)
        if '"' in line and delimiter != "\t" or line.count('"') >= 4:
            cells = next(rows_of([line], delimiter)).cells
        if delimiter != "\t" and line.startswith(2 * delimiter) and len(cells) == 3:  # an unquoted comma
            cells = [delimiter, cells[2]]
        return [cell.strip() for cell in cells]

    return split


def _row_splitter(lines: list[str], separator: str) -> Splitter | None:
    """How to split the lines, if most of them are a word with a few short columns beside it."""
    rows = sample_rows(lines)
    for delimiter in (separator, " "):
        split = _splitter(delimiter)
        table = [cells for cells in map(split, rows) if any(cells)]
        fitting = [cells for cells in table if 2 <= len(cells) <= 6 and not any(" " in c for c in cells[1:])]
        if delimiter == " ":  # plain text has spaces too, but not one word and then Latin letters
            fitting = [cells for cells in fitting if len(cells) == 2 or cells[-1].isascii()]
        if len(fitting) > 0.6 * len(table):
            return split
    return None


def _from_rows(lines: list[str], name: str, split: Splitter) -> Found:
    """Without a header, the columns are known by what they hold."""
    table = [split(line) for line in sample_rows(lines)]
    if word_column(table[0], None) and any(
        tag_columns(table[0], None)
    ):  # a header with spaces between its names
        header = lines.index(sample_rows(lines)[0])
        lines, table = [*lines[:header], "", *lines[header + 1 :]], table[1:] or table
    width = sorted(map(len, table))[len(table) // 2]
    columns = [[cells[k] for cells in table if len(cells) > k] for k in range(width)]
    if width == 2 and _are_tags_beside(*columns):
        return _read_rows(lines, name, split, [1, 0, None, None])
    word = int(width > 2 and mostly(columns[0], str.isdigit, 0.9))
    others = [k for k in range(word + 1, width) if mostly(columns[k], lambda cell: cell.strip("_-"))]
    if len(others) > 1:  # neither entity tags nor lemmas
        others = [k for k in others if not mostly(columns[k], ENTITY_TAG.fullmatch, 0.95)]
        others = [k for k in others if not mostly(columns[k], set(columns[word]).__contains__)]
    universal = next((k for k in others if mostly(columns[k], UNIVERSAL_TAGS.__contains__, 0.95)), None)
    fine = next((k for k in others if k != universal), word + 1 if universal is None else None)
    return _read_rows(lines, name, split, [word, fine, universal, None])


def _are_tags_beside(first: list[str], second: list[str]) -> bool:
    """Whether the tags come first. They are in Latin letters, or far fewer than the words."""
    if mostly(first, str.isdigit):  # ids, more likely
        return False
    if mostly(first, str.isascii) != mostly(second, str.isascii):
        return mostly(first, str.isascii)
    return 2 * len(set(first)) < len(set(second))


def _from_named_columns(file: Lines, layout: Layout, tags: str | None) -> Found | None:
    """A table whose header names its words and its tags. A row holds one word, or a whole sentence."""
    names = layout.names
    word, (fine, universal) = word_column(names, file.column), tag_columns(names, tags)
    if word is None or fine is None and universal is None:
        return None
    words = [cell for row in layout.even_rows if (cell := row.cells[names.index(word)].strip())]
    if _separator(words):  # the words have their tags with them, and the other column is about the sentence
        return None
    body = [""] * layout.lines_above + file.lines[layout.lines_above :]
    if mostly(words, lambda cell: " " in cell):
        rows = rows_of(body, layout.separator, file.name, len(names))
        numbered = ((row.line, dict(zip(names, row.cells, strict=False))) for row in rows if any(row.cells))
        return from_any_records(Records(file.name, "line", numbered, file.column), tags)
    numbering = next((name for name in names if name != word and _SENTENCE_NUMBER.fullmatch(name)), None)
    places = [None if name is None else names.index(name) for name in (word, fine, universal, numbering)]
    return _read_rows(body, file.name, _splitter(layout.separator), places)


def _read_rows(lines: list[str], name: str, split: Splitter, columns: list[int | None]) -> Found:
    """`columns` are those of the word, the fine tag, the universal tag and the number of the sentence."""

    def read_row(line: str) -> tuple[str, list[str]] | None:
        cells = split(line)
        if line.startswith("#") and (len(cells) < 2 or cells[0] == "#" and len(cells) > width):
            return None
        word, *rest = (cells[k] if k is not None and k < len(cells) else "" for k in columns)
        return word, rest

    widths = sorted(len(split(line)) for line in sample_rows(lines)) or [2]
    width = widths[len(widths) // 2]
    lines = [line if line.strip(',;\t" ') else "" for line in lines]
    sentences: list[Sentence] = []
    current = ""
    for rows, text in corpus_rows.blocks(lines, name, read_row, "a word and its tag"):
        for index, (number, word, (fine, universal, sentence)) in enumerate(rows):
            # A sentence's number, where there is one, counts for more than a blank line.
            if sentence != current if sentence else index == 0:
                sentences.append(Sentence([], text))
                current = sentence
            sentences[-1].words.append(Candidate(word, _filled(fine), _filled(universal), number))
    return Found(name, "line", sentences, has_blanks=False)
