"""Whether lines that were given as plain text look like a table."""

import re

from spacy_cws.files.headers import IDENTIFIER, filled
from spacy_cws.files.layout import SEPARATOR_HINT, Layout, sniff

_LINES_LOOKED_AT = 60
_JSON_OBJECT = re.compile(r'\s*(?:\[\s*)?\{\s*"(?:[^"\\]|\\.)*"\s*:')


def apparent_table(lines: list[str], name: str) -> str | None:
    """The kind of table, judged by the first lines of a file. Prose with commas in it is none."""
    lines = [line[:20_000] for line in lines[:_LINES_LOOKED_AT] if line.strip()]
    if not lines:
        return None
    if _JSON_OBJECT.match("".join(lines[:3])):
        return "JSON"
    layout = sniff(lines, name)
    if SEPARATOR_HINT.fullmatch(lines[0]) or _is_grid(layout):
        return "TSV" if layout.separator == "\t" else "CSV"
    return None


def _is_grid(layout: Layout) -> bool:
    header, rows, has_tabs = layout.header, layout.even_rows, layout.separator == "\t"
    known = header.known if header else 0
    if known > 1 or layout.is_announced and (known or layout.width > 1):
        return True
    if not layout.is_regular:
        return False
    if header and len(filled(header.names)) > 1 and header.is_plain_to_see:
        has_identifiers = all(map(IDENTIFIER.fullmatch, filter(None, layout.rows[header.row].cells)))
        is_named = known or has_identifiers and not rows[0].text.isascii()
        if is_named or header.heads_numbers and (len(rows) > 1 or has_tabs):
            return True
    # A number beside a text in every row, such as an id or a label.
    if layout.has_numbers:
        return len(rows) > 2
    return has_tabs and len(rows) > 3 and all(row.cells[0].strip() for row in rows)
