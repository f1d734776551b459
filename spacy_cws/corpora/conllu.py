"""CoNLL-U, the format of the Universal Dependencies treebanks."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from spacy_cws.corpora.records import Numbered, with_spaces_of
from spacy_cws.corpora.rows import TEXT_COMMENT, mostly, sample_rows
from spacy_cws.errors import InputError

_ID = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9})|(\.[0-9]+))?")


class Token(NamedTuple):
    line: int
    first: int  # the number of its first word
    last: int  # greater than `first` in a multiword token
    form: str
    upos: str
    xpos: str
    misc: str


class Sentence(NamedTuple):
    line: int
    tokens: list[Token]
    text: str


def is_conllu(lines: list[str]) -> bool:
    rows = sample_rows(lines)
    return mostly(rows, _is_row) or bool(rows) and _is_row(rows[0]) and "\t_" in rows[0]


def _is_row(line: str) -> bool:
    fields = line.rstrip().split("\t")
    if len(fields) == 1:  # an editor may have turned the tabs into spaces
        fields = line.split()
        if len(fields) != 10 or "_" not in fields:
            return False
    has_columns = len(fields) >= 8 and ("_" in fields or fields[6].isdigit())
    return has_columns and bool(_ID.fullmatch(fields[0].strip()))


def read_words(lines: list[str], name: str) -> Numbered:
    for line, tokens, text in read_sentences(lines, name):
        yield line, with_spaces_of([token.form for token in tokens], text)


def read_sentences(lines: list[str], name: str) -> Iterator[Sentence]:
    records_spaces = any("SpaceAfter=No" in line for line in lines)
    rows: list[Token] = []
    text, next_text, after_blank = "", "", False
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if not line or line.startswith("#"):
            after_blank = after_blank or not line
            if comment := TEXT_COMMENT.match(line):
                next_text = comment[1]
            continue
        fields = line.split("\t") if "\t" in line else line.split()
        word_id = _ID.fullmatch(fields[0].strip())
        if not word_id or len(fields) < 8:
            raise InputError(
                f"{name}, line {number}: expected a CoNLL-U row (a number and nine more columns)."
            )
        if word_id[3]:  # an empty node
            continue
        first, last = int(word_id[1]), int(word_id[2] or word_id[1])
        if rows:
            before = rows[-1].first
            in_range = before == first < rows[-1].last
            if not in_range and (first <= before or after_blank and first != before + 1):
                yield _sentence(rows, text, records_spaces)
                rows = []
        if not rows:
            text, next_text = next_text, ""
        form, upos, xpos = fields[1].strip(), fields[3].strip(), fields[4].strip()
        rows.append(Token(number, first, last, form, upos, xpos, fields[-1]))
        after_blank = False
    if rows:
        yield _sentence(rows, text, records_spaces)


def _sentence(rows: list[Token], text: str, records_spaces: bool) -> Sentence:
    tokens, pieces, index = [], [], 0
    while index < len(rows):
        row = rows[index]
        count = row.last - row.first + 1 if row.last > row.first else 0
        parts = rows[index + 1 : index + 1 + count]
        # A multiword token gives its words only if they spell it: the text must stay as written.
        tokens += parts if parts and "".join(part.form for part in parts) == row.form else [row]
        pieces.append(row.form + " " * (records_spaces and "SpaceAfter=No" not in row.misc))
        index += 1 + count
    return Sentence(rows[0].line, [token for token in tokens if token.form], text or "".join(pieces))
