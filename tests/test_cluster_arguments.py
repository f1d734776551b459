"""What `segment_files` refuses before it starts Ray. The tests that run Ray are in cluster/."""

import datetime
import os

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import spacy_cws
from spacy_cws.cluster import job, running
from spacy_cws.cluster.file_systems import find_inputs
from spacy_cws.cluster.readers import ParquetReader, Piece


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "run", lambda *_: pytest.fail("Ray would have started"))
    monkeypatch.setattr(job, "_has_ray", lambda: True)
    monkeypatch.chdir(tmp_path)
    pq.write_table(pa.table({"id": [1], "text": ["我们"]}), "rows.parquet")
    (tmp_path / "lines.txt").write_text("我们\n", "utf-8")
    (tmp_path / "short.parquet").write_bytes(b"PAR1")
    (tmp_path / "empty").mkdir()


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ("missing", {}, "no such file or folder"),
        ("empty", {}, "holds no files"),
        ([], {}, "no input files"),
        (None, {}, "Expected a path"),
        ("nonsense://place", {}, "Cannot open"),
        (["rows.parquet", "lines.txt"], {}, "files of one kind"),
        ("short.parquet", {}, "not a complete Parquet file"),
        ("rows.parquet", {"column": "body"}, "among: id, text"),
        ("rows.parquet", {"column": "id"}, "must hold strings"),
        ("rows.parquet", {"output_column": "id"}, "already"),
        ("lines.txt", {"column": "line"}, "another name"),
        ("lines.txt", {"encoding": "nonsense"}, "Unknown encoding"),
        ("lines.txt", {"job": "nonsense"}, "Unknown job"),
        ("lines.txt", {"universal": True}, "takes no argument 'universal'"),
        ("lines.txt", {"workers": 0}, "workers must be"),
        ("lines.txt", {"output": "."}, "not an empty folder"),
        ("lines.txt", {"output": "lines.txt"}, "not an empty folder"),
    ],
)
def test_refusals(inputs, settings, message):
    with pytest.raises(spacy_cws.CWSError, match=message):
        spacy_cws.segment_files(inputs, **({"output": "out"} | settings))
    assert not os.path.exists("out")


def test_without_ray(monkeypatch):
    monkeypatch.setattr(job, "_has_ray", lambda: False)
    with pytest.raises(spacy_cws.CWSError, match="pip install"):
        spacy_cws.segment_files("lines.txt", "out")


def test_only_partitions_below_the_input_become_columns_and_far_dates_stay(tmp_path):
    folder = tmp_path / "run=1" / "in"
    (folder / "year=2024").mkdir(parents=True)
    row = {"text": "我们", "until": datetime.datetime(9999, 12, 31)}
    file = folder / "year=2024" / "0.parquet"
    pq.write_table(pa.Table.from_pylist([row]), file, use_deprecated_int96_timestamps=True)
    for source, expected in (folder, row | {"year": "2024"}), (file, row):
        (table,) = ParquetReader(find_inputs(source)).read(Piece(file.as_posix(), 0))
        assert table.to_pylist() == [expected]
