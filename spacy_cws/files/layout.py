"""How lines of delimited text are laid out: the separator, the titles and the header.

Tables of text, corpora and dictionaries are all sniffed here. Each of their readers says only what its
headers look like, and whether the best layout is good enough to take the lines for a table.
"""

import collections
import re
from collections.abc import Sequence
from typing import NamedTuple

from spacy_cws.files import headers
from spacy_cws.files.delimited import Row, rows_of
from spacy_cws.files.headers import USUAL_CLUES, Clues, Header

SAMPLE_LINES = 200
SEPARATOR_HINT = re.compile(r'"?sep=(.)"?\s*')  # a first line that tells Excel the separator
_SEPARATORS = "\t;,|，；"  # of two that fit equally well, the earlier is less often part of a cell
_PUNCTUATION = "，；"
_TABLE_FILE = re.compile(r"(?is).*\.(csv|tsv|tab)(?:\.gz)?")
_SAMPLE_CHARS = 200_000
_REGULAR_SHARE = 0.7


class Layout(NamedTuple):
    separator: str
    rows: list[Row]  # the first ones, with the titles and the header
    header: Header | None
    is_announced: bool  # as a table, by the file's name or its first line

    @property
    def cells(self) -> list[list[str]]:
        return [row.cells for row in self.rows]

    @property
    def names(self) -> list[str]:
        return self.header.names if self.header else []

    @property
    def body(self) -> list[Row]:
        """The rows of data that are not blank."""
        rows = self.rows[self.header.end if self.header else 0 :]
        return [row for row in rows if headers.filled(row.cells)]

    @property
    def lines_above(self) -> int:
        """How many lines the titles and the header take."""
        if not self.header:
            return 0
        last = self.rows[self.header.end - 1]
        return last.line - 1 + last.text.count("\n")

    @property
    def width(self) -> int:
        """The header's, or else that of most rows."""
        widths = collections.Counter(len(row.cells) for row in self.body)
        return len(self.names) or max(widths, key=lambda width: (widths[width], width), default=1)

    @property
    def even_rows(self) -> list[Row]:
        width = self.width
        return [row for row in self.body if len(row.cells) == width]

    @property
    def is_regular(self) -> bool:
        """Whether there are several columns, and most rows have just so many cells."""
        return self.width > 1 and len(self.even_rows) > _REGULAR_SHARE * len(self.body)

    @property
    def has_numbers(self) -> bool:
        rows = [row.cells for row in self.even_rows]
        return any(headers.holds_numbers(rows, k) for k in range(self.width))


def sniff(
    lines: Sequence[str],
    name: str,
    column: str | None = None,
    clues: Clues = USUAL_CLUES,
    is_segmented: bool = False,
) -> Layout:
    """The best reading of a file's first lines, which have lost their ends. It may have just one column."""
    sample = _sample(lines)
    hint = next(filter(None, map(SEPARATOR_HINT.fullmatch, sample[: headers.MAX_TITLE_ROWS])), None)
    sample = ["" if hint and line == hint.string else line for line in sample]
    suffix = _TABLE_FILE.fullmatch(name)
    usual = hint[1] if hint else "\t" if suffix and suffix[1].lower() != "csv" else ","

    def read_with(separator: str) -> Layout:
        rows = list(rows_of(sample, separator, is_segmented=is_segmented))
        cells = [row.cells for row in rows]
        header = headers.choose_header(cells, column, clues) if column else headers.guess_header(cells, clues)
        return Layout(separator, rows, header, bool(hint or suffix))

    present = [] if hint else [s for s in _SEPARATORS if any(s in line for line in sample)]
    layouts = map(read_with, dict.fromkeys([*present, usual]))
    return max(layouts, key=lambda layout: _merit(layout, column, usual))


def _sample(lines: Sequence[str]) -> list[str]:
    sample: list[str] = []
    size = 0
    for line in lines[:SAMPLE_LINES]:
        if size > _SAMPLE_CHARS and len(sample) > headers.MAX_TITLE_ROWS:
            break
        sample.append(line)
        size += len(line)
    return sample


def _merit(layout: Layout, column: str | None, usual: str) -> tuple[float, ...]:
    """A header with the wanted name counts most, then one with usual names, and then regular rows."""
    header, even_rows = layout.header, layout.even_rows
    is_named = bool(column and headers.matching_names(layout.names, column))
    has_names = bool(header and len(header.names) > 1 and (is_named or header.known))
    is_prose = layout.separator in _PUNCTUATION and not layout.has_numbers
    if not has_names and (is_prose or len(even_rows) <= len(layout.body) / 2 or layout.width == 1):
        return is_named, False, layout.separator == usual
    cells = [cell.strip() for row in even_rows for cell in row.cells]
    codes = sum(bool(headers.NUMBER.fullmatch(cell) or headers.IDENTIFIER.fullmatch(cell)) for cell in cells)
    return (
        is_named,
        True,
        has_names and layout.width,
        len(even_rows) / max(len(layout.body), 1),
        not any(row.has_bare_quotes for row in layout.rows),
        layout.separator == "\t",
        codes / max(len(cells), 1),
    )
