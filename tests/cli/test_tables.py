import csv
import datetime
import gzip
import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

from spacy_cws.cli import main
from spacy_cws.files.tables.appearance import apparent_table
from spacy_cws.files.tables.opening import open_table
from spacy_cws.files.tables.table import NewColumn

TEXT, CUT, WORDS = "我们喜欢音乐", "我们 喜欢 音乐", ["我们", "喜欢", "音乐"]


@pytest.fixture
def run(capsysbinary, tmp_path, monkeypatch):
    """Runs a command on files, given as bytes or text. Returns its output and its messages."""
    monkeypatch.chdir(tmp_path)

    def call(command, status=0, **files):
        for name, data in files.items():
            Path(name.replace("_", ".")).write_bytes(data.encode() if isinstance(data, str) else data)
        assert main(command.split()) == status
        captured = capsysbinary.readouterr()
        return captured.out.decode(errors="replace"), captured.err.decode()

    return call


@pytest.mark.parametrize(
    "table, expected",
    [
        *((f"id{s}text\n007{s}T\n", f"id{s}text{s}words\n007{s}T{s}W\n") for s in ",;\t|"),
        ('\ufeffid,text\r\n"1","T"\r\n2,\r\n', '\ufeffid,text,words\r\n"1","T",W\r\n2,,\r\n'),
        ("id,text\r1,T", "id,text,words\r1,T,W\r"),
        ('text,a\n"T\r\nT","x\ry"\n', 'text,a,words\n"T\r\nT","x\ry",W W\n'),
        ('text,a\n"T,""T""",1\n', 'text,a,words\n"T,""T""",1,"W , "" W """\n'),
        ("a,text,b\n1,T\n\n2\n3,T,4,,\n", "a,text,b,words\n1,T,,W\n\n2,,,\n3,T,4,W\n"),
        ("报表,\n\nid, text\n1, T\n", "报表,\n\nid, text,words\n1, T,W\n"),
        ("sep=;\nid;text\n1,5;T\n", "sep=;\nid;text;words\n1,5;T;W\n"),
        ("text\nT\n\nT,T\n", 'text,words\nT,W\n,\n"T,T","W , W"\n'),
        ('id\ttext\n1\t"T\n2\tT"\n', 'id\ttext\twords\n1\t"T\t" W\n2\tT"\tW "\n'),
        ('id\ttext\n1\t"T\nT"\n', 'id\ttext\twords\n1\t"T\nT"\tW W\n'),
        ('"a\nb",text\n1,12.50\n', '"a\nb",text,words\n1,12.50,12.50\n'),
        ("id,text\n", "id,text,words\n"),
        # Titles, and headers of two rows or in another case.
        *(
            (f"{top}id,text\n1,T\n", f"{top}id,text,words\n1,T,W\n")
            for top in ["text\n", "text,\n\n", "报表,三月\n", "导出,2024-01-01\n单位,甲\n", "# a, b, text\n"]
        ),
        ("报表\ntext\nT\n", "报表\ntext,words\nT,W\n"),
        ("text\n\ntext\nT\n", "text\n\ntext,words\nT,W\n"),
        ("id,评论,\n,标题,text\n1,好,T\n", "id,评论,\n,标题,text,words\n1,好,T,W\n"),
        ("id,text\n编号,内容\n1,T\n", "id,text,words\n编号,内容,\n1,T,W\n"),
        ("id,teXt\u200b\n1,T\n", "id,teXt\u200b,words\n1,T,W\n"),
        ("teXt,text\n1,T\n", "teXt,text,words\n1,T,W\n"),
        ("a,text\n1,T\nb,text\n", "a,text,words\n1,T,W\nb,text,text\n"),
        # Spaces, and line breaks with tabs.
        ('text\nT, "a", b\n', 'text,words\n"T, ""a"", b","W , "" a "" , b"\n'),
        ('text,a\n T,"x",,\n', "text,a,words\n T,x,W\n"),
        ('id\ttext\n1\t"T\n\tT"\n', 'id\ttext\twords\n1\t"T\n\tT"\tW W\n'),
        ('id\ttext\n1\t"T\nT\tT"\n', 'id\ttext\twords\n1\t"T\nT\tT"\tW W W\n'),
        ('text\tn\n"T\tT\nT"\t1\n', 'text\tn\twords\n"T\tT\nT"\t1\tW W W\n'),
        (
            'id\ttext\n1\t"T\nT"\n2\t"T\n3\tT"\n',
            'id\ttext\twords\n1\t"T\nT"\tW W\n2\t"T\n3\tT"\tW 3 W\n',
        ),
        (
            'id\ttext\n1\t"T\n2\tT"\n3\t"T""T"\n',
            'id\ttext\twords\n1\t"T\n2\tT"\tW 2 W\n3\t"T""T"\tW " W\n',
        ),
        # No cell of words is a formula.
        *((f"id,text\n1, {sign}T\n", f"id,text,words\n1, {sign}T, {sign} W\n") for sign in "=+-"),
        ('// note\n{"text": "T"}\n', '// note\n{"text": "T", "words": L}\n'),
        (
            '{"n":1e400,"m":12345678901234567890.10,"text":"T"}\r\n\n{"text": null }\n{}\n{"text":1.50}',
            '{"n":1e400,"m":12345678901234567890.10,"text":"T", "words": L}\r\n\n'
            '{"text": null, "words": null }\n{"words": null}\n{"text":1.50, "words": ["1.50"]}\n',
        ),
        ('\ufeff{"text": ""}\n', '{"text": "", "words": []}\n'),
        ('[\n {\n  "text": "T"\n }\n]\n', '[\n {\n  "text": "T", "words": L\n }\n]\n'),
    ],
)
def test_a_table_is_unchanged_but_for_its_new_column(run, table, expected):
    expected = (
        expected.replace("T", TEXT).replace("W", CUT).replace("L", json.dumps(WORDS, ensure_ascii=False))
    )
    assert run("segment t --column text", t=table.replace("T", TEXT)) == (expected, "")


@given(
    st.lists(st.lists(st.text('甲a ,;\t"\r\n', max_size=5), min_size=2, max_size=2), max_size=5),
    st.sampled_from(",;|"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_what_the_csv_module_writes_it_reads_back(rows, separator, quoting):
    written, output = io.StringIO(), io.BytesIO()
    csv.writer(written, delimiter=separator, quoting=quoting).writerows([["text", "b"], *rows])
    with open_table(io.BytesIO(written.getvalue().encode()), "text", "utf-8") as table:
        table.write(output, NewColumn("words", lambda texts: list(map(str.split, texts)), " ".join, None), [])
    found = list(csv.reader(io.StringIO(output.getvalue().decode(), newline=""), delimiter=separator))
    assert found[1:] == [[*row, " ".join(row[0].split())] for row in rows]


@pytest.mark.parametrize(
    "column, table, expected",
    [
        *((column, "1,T\n2,T\n", "1,T,W\n2,T,W\n") for column in ("2", "B", "b")),
        ("1", "T,1\nT,2\n", "T,1,W\nT,2,W\n"),
        ("B", "A,T\nB,T\n", "A,T,W\nB,T,W\n"),
        ("1", "T，T\nT，T\n", "T，T,W ， W\nT，T,W ， W\n"),
        ("2", "序,话\n1,T\n", "序,话,words\n1,T,W\n"),
        ("2", "text,text\n好,T\n", "text,text,words\n好,T,W\n"),
        ("A", "Q,A\n好,T\n", "Q,A,words\n好,T,W\n"),
        ("1", "0,1\n好,T\n", "0,1,words\n好,T,W\n"),
    ],
)
def test_a_number_or_a_letter_names_a_column_unless_the_header_has_it(run, column, table, expected):
    out, _ = run(f"segment t --column {column}", t=table.replace("T", TEXT))
    assert out == expected.replace("T", TEXT).replace("W", CUT)


@pytest.mark.parametrize("source", ["t", "-"])
def test_a_late_gbk_character_earns_the_mark_too(run, monkeypatch, source):
    table = ("id,text\n" + f"1,{'a' * 1000}\n" * 600 + f"2,{TEXT}\n").encode("gbk")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(table)))
    out, _ = run(f"segment {source} --column text", t=table)
    assert out.startswith("\ufeffid,text,words\n") and out.endswith(f"{CUT}\n")


@pytest.mark.parametrize("encoding", ["gbk", "utf-16"])
def test_other_encodings_become_utf8_that_excel_reads(run, encoding):
    table = gzip.compress(f"编号,评论\n1,{TEXT}\n".encode(encoding))
    run("segment t --column 评论 --output-column 分词 -o out.csv.gz", t=table)
    assert (
        gzip.decompress(Path("out.csv.gz").read_bytes()).decode() == f"\ufeff编号,评论,分词\n1,{TEXT},{CUT}\n"
    )


def test_several_files_become_one_table(run):
    out, _ = run("segment a b --column text --search", a="id,text\n1,科学院", b=f"id;text\n2,5;{TEXT}\n")
    assert out == f'id,text,words\n1,科学院,科学 科学院 学院\n"2,5",{TEXT},{CUT}\n'


@pytest.mark.parametrize(
    "arguments, table, cause",
    [
        ("", "id,body\n1,text\n", "no column 'text'.*'id', 'body'"),
        ("", '{"body": "好"}\n', "no column 'text'.*'body'"),
        ("", "text\nid,body\n1,好\n", "no column 'text'.*'id', 'body'"),
        ("", "kind,body\ntext,好\nimage,坏\n", "no column 'text'.*'kind', 'body'"),
        ("", "", "empty"),
        ("", "text,text\n", "2 columns named"),
        ("", "text,words\n", "--output-column"),
        ("", '{"text": "好"}\n{"words": 1}\n', "line 2 already.*--output-column"),
        ("", "id,text\n1,好,坏\n", "line 2: 3 cells"),
        ("", 'id,text\n1,"好\n2,坏\n', "line 2: a quoted cell"),
        ("", '{"text": "好"}\n{"text": \n', "line 2: not valid JSON"),
        ("", '{"text": ["好"]}\n', "holds a list"),
        ("", b"PAR1\x15 cut short", "as Parquet"),
        ("", b"PK\x03\x04xl/workbook", "as an Excel workbook"),
        ("", b"\xd0\xcf\x11\xe0", r"\.xls"),
        ("other", "id,text\n", "other columns"),
        ("other", '{"text": "好"}\n', "cannot become one"),
        ("--format json", "text\n", "--format"),
        ("-o out.xlsx", "text\n", "ends in .csv"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(run, arguments, table, cause):
    _, message = run(f"segment t --column text -o out {arguments}", 1, t=table, other="text,x\n")
    assert re.search(cause, message) and not list(Path().glob("out*"))


def test_parquet_keeps_types_and_nulls(run):
    texts = pa.array([TEXT, None, ""]).dictionary_encode()
    table = pa.table({"id": pa.array([2**63, None, 1], pa.uint64()), "text": texts}, metadata={"k": "v"})
    pq.write_table(table, "t.parquet")
    run(
        "segment t.parquet t.gz --column text -o o.parquet",
        t_gz=gzip.compress(Path("t.parquet").read_bytes()),
    )
    found = pq.read_table("o.parquet")
    assert found["words"].to_pylist() == [WORDS, None, []] * 2 and found.schema.metadata[b"k"] == b"v"
    assert found.drop_columns("words").equals(pa.concat_tables([table, table]))
    assert "--column" in run("segment t.parquet", 1)[1]


@pytest.mark.parametrize("store_schema", [False, True])
def test_parquet_keeps_sparks_far_dates(run, store_schema):
    dates = [datetime.datetime(9999, 12, 31), datetime.datetime(1, 1, 1, microsecond=1), None]
    table = pa.table({"until": dates, "all": [dates] * 3, "Text": [TEXT] * 3})
    pq.write_table(table, "t.parquet", use_deprecated_int96_timestamps=True, store_schema=store_schema)
    run("segment t.parquet --column text -o o.parquet")
    assert pq.read_table("o.parquet").to_pydict() == table.to_pydict() | {"words": [WORDS] * 3}


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_words_in_a_workbook_can_be_seen_and_sorted_with_their_rows(run):
    book = workbook([["text"], ["n", "text"], [1, TEXT]])
    book.active.merge_cells("A1:H1")
    book.active.merge_cells("B3:C3")
    book.active.column_dimensions.group("C", "F", hidden=True)
    book.active.auto_filter.ref = "A2:B3"
    second = book.create_sheet("more")
    second.append(["n", "Text"])
    second.append([1, TEXT])
    second.add_table(Table(displayName="reviews", ref="A1:B2"))
    book.save("t.xlsx")
    run("segment t.xlsx --column text -o o.xlsx")
    first, second = openpyxl.load_workbook("o.xlsx")
    assert (first["D2"].value, first["D3"].value, first.auto_filter.ref) == ("words", CUT, "A2:D3")
    hidden = [(found.min, found.max) for found in first.column_dimensions.values() if found.hidden]
    assert hidden == [(3, 3), (5, 6)]
    assert "$A$2:$D$3" in zipfile.ZipFile("o.xlsx").read("xl/workbook.xml").decode()
    table = second.tables["reviews"]
    assert (table.ref, table.autoFilter.ref, table.column_names) == ("A1:C2", "A1:C2", ["n", "Text", "words"])


def test_a_workbook_without_a_header_and_a_cell_that_is_too_long(run):
    workbook([[1, TEXT], [], [2, TEXT]]).save("t.xlsx")
    run("segment t.xlsx --column B -o o.xlsx")
    assert [cell.value for cell in openpyxl.load_workbook("o.xlsx").active["C"]] == [CUT, None, CUT]
    workbook([["text"], ["😀" * 11_000]]).save("t.xlsx")
    assert "row 2: the new cell would take more" in run("segment t.xlsx --column text -o o.xlsx", 1)[1]


def test_a_workbook_keeps_all_else_and_its_words_stay_text(run):
    book = openpyxl.Workbook()
    for row in [["报表"], ["text", "n"], [TEXT, "=1+1"], [None, 2], ["=好<", 3], [12.5], ["好_x000D_\n坏"]]:
        book.active.append(row)
    book.active["C3"].font = book.active["E3"].font = book.active["B2"].font = Font(bold=True)
    chart = BarChart()
    chart.add_data(Reference(book.active, 2, 4, 2, 5))
    book.active.add_chart(chart)
    book.create_sheet("notes").append(["说明"])
    second = book.create_sheet("more")
    second["B1"], second["B2"] = "text", TEXT
    book.save("t.xlsx")
    _, messages = run("segment t.xlsx --column text -o o.xlsx")
    assert "'notes'" in messages and "row 5: a formula has no stored result" in messages
    found = openpyxl.load_workbook("o.xlsx")
    assert [cell.value for cell in found.active["C"]] == [None, "words", CUT, None, "= 好 <", "12.5", "好 坏"]
    assert found.active["C5"].data_type == "s" and found.active["B3"].value == "=1+1"
    assert found.active["C2"].font.bold
    assert list(openpyxl.load_workbook("o.xlsx", read_only=True)["more"].values)[1] == (None, TEXT, CUT)
    before, after = zipfile.ZipFile("t.xlsx"), zipfile.ZipFile("o.xlsx")
    changed = [part for part in before.namelist() if before.read(part) != after.read(part)]
    assert changed == ["xl/worksheets/sheet1.xml", "xl/worksheets/sheet3.xml"]
    assert "--column" in run("segment t.xlsx", 1)[1]


def test_new_words_come_from_the_column_alone(run, assets, monkeypatch):
    lines = (assets / "sample_raw.txt").read_text("utf-8").splitlines()
    table = "".join(json.dumps({"text": line}) + "\n" for line in lines)
    run("discover t --column text -o new.txt", t=table, raw="\n".join(lines))
    assert Path("new.txt").read_text("utf-8") == run("discover raw")[0] != ""
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(table.encode())))
    records = map(json.loads, run("segment --column text --new-words")[0].splitlines())
    assert [" ".join(record["words"]) for record in records] == run("segment raw --new-words")[0].splitlines()


def test_rows_stream_through_a_pipe():
    command = [sys.executable, "-m", "spacy_cws", "segment", "--column", "text"]
    with subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(f"id,text\n1,{TEXT}\n".encode())
        assert process.stdout.readline() == b"id,text,words\n"
        assert process.stdout.readline().decode() == f"1,{TEXT},{CUT}\n"


@pytest.mark.parametrize("command", ["segment", "discover"])
def test_a_table_without_the_option_gets_a_warning(run, command):
    assert "--column" in run(f"{command} t", t=f"id,text\n1,{TEXT}\n")[1]


@pytest.mark.parametrize(
    "text, kind",
    [
        ('{"id": 1}', "JSON"),
        ('[\n{\n"a": 1', "JSON"),
        ("uid;msg\nu1;很好", "CSV"),
        ('报表\n用户,评论\n张三,"好,很好"', "CSV"),
        ("1\t很好\n0\t不好\n1\t还行", "TSV"),
        ("床前明月光,疑是地上霜\n举头望明月,低头思故乡\n白日依山尽,黄河入海流", None),
        ("Hello, world\n你好,世界", None),
        ("收入1,200元\n支出3,400元\n结余5,000元", None),
        ("\t第一段\n\t第二段\n\t第三段\n\t第四段\n\t第五段\n\t第六段", None),
        ("{你好}\n[微笑]", None),
        ('他说,"好\n是的', None),
    ],
)
def test_what_looks_like_a_table(text, kind):
    assert apparent_table(text.split("\n"), "in.txt") == kind


def test_conllu_escapes_every_space_as_universal_dependencies_does(run):
    out, _ = run("segment t --format conllu", t="我们\u3000喜欢 \t音乐\u2028好")
    assert re.findall("SpacesAfter=(.*)", out) == [r"\u3000", r"\s\t", r"\u2028"]
