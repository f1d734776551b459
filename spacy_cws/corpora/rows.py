"""Corpora with one character or word a line, its tag beside it, and a blank line after each sentence."""

import csv
import itertools
import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from spacy_cws.corpora.records import CHARACTER_TAG, Numbered, join_characters, with_spaces_of
from spacy_cws.errors import InputError

T = TypeVar("T")

TEXT_COMMENT = re.compile(r"#\s*text\s*=(.*)")
_SAMPLE_LINES = 500
ENTITY_TAG = re.compile(r"O|[BIESLUM]-[A-Za-z]\S*")
_WORD_AND_TAG = re.compile(r"\s*([^\t]*[^\s])(?:\t| +)([A-Za-z][A-Za-z$]{0,5})\s*")
_POSITION = r"(?:O|[BMIES][1-3]?(?:[-_][A-Za-z]+)?)"
_SPREADSHEET_ROW = re.compile(rf'.+?(?:([,;]){_POSITION}|([,;\t])"{_POSITION}")\s*')
_TAG_FIRST = re.compile(rf"({_POSITION})[\t ]+(\S+)\s*")
_HEADER = re.compile(
    r"(?i)\s*(?:char(?:acter)?|word|token|字符?|词语?)s?(?:\s+\w+)*\s+(?:\w*(?:tag|label)s?|标签)\s*"
)


def mostly(items: list[str], test: Callable[[str], object], share: float = 0.5) -> bool:
    return sum(1 for item in items if test(item)) > share * len(items)


def sample(lines: list[str]) -> list[str]:
    """The first lines that are not blank."""
    return list(itertools.islice(filter(str.strip, lines), _SAMPLE_LINES))


def sample_rows(lines: list[str]) -> list[str]:
    """The sample without comments. A plain corpus of hashtags has no rows left, and stays plain."""
    return [line for line in sample(lines) if not line.startswith("#")]


def detect(lines: list[str]) -> str | None:
    """The name of the format, if most of the first lines are such rows."""
    head = tidy(lines[: 4 * _SAMPLE_LINES + next((i for i, line in enumerate(lines) if line.strip()), 0)])
    rows = sample_rows(head)
    has_outside_tag = any(line.split()[-1] == "O" for line in rows)
    if mostly(rows, _character_row) and not (has_outside_tag and mostly(rows, _iob_row, 0.99)):
        return "characters"
    return "iob" if _word_row_reader(head) else None


def tidy(lines: list[str]) -> list[str]:
    """Rows as a spreadsheet saves them (commas, quotes, a header, the tag first) in the usual form."""
    rows = sample_rows(lines)
    matches = [match for match in map(_SPREADSHEET_ROW.fullmatch, rows) if match]
    if len(matches) > len(rows) / 2:
        delimiter = matches[0][1] or matches[0][2]
        lines = [_with_tabs(line, delimiter) for line in lines]
        rows = sample_rows(lines)
    if mostly(rows, _TAG_FIRST.fullmatch, 0.9) and not mostly(rows, str.isascii):
        lines = [f"{row[2]}\t{row[1]}" if (row := _TAG_FIRST.fullmatch(line)) else line for line in lines]
    if rows and _HEADER.fullmatch(rows[0]):
        header = lines.index(rows[0])
        lines = [*lines[:header], "", *lines[header + 1 :]]
    return lines


def _with_tabs(line: str, delimiter: str) -> str:
    if not line.strip(delimiter + '" '):
        return ""
    try:
        fields = next(csv.reader([line], delimiter=delimiter, strict=True), [])
    except csv.Error:  # a quotation mark that nobody escaped
        fields = []
    # The character itself may be an unescaped delimiter.
    return "\t".join(fields if len(fields) > 1 and fields[0] else line.rsplit(delimiter, 1))


def _character_row(line: str) -> tuple[str, str] | None:
    fields = line.split()
    if len(fields) == 1 and line[0].isspace():
        fields.insert(0, " ")
    if not 2 <= len(fields) <= 6 or len(fields[0]) != 1:
        return None
    # Columns between the character and its tag are features, which are not Chinese text.
    if all(field.isascii() for field in fields[1:]):
        for tag in (fields[-1], fields[1]):
            if CHARACTER_TAG.fullmatch(tag.upper() if len(fields) == 2 and len(tag) == 1 else tag):
                return fields[0], tag
    return None


def _iob_row(line: str) -> tuple[str, str] | None:
    fields = [field.strip() for field in line.rstrip().split("\t")] if "\t" in line.rstrip() else line.split()
    if len(fields) == 1 and line[0].isspace():
        fields.insert(0, "")
    if 2 <= len(fields) <= 6 and "".join(fields[1:]).isascii():
        return next(((fields[0], tag) for tag in fields[1:] if ENTITY_TAG.fullmatch(tag)), None)
    return None


def blocks(
    lines: list[str], name: str, read_row: Callable[[str], tuple[str, T] | None], expected: str
) -> Iterator[tuple[list[tuple[int, str, T]], str]]:
    """Sentences of (line number, token, tag) rows between blank lines, each with its "# text" if any."""
    rows: list[tuple[int, str, T]] = []
    text = ""
    for number, line in enumerate([*lines, ""], 1):
        if not line.strip() or line.startswith("-DOCSTART-"):
            if rows:
                yield rows, text
                rows, text = [], ""
        elif comment := TEXT_COMMENT.match(line):
            text = comment[1]
        elif row := read_row(line):
            rows.append((number, *row))
        elif not line.startswith("#"):
            raise InputError(f"{name}, line {number}: expected {expected}, found {line!r:.40}.")


def read_characters(lines: list[str], name: str) -> Numbered:
    expected = "one character and its tag (B, M, I, E or S)"
    for rows, text in blocks(tidy(lines), name, _character_row, expected):
        words = join_characters((f"{name}, line {number}", char, tag) for number, char, tag in rows)
        yield rows[0][0], with_spaces_of(words, text)


def _numbered_iob_row(line: str) -> tuple[str, str] | None:
    number = re.match(r" *[0-9]+(?:\t| +)(?=.*\S)", line)
    return _iob_row(line[number.end() :]) if number else None


def _part_of_speech_row(line: str) -> tuple[str, str] | None:
    match = _WORD_AND_TAG.fullmatch(line)
    return (match[1], match[2]) if match and ("\t" in line or " " not in match[1]) else None


def _word_row_reader(lines: list[str]) -> Callable[[str], tuple[str, str] | None] | None:
    rows = sample_rows(lines)
    for read_row in (_numbered_iob_row, _iob_row):
        if mostly(rows, read_row):
            return read_row
    # Any tag will do where blank lines part the sentences, which they do not in a word list.
    has_sentences = re.search(r"\S\n\s*\n\s*\S", "\n".join(map(str.rstrip, lines[:_SAMPLE_LINES])))
    if has_sentences and len(rows) >= 5 and mostly(rows, _part_of_speech_row, 0.95):
        return _part_of_speech_row
    return None


def read_iob(lines: list[str], name: str) -> Numbered:
    lines = tidy(lines)
    for rows, text in blocks(lines, name, _word_row_reader(lines) or _iob_row, "one word and its tag"):
        yield rows[0][0], with_spaces_of([word for _, word, _ in rows if word], text)
