"""Telling the files that a command wrote earlier from the user's own, in a folder that holds both."""

import csv
import json
import re
from typing import NamedTuple

from spacy_cws.errors import InputError
from spacy_cws.files.binary_kinds import is_parquet, is_workbook
from spacy_cws.files.formats import GENERATOR

# The columns of each command's table, joined by tabs. Any columns of groups come first.
_GROUP = r"(?:[^\t]*\t)"
_OWN_COLUMNS = re.compile(
    rf"{_GROUP}*word\t(?:label\t)?(?:category\t)?count\tdocuments"  # count
    r"|file\t(?:line\t|row\t)?word\tweight"  # keywords
    r"|term\tcount\tscore"  # terms
    r"|word\tcount\tprobability"  # discover
    r"|(?:file\t)?line\ttext\t(?:words|tags|label\tstart\tend)"  # segment, tag and entities
    rf"|(?P<vague>{_GROUP}+word\tweight|{_GROUP}+total_words(?:\t.*)?)"  # keywords --by, and count --wide
)
_OWN_PAGE = re.compile(
    f"<!DOCTYPE html>.*name=.generator. content=.{GENERATOR}|<(?:svg|\\?xml).*<!-- {GENERATOR} -->".encode(),
    re.S,
)
_BYTES_TO_THE_MARK = 400


class Result(NamedTuple):
    columns: list[str]
    is_certain: bool  # the file names us as its maker. Otherwise it only has the columns of one of our tables

    @property
    def is_vague(self) -> bool:
        """Whether it has only a name or two of ours, as a user's own table well may."""
        found = _OWN_COLUMNS.fullmatch("\t".join(self.columns))
        return not self.is_certain and bool(found and found["vague"])


def own_result(path: str, head: bytes) -> Result | None:
    """None if the file, which starts with `head`, is no result of a command."""
    if _OWN_PAGE.match(head[:_BYTES_TO_THE_MARK]):
        return Result([], is_certain=True)
    if is_parquet(head):
        found = _parquet_result(path)
    elif is_workbook(head):
        found = _workbook_result(path)
    else:
        found = Result(_text_columns(head), is_certain=False)
    return found if found and _OWN_COLUMNS.fullmatch("\t".join(found.columns)) else None


def is_result(head: bytes) -> bool:
    """Whether a file of CSV, TSV or JSON that starts so has the columns of one of the commands' tables."""
    return bool(_OWN_COLUMNS.fullmatch("\t".join(_text_columns(head))))


def _text_columns(head: bytes) -> list[str]:
    """Empty unless the file is laid out as our writers do it, or as Excel saves such a table again."""
    line = head.removeprefix(b"[\n").partition(b"\n")[0].decode("utf-8", "replace")
    try:
        if line.startswith('{"'):
            return list(json.loads(line.removesuffix(",")))
        header = [line.removeprefix("\ufeff")] if line.endswith("\r") else []
        return next(csv.reader(header, delimiter="\t" if "\t" in line else ","), [])
    except (ValueError, RecursionError, csv.Error):
        return []


def _parquet_result(path: str) -> Result | None:
    from spacy_cws.files.tables.parquet import open_parquet, reading_parquet

    try:
        with reading_parquet(path), open(path, "rb") as file:
            schema = open_parquet(file).schema_arrow
    except InputError:  # whoever reads the file will say what is wrong
        return None
    return Result(schema.names, (schema.metadata or {}).get(b"generator") == GENERATOR.encode())


def _workbook_result(path: str) -> Result | None:
    """Only a workbook that has just our sheet is opened. Any other would take long, and tell nothing."""
    import zipfile
    import zlib

    from spacy_cws.files.tables import new_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            with archive.open("xl/workbook.xml") as main:
                titles = re.findall(rb'<sheet [^>]*?name="([^"]*)', main.read(1 << 16))
            if titles != [new_workbook.SHEET_NAME.encode()]:
                return None
            with archive.open(new_workbook.PROPERTIES_PART) as properties:
                is_certain = new_workbook.APPLICATION.encode() in properties.read(1 << 16)
        from spacy_cws.files.tables.sheets import Workbook

        with open(path, "rb") as file:
            names = [name for sheet in Workbook(file, path).sheets for row in sheet.rows(1) for name in row]
    except (InputError, zipfile.BadZipFile, zlib.error, KeyError, OSError, EOFError, RuntimeError):
        return None
    return Result(names, is_certain)
