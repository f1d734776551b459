"""Whether lines that were given as plain text look like a table."""

import re

from spacy_cws.files.delimited import SEPARATOR_HINT, rows_of

_LINES_LOOKED_AT = 60
_TITLE_ROWS = 4
_JSON_OBJECT = re.compile(r'\s*(?:\[\s*)?\{\s*"(?:[^"\\]|\\.)*"\s*:')
_TABLE_FILE = re.compile(r"(?i).*\.(?:csv|tsv)(?:\.gz)?")
_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]{0,39}|")
_NUMBER = re.compile(r"\s*[-+]?[0-9][-0-9.:/ ]*")
_SHORT_NAME = re.compile(r"[^。！？!?，]{0,30}")
_USUAL_NAME = re.compile(
    r"(?i)id|text|content|sentence|review|comment|title|label|body"
    r"|编号|序号|文本|内容|正文|句子|标题|标签|评论|评价|(?:评论|评价|文本)内容|編號|序號|內容|標題|評論"
)


def apparent_table(lines: list[str], name: str) -> str | None:
    """The kind of table, judged by the first lines of a file. Prose with commas in it is none."""
    lines = [line[:20_000] for line in lines[:_LINES_LOOKED_AT] if line.strip()]
    if not lines:
        return None
    if _JSON_OBJECT.match("".join(lines[:3])):
        return "JSON"
    if SEPARATOR_HINT.fullmatch(lines[0]):
        return "CSV"
    is_named_so = bool(_TABLE_FILE.fullmatch(name))
    for separator in "\t,;|":
        rows = [row.cells for row in rows_of(lines, separator)]
        if is_named_so and (len(rows[0]) > 1 or _USUAL_NAME.fullmatch(rows[0][0].strip())):
            return "TSV" if ".tsv" in name.lower() else "CSV"
        start = next((k for k, row in enumerate(rows[:_TITLE_ROWS]) if sum(map(bool, row)) > 1), None)
        if start is not None and _is_grid(rows[start], rows[start + 1 :], separator):
            return "TSV" if separator == "\t" else "CSV"
    return None


def _is_grid(first: list[str], others: list[list[str]], separator: str) -> bool:
    body = [row for row in others if len(row) == len(first)]
    is_short = all(map(_SHORT_NAME.fullmatch, first))
    usual_names = sum(bool(_USUAL_NAME.fullmatch(cell.strip())) for cell in first) if is_short else 0
    if usual_names >= 2:
        return True
    if not body or len(body) < 0.7 * len(others):
        return False
    if usual_names or all(map(_IDENTIFIER.fullmatch, first)) and not "".join(body[0]).isascii():
        return True
    # A number beside a text in every row, such as an id or a label. A header has no number there.
    for index, column in enumerate(zip(*body, strict=True)):
        if all(map(_NUMBER.fullmatch, column)):
            has_header = is_short and not _NUMBER.fullmatch(first[index])
            return len(body) >= 2 or has_header and separator == "\t"
    return separator == "\t" and len(body) >= 4 and all(row[0].strip() for row in body)
