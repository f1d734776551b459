import io

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from spacy_cws.corpora.word_lists.dictionary import read_word_list
from spacy_cws.errors import CWSWarning, InputError

pytestmark = pytest.mark.filterwarnings("error")

ENTRIES = [("雾棠镇人", 10, ""), ("很香甜", 5, "")]
ROWS = [["word", "count", "documents"], ["雾棠镇人", 10, 2], ["很香甜", 5, 1]]


def read(data):
    return list(read_word_list(io.BytesIO(data.encode() if isinstance(data, str) else data)))


def workbook(*sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("save", [workbook, as_csv])
@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [row[:2] for row in ROWS[1:]],
        [*ROWS, ["Total", 15, 3]],
        [*ROWS, [], ["合计：", "=SUM(B2:B3)"]],
        [["词表", "2024"], [], ROWS[0], ["词语", "词频", "次数"], *ROWS[1:]],
        [
            ["file", "word", "count", "note"],
            ["a.txt", "雾棠镇人\u200b", 10, "new"],
            ["a.txt", "很香甜", 5, "old"],
        ],
    ],
)
def test_a_sheet_of_counts(save, rows):
    assert read(save(rows)) == ENTRIES


def test_counts_with_points_and_names_with_labels():
    assert read("word;count\n桂花;1.200\n") == [("桂花", 1200, "")]
    assert read("郝静澜,PERSON\n方便,O\n") == [("郝静澜", None, "PERSON"), ("方便", None, "O")]
    with pytest.raises(InputError, match="no column of words"):
        read("count,documents\n10,2\n")


def test_parquet():
    file = io.BytesIO()
    pq.write_table(pa.Table.from_pylist([dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]), file)
    assert read(file.getvalue()) == ENTRIES


def test_total_is_a_word_unless_its_count_is_the_sum():
    assert read("雾棠镇人\t10\n很香甜\t5\n合计\t15\n") == ENTRIES
    assert read("雾棠镇人\t10\n很香甜\t5\n合计\t4\n") == [*ENTRIES, ("合计", 4, "")]


def test_invisible_characters_at_the_edges_are_dropped():
    assert read("\u200b雾棠镇人\u200b 10\n很香甜 5\u2060\n") == ENTRIES
    assert read("👨\u200d👩\n甲\u200b\t\n") == [("👨\u200d👩", None, ""), ("甲\u200b", None, "")]


def test_the_sheets_that_name_their_words_are_read():
    with pytest.warns(CWSWarning, match="not read: 'Sheet'"):
        assert read(workbook([["三月的词表"]], ROWS[:2], [], ROWS[::2])) == ENTRIES


def test_a_damaged_workbook_is_named():
    with pytest.raises(InputError, match="cannot be read as an Excel workbook"):
        read(workbook(ROWS)[:-100])
