"""CoNLL-U, the format of the Universal Dependencies treebanks."""

import re
from typing import NamedTuple

from spacy_cws.corpora.clues import TEXT_COMMENT, mostly, sample_rows
from spacy_cws.corpora.parts import Lines
from spacy_cws.corpora.row_layout import split_row
from spacy_cws.corpora.sentence import Sentence, tag_or_blank
from spacy_cws.errors import InputError

_ID = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9})|(\.[0-9]+))?")
_ENTITY_TAG_IN_MISC = re.compile(r"(?:^|[\s|])(?:NER?|name)=([^|\s]+)")


class _Token(NamedTuple):
    line: int
    first: int  # the number of its first word
    last: int  # greater than `first` in a multiword token
    form: str
    upos: str
    xpos: str
    misc: str


def as_conllu(file: Lines) -> Lines | None:
    """None unless it is CoNLL-U. A spreadsheet may have saved it with commas or quotation marks."""
    rows = sample_rows(file.lines)
    if mostly(rows, _is_row) or rows and _is_row(rows[0]) and "\t_" in rows[0]:
        return file
    for delimiter in "\t,;":
        if mostly([_with_tabs(row, delimiter) for row in rows[:20] if delimiter in row], _is_spreadsheet_row):
            return file._replace(lines=[_with_tabs(line, delimiter) for line in file.lines])
    return None


def _with_tabs(line: str, delimiter: str) -> str:
    return "\t".join(split_row(line, delimiter)) if delimiter in line else line.strip('"')


def _is_spreadsheet_row(line: str) -> bool:
    return line.count("\t") == 9 and "\t_" in line and _is_row(line)


def _is_row(line: str) -> bool:
    fields = line.rstrip().split("\t")
    if len(fields) == 1:  # an editor may have turned the tabs into spaces
        fields = line.split()
        if len(fields) != 10 or "_" not in fields:
            return False
    has_columns = len(fields) >= 8 and ("_" in fields or fields[6].isdigit())
    return has_columns and bool(_ID.fullmatch(fields[0].strip()))


def has_entities(lines: list[str]) -> bool:
    """They stand in the last column, as NER=B-PER."""
    return any(map(_ENTITY_TAG_IN_MISC.search, lines))


def read_conllu(file: Lines) -> list[Sentence]:
    origin = f"{file.name}, line"
    records_spaces = any("SpaceAfter=No" in line for line in file.lines)
    sentences: list[Sentence] = []
    rows: list[_Token] = []
    text, next_text, after_blank = "", "", False
    for number, line in enumerate(file.lines, 1):
        line = line.strip()
        if not line or line.startswith("#"):
            after_blank = after_blank or not line
            if comment := TEXT_COMMENT.match(line):
                next_text = comment[1]
            continue
        fields = line.split("\t") if "\t" in line else line.split()
        word_id = _ID.fullmatch(fields[0].strip())
        if not word_id or len(fields) < 8:
            raise InputError(f"{origin} {number}: expected a CoNLL-U row (a number and nine more columns).")
        if word_id[3]:  # an empty node
            continue
        first, last = int(word_id[1]), int(word_id[2] or word_id[1])
        if rows:
            before = rows[-1].first
            in_range = before == first < rows[-1].last
            if not in_range and (first <= before or after_blank and first != before + 1):
                sentences.append(_sentence(origin, rows, text, records_spaces))
                rows = []
        if not rows:
            text, next_text = next_text, ""
        form, upos, xpos = fields[1].strip(), fields[3].strip(), fields[4].strip()
        rows.append(_Token(number, first, last, form, upos, xpos, fields[-1]))
        after_blank = False
    if rows:
        sentences.append(_sentence(origin, rows, text, records_spaces))
    return sentences


def _sentence(origin: str, rows: list[_Token], text: str, records_spaces: bool) -> Sentence:
    tokens, pieces, index = [], [], 0
    while index < len(rows):
        row = rows[index]
        count = row.last - row.first + 1 if row.last > row.first else 0
        parts = rows[index + 1 : index + 1 + count]
        # A multiword token gives its words only if they spell it: the text must stay as written.
        tokens += parts if parts and "".join(part.form for part in parts) == row.form else [row]
        pieces.append(f"{row.form} " if records_spaces and "SpaceAfter=No" not in row.misc else row.form)
        index += 1 + count
    return Sentence(
        origin,
        rows[0].line,
        [token.form for token in tokens],
        (text or "".join(pieces)).strip(),
        tags=[tag_or_blank(token.xpos) for token in tokens],
        universals=[tag_or_blank(token.upos) for token in tokens],
        entity_tags=[tag[1] if (tag := _ENTITY_TAG_IN_MISC.search(token.misc)) else "O" for token in tokens],
        lines=[token.line for token in tokens],
        may_lack_tags=True,
    )
