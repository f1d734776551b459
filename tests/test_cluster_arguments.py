"""What `segment_files` refuses before it starts Ray. The tests that run Ray are in cluster/."""

import os

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import spacy_cws
from spacy_cws.cluster import job


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.setattr(job, "_run", lambda *_: pytest.fail("Ray would have started"))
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
