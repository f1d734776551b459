import csv
import gzip
import io
import json

import openpyxl
import pyarrow.parquet as pq
import pytest
from openpyxl.utils.escape import unescape

from spacy_cws.errors import InputError
from spacy_cws.files import excel, results
from spacy_cws.files.formats import compressed_as_named, format_of
from spacy_cws.files.own_results import is_result

COLUMNS = {"word": str, "count": int, "documents": int}
WORDS = ["熊猫", "=1+1", "@me", "-5", "#N/A", '一,"二"\n三', "\x01_x0041_", "007", "\u2028"]
ROWS = [(word, 9, 1) for word in WORDS]


def written(name, rows=ROWS):
    file = io.BytesIO()
    with compressed_as_named(file, name) as output:
        results.write_results(output, format_of(name), COLUMNS, iter(rows))
    return file.getvalue()


@pytest.mark.parametrize(("name", "separator"), [("a.CSV", ","), ("a.tsv", "\t")])
def test_excel_reads_delimited_text_as_text(name, separator):
    header, *rows = csv.reader(io.StringIO(written(name).decode(), newline=""), delimiter=separator)
    assert header == ["\ufeffword", "count", "documents"]
    assert [row[0] for row in rows] == ["熊猫", " =1+1", " @me", " -5", *WORDS[4:]]


def test_a_workbook_has_no_formula():
    cells = list(openpyxl.load_workbook(io.BytesIO(written("a.xlsx"))).active.iter_rows(min_row=2))
    assert [(unescape(word.value), count.value, documents.value) for word, count, documents in cells] == ROWS
    assert {row[0].data_type for row in cells} == {"s"}


def test_records():
    records = [dict(zip(COLUMNS, row, strict=True)) for row in ROWS]
    assert list(map(json.loads, gzip.decompress(written("a.jsonl.gz")).decode().splitlines())) == records
    assert (
        json.loads(written("a.json"))
        == pq.read_table(io.BytesIO(written("a.parquet"))).to_pylist()
        == records
    )


@pytest.mark.parametrize("name", ["a.txt", "a.csv", "a.jsonl", "a.json", "a.xlsx", "a.parquet"])
def test_no_rows_and_lone_surrogates(name):
    assert written(name, []) != written(name, [("\ud800", 1, 1)])


def test_results_are_told_from_users_tables():
    assert all(is_result(written(name)) for name in ("a.csv", "a.tsv", "a.jsonl", "a.json"))
    assert not is_result(b"id,word,text\r\n") and not is_result(b'{"text": "word"}\n')


def test_what_cannot_be_written(monkeypatch):
    with pytest.raises(InputError, match="too long for a cell"):
        written("a.xlsx", [("𠮷" * 17_000, 1, 1)])
    monkeypatch.setattr(excel, "MAX_ROWS", len(ROWS))
    with pytest.raises(InputError, match="at most 9 rows"):
        written("a.xlsx")
