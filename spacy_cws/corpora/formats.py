"""Recognising the format of a part of a corpus, and parsing it into sentences."""

import re
from collections.abc import Iterable

from spacy_cws.corpora import conllu, containers, inline, plain, records, rows, spans, tables
from spacy_cws.corpora.clues import mostly, sample
from spacy_cws.corpora.parts import TAG_KINDS, Choice, Docs, Lines, Part, Records
from spacy_cws.corpora.row_layout import find_row_layout
from spacy_cws.corpora.sentence import Sentence
from spacy_cws.errors import InputError
from spacy_cws.files.json_values import COMMENT_STARTS, may_be_json, starts_as_json

_FENCE = re.compile(r"\s*```\w*\s*")


def parse(part: Part, choice: Choice) -> Iterable[Sentence]:
    if isinstance(part, Docs):
        return containers.read_docs(part, choice)
    if isinstance(part, Records):
        return _parse_records(part, choice)
    return _parse_lines(part._replace(lines=_without_fences(part.lines)), choice)


def _parse_records(part: Records, choice: Choice) -> list[Sentence]:
    if choice.view == "entities":
        return spans.read_records(part, choice.record_options)
    return records.read_records(part, choice)


def _parse_lines(file: Lines, choice: Choice) -> Iterable[Sentence]:
    """The format is that of most of the first lines, so that one bad line is reported as such."""
    if not sample(file.lines):
        return []
    choice = choice._replace(column=file.column)
    if _is_json(file.lines, choice):
        return _parse_records(records.json_records(file), choice)
    layout = tables.sniff_layout(file, choice)
    row_layout = find_row_layout(file, layout, choice)
    if row_layout and row_layout.lines_above:
        return rows.read_rows(file, row_layout, choice)
    treebank = conllu.as_conllu(file)
    mark = None if treebank or row_layout else inline.find_mark(plain.read_lines(file), expects_tags=False)
    has_format = treebank or row_layout or mark == layout.separator
    if not has_format and (table := tables.as_table(layout, choice)):
        return plain.split_at_marks(records.read_records(tables.records_of(file, table), choice))
    if choice.tags not in (None, *TAG_KINDS):
        raise InputError(f"{file.name} has no column {choice.tags!r}. Here, --tags may be xpos or upos.")
    if treebank and (choice.view != "entities" or conllu.has_entities(treebank.lines)):
        return conllu.read_conllu(treebank)
    if row_layout:
        return rows.read_rows(file, row_layout, choice)
    if choice.view == "tags":
        mark = inline.find_mark(plain.read_lines(file), expects_tags=True)
    if mark:
        return inline.split_tags(list(plain.read_lines(file)), mark)
    return plain.split_at_marks(plain.read_plain(file))


def _without_fences(lines: list[str]) -> list[str]:
    """Text that was pasted from Markdown has a line of backquotes at each end."""
    if any(map(_FENCE.fullmatch, sample(lines)[:8])):
        return ["" if _FENCE.fullmatch(line) else line for line in lines]
    return lines


def _is_json(lines: list[str], choice: Choice) -> bool:
    filled = [line for line in sample(lines) if not line.lstrip().startswith(COMMENT_STARTS)]
    if choice.view == "entities" and any(map(may_be_json, filled[:5])):
        return True
    return starts_as_json("".join(filled[:12])[:10_000]) or mostly(filled, starts_as_json)
