import contextlib
import gzip
import os
import signal
import subprocess
import sys

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import fs

import spacy_cws
from spacy_cws.cluster import file_systems, job
from spacy_cws.errors import InputError

pytestmark = pytest.mark.usefixtures("cluster")

LINES = ["我们喜欢音乐", "", "今天\x0c下雨，他们在北京的图书馆里看书。", " 明天 去上海"]
N_FILES, N_ROWS = 12, 500


@pytest.fixture
def parquet(tmp_path):
    (tmp_path / "in").mkdir()
    for k in range(N_FILES):
        ids = range(k * N_ROWS, (k + 1) * N_ROWS)
        texts = [None if i % 7 == 0 else f"第{i}号：{LINES[i % 4]}" for i in ids]
        pq.write_table(pa.table({"id": ids, "text": texts}), tmp_path / "in" / f"{k}.parquet", 200)
    (tmp_path / "in" / "_SUCCESS").touch()
    return tmp_path / "in"


def assert_complete(output, source, segmenter):
    rows = pq.read_table(output).sort_by("id").to_pydict()
    words = rows.pop("words")
    assert rows == pq.read_table(source).sort_by("id").to_pydict()
    assert words == [None if text is None else segmenter.cut(text) for text in rows["text"]]


def test_parquet(parquet, tmp_path):
    settings = {"model": "gsd", "user_dict": ["喜欢音乐"]}
    inputs = [parquet.as_uri(), parquet / "0.parquet"]  # a file named twice is read once
    assert spacy_cws.segment_files(inputs, tmp_path / "out", **settings) == N_FILES * N_ROWS
    assert_complete(tmp_path / "out", parquet, spacy_cws.load(**settings))


def test_partition_folders_become_columns(tmp_path):
    table = pa.table({"text": LINES, "site": ["a/b", "a/b", "c", "c"]})
    pq.write_to_dataset(table, tmp_path / "in", ["site"])
    spacy_cws.segment_files(tmp_path / "in", tmp_path / "out")
    assert pq.read_table(tmp_path / "out").drop("words").sort_by("text").equals(table.sort_by("text"))


def test_text_in_any_encoding(tmp_path):
    files = {
        "a.txt": "\r\n".join(LINES).encode("gbk"),
        "b.gz": gzip.compress("\n".join(LINES * 20000).encode("utf-8-sig")),
        "c": "\n".join(LINES).encode("utf-16"),
        "empty.txt": b"",
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    spacy_cws.segment_files([tmp_path / name for name in files], tmp_path / "out")
    rows = pq.read_table(tmp_path / "out").sort_by([("file", "ascending"), ("line", "ascending")]).to_pydict()
    assert rows["text"] == LINES * 20002 and rows["words"] == spacy_cws.load().cut_batch(LINES) * 20002
    assert rows["line"] == [1, 2, 3, 4, *range(1, 80001), 1, 2, 3, 4]
    assert rows["file"][0] == str(tmp_path / "a.txt")
    assert spacy_cws.segment_files(tmp_path / "empty.txt", tmp_path / "none") == 0
    assert pq.read_table(tmp_path / "none").column_names == ["file", "line", "text", "words"]


@pytest.mark.parametrize("moment", ["segmenting", "writing"])
def test_a_worker_dies_midway(parquet, tmp_path, monkeypatch, moment):
    """The worker that meets the middle row kills itself, once."""
    add_words, death, loads = job._add_words, tmp_path / "death", tmp_path / "loads"
    loads.mkdir()

    def die_once():
        death.write_text(str(os.getpid()))
        os.kill(os.getpid(), signal.SIGKILL)

    def fragile(table, shipped):
        import pyarrow.dataset

        write = pyarrow.dataset.write_dataset

        def write_half(*args, base_dir, basename_template, **options):
            write(*args, base_dir=base_dir, basename_template=basename_template, **options)
            os.truncate(os.path.join(base_dir, basename_template.format(i=0)), 100)
            die_once()

        is_doomed = N_FILES * N_ROWS // 2 in table["id"].to_pylist() and not death.exists()
        if is_doomed and moment == "segmenting":
            die_once()
        elif is_doomed:
            pyarrow.dataset.write_dataset = write_half
        from spacy_cws.cluster.job import _fetched

        before = _fetched.cache_info().misses
        result = add_words(table, shipped)
        with open(loads / str(os.getpid()), "a") as log:
            log.write(str(_fetched.cache_info().misses - before))
        return result

    monkeypatch.setattr(job, "_add_words", fragile)
    assert spacy_cws.segment_files(parquet, tmp_path / "out") == N_FILES * N_ROWS
    assert death.read_text() != str(os.getpid())
    assert_complete(tmp_path / "out", parquet, spacy_cws.load())
    logs = [path.read_text() for path in loads.iterdir()]
    assert all(log.count("1") == 1 for log in logs) and any("0" in log for log in logs)


def test_a_failure_names_its_cause_and_leaves_nothing(parquet, tmp_path):
    (tmp_path / "bad.txt").write_bytes("我们喜欢音乐\n".encode() * 50000 + b"\xff\xfe\n")
    with pytest.raises(InputError, match=r"^\S*bad.txt, line 50001"):
        spacy_cws.segment_files(tmp_path / "bad.txt", tmp_path / "out")
    pq.write_table(pa.table({"id": [1], "body": ["我们"]}), parquet / "9.parquet")
    with pytest.raises(InputError, match="9.parquet has other columns"):
        spacy_cws.segment_files(parquet, tmp_path / "out")
    (parquet / "9.parquet").write_bytes(b"PAR1 cut short")
    with pytest.raises(spacy_cws.CWSError, match="9.parquet"):
        spacy_cws.segment_files(parquet, tmp_path / "out")
    assert sorted(os.listdir(tmp_path)) == ["bad.txt", "in"]


def test_a_store_that_cannot_rename(parquet, tmp_path, monkeypatch):
    store = fs.SubTreeFileSystem(str(tmp_path), fs.LocalFileSystem())
    monkeypatch.setattr(file_systems, "_resolve", lambda name: (store, name))
    spacy_cws.segment_files("in", "out")
    assert_complete(tmp_path / "out", parquet, spacy_cws.load())
    pq.write_table(pa.table({"id": [1], "text": [2]}), parquet / "9.parquet")
    with pytest.raises(spacy_cws.CWSError):
        spacy_cws.segment_files("in", "failed")
    assert not os.listdir(tmp_path / "failed")


def test_in_a_pipeline_of_ones_own(isolated):
    rows = isolated.data.from_arrow(pa.table({"text": LINES}))
    rows = rows.map_batches(spacy_cws.segment_column(), batch_format="pyarrow")
    assert [row["words"] for row in rows.take_all()] == spacy_cws.load().cut_batch(LINES)


def test_workers_that_cannot_see_the_output_fail(parquet, tmp_path, monkeypatch):
    monkeypatch.setattr(file_systems, "writing", lambda system, path: contextlib.nullcontext(path))
    with pytest.raises(spacy_cws.CWSError, match="Every node must see"):
        spacy_cws.segment_files(parquet, tmp_path / "elsewhere")


def shell(*arguments, **options):
    command = [sys.executable, "-m", "spacy_cws.cluster", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


@pytest.mark.parametrize("joins", [False, True])
def test_from_a_shell(cluster, parquet, tmp_path, joins):
    done = shell("in", "-o", "out", *(["--address", cluster] if joins else ["--workers", "1"]), cwd=tmp_path)
    assert done.returncode == 0 and "Wrote 6,000 rows" in done.stderr and not done.stdout, done.stderr
    assert_complete(tmp_path / "out", parquet, spacy_cws.load())


def test_errors_from_a_shell(parquet, tmp_path):
    done = shell(parquet, "-o", tmp_path / "out", "--address", "127.0.0.1:1")
    assert done.returncode == 1 and "No Ray cluster answers" in done.stderr
    (tmp_path / "bad.txt").write_bytes("我们喜欢音乐\n".encode() * 50000 + b"\xff\xfe\n")
    done = shell(tmp_path / "bad.txt", "-o", tmp_path / "out", "--workers", "1")
    assert done.returncode == 1 and "line 50001" in done.stderr and "Traceback" not in done.stderr, (
        done.stderr
    )
    assert sorted(os.listdir(tmp_path)) == ["bad.txt", "in"]
