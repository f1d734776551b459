"""Corpora in CSV or TSV, with the words of a sentence in one cell."""

import re
from collections.abc import Iterator

from spacy_cws.corpora import clues
from spacy_cws.corpora.clues import mostly
from spacy_cws.corpora.parts import Choice, Lines, Records
from spacy_cws.errors import InputError
from spacy_cws.files import headers
from spacy_cws.files.delimited import rows_of
from spacy_cws.files.layout import Layout, sniff

_COLUMN_NAME = re.compile(r"[A-Za-z0-9_ :.-]*")
_WORDS_NAME = re.compile(r"(?i)words|tokens|segmented|text|sentence|分[词詞](?:[结結]果)?|文本|句子|[内內]容")
_CHINESE_WORDS = re.compile(r"[^\x00-\x7f](?:/\w*)?[ \u3000]+\S|\S[ \u3000]+[^\x00-\x7f]|[^\x00-\x7f]/.+/")
_ID = re.compile(r"[A-Za-z0-9_.:+-]+")
_THOUSANDS = re.compile(r"[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)? ")


def sniff_layout(file: Lines, choice: Choice) -> Layout:
    def is_name(cell: str) -> object:
        is_usual = _WORDS_NAME.fullmatch(cell) or headers.USUAL_NAME.fullmatch(cell)
        return is_usual or clues.word_column([cell]) or clues.names_tags(cell, choice.tags)

    signs = headers.Clues(is_name, is_value=lambda cell: cell.isdigit() or _CHINESE_WORDS.search(cell))
    return sniff(file.lines, file.name, file.column, signs, is_segmented=True)


def _has_usual_name(names: list[str]) -> bool:
    usual = clues.first_named(names, (*clues.TOKEN_LIST_NAMES, *clues.TEXT_NAMES))
    return bool(usual) and all(map(_COLUMN_NAME.fullmatch, names))


def as_table(layout: Layout, choice: Choice) -> Layout | None:
    """None unless the lines are a table. Segmented text with commas or tabs in it is none."""
    names = headers.filled(layout.names)
    if choice.column and headers.matching_names(names, choice.column):
        return layout
    has_tags = clues.word_column(names) and any(clues.tag_columns(names, choice.tags))
    if len(names) > 1 and (has_tags or _has_usual_name(names)):
        return layout
    if len(names) == 1 and layout.is_announced and _WORDS_NAME.fullmatch(names[0]):
        return layout
    if not layout.body:  # a single row is no header
        layout = layout._replace(header=None)
    return layout if _is_grid(layout) else None


def _is_grid(layout: Layout) -> bool:
    """Whether the rows have one length, and only some of their cells hold words with spaces between them."""
    separator, rows = layout.separator, layout.even_rows
    if not layout.is_regular or mostly([row.text for row in rows], lambda t: _is_punctuation(separator, t)):
        return False
    spaced, has_header = _spaced_columns(layout), layout.header is not None
    has_ids = any(mostly(cells, _ID.fullmatch, 0.9) for cells in _columns(layout))
    if separator in ",;":
        return has_header and (has_ids or bool(spaced)) or has_ids and bool(spaced)
    # The other separators may part words, too.
    has_rows = len(rows) + has_header > 1
    return bool(spaced) and (has_ids and has_rows or has_header and len(spaced) < layout.width)


def _is_punctuation(separator: str, line: str) -> bool:
    """In segmented text a comma follows a space, or stands inside a number."""
    return line.partition(separator)[0].endswith(" ") or bool(_THOUSANDS.match(line))


def _columns(layout: Layout) -> Iterator[list[str]]:
    rows = layout.even_rows
    return ([row.cells[k].strip() for row in rows] for k in range(layout.width))


def _spaced_columns(layout: Layout) -> list[int]:
    return [k for k, cells in enumerate(_columns(layout)) if mostly(cells, _CHINESE_WORDS.search, 0.3)]


def _chosen_column(layout: Layout, names: list[str], column: str | None, place: str) -> str | None:
    """None leaves the choice to the usual names."""
    if column:
        return names[headers.column_index(names, column, place)]
    spaced = _spaced_columns(layout)
    return names[spaced[0]] if len(spaced) == 1 and not _has_usual_name(names) else None


def records_of(file: Lines, layout: Layout) -> Records:
    names = layout.names or [str(k + 1) for k in range(layout.width)]
    column = _chosen_column(layout, names, file.column, file.name)
    return Records(file.name, "line", _numbered_rows(file, layout, names), column)


def _numbered_rows(file: Lines, layout: Layout, names: list[str]) -> Iterator[tuple[int, dict[str, str]]]:
    below = [""] * layout.lines_above + file.lines[layout.lines_above :]
    for row in rows_of(below, layout.separator, file.name, len(names), is_segmented=True):
        if not "".join(row.cells).strip():
            continue
        cells = row.fitted(len(names))
        if cells is None or len(row.cells) < len(headers.filled(names)):
            first_row = "the header" if layout.header else "the first row"
            raise InputError(
                f"{file.name}, line {row.line}: {len(row.cells)} columns, but {first_row} has {len(names)}."
            )
        yield row.line, dict(zip(names, cells, strict=True))
