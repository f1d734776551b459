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
from spacy_cws.cluster import file_systems, running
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
    rows = pq.read_table(output).to_pydict()
    words = rows.pop("words")
    assert rows == pq.read_table(source).to_pydict()
    assert words == [None if text is None else segmenter.cut(text) for text in rows["text"]]


def test_parquet(parquet, tmp_path):
    settings = {"model": "gsd", "user_dict": ["喜欢音乐"]}
    inputs = [parquet.as_uri(), parquet / "0.parquet"]  # a file named twice is read once
    assert spacy_cws.segment_files(inputs, tmp_path / "out", **settings) == N_FILES * N_ROWS
    assert_complete(tmp_path / "out", parquet, spacy_cws.load(**settings))


def test_one_large_file_is_dealt_out_in_order(tmp_path):
    (tmp_path / "big.txt").write_text("".join(f"第{k}个人喜欢音乐\n" for k in range(60_000)), "utf-8")
    assert spacy_cws.segment_files(tmp_path / "big.txt", tmp_path / "out") == 60_000
    assert len(os.listdir(tmp_path / "out")) > 1
    assert pq.read_table(tmp_path / "out")["line"].to_pylist() == list(range(1, 60_001))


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
    rows = pq.read_table(tmp_path / "out").to_pydict()
    assert rows["text"] == LINES * 20002 and rows["words"] == spacy_cws.load().cut_batch(LINES) * 20002
    assert rows["line"] == [1, 2, 3, 4, *range(1, 80001), 1, 2, 3, 4]
    assert rows["file"][0] == str(tmp_path / "a.txt")
    assert spacy_cws.segment_files(tmp_path / "empty.txt", tmp_path / "none") == 0
    assert pq.read_table(tmp_path / "none").column_names == ["file", "line", "text", "words"]


@pytest.mark.parametrize("moment", ["segmenting", "writing"])
def test_a_worker_dies_midway(parquet, tmp_path, monkeypatch, moment):
    """The worker that meets the sixth share kills itself, once."""
    do_share, death, loads = running._do_share, tmp_path / "death", tmp_path / "loads"
    loads.mkdir()

    def die_once():
        death.write_text(str(os.getpid()))
        os.kill(os.getpid(), signal.SIGKILL)

    def fragile(shipped, share, stem):
        from spacy_cws.cluster.running import _fetched

        is_doomed = stem.endswith("005") and not death.exists()
        if is_doomed and moment == "segmenting":
            die_once()
        before = _fetched.cache_info().misses
        result = do_share(shipped, share, stem)
        if is_doomed:
            os.truncate(f"{stem}-0.parquet", 100)
            die_once()
        with open(loads / str(os.getpid()), "a") as log:
            log.write(str(_fetched.cache_info().misses - before))
        return result

    monkeypatch.setattr(running, "_do_share", fragile)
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
    rows = isolated.data.from_arrow(pa.table({"id": range(len(LINES)), "text": LINES}))
    rows = rows.map_batches(spacy_cws.segment_column(), batch_format="pyarrow")
    found = rows.map_batches(spacy_cws.segment_column(output="again")).take_all()  # in a dict of arrays
    expected = list(enumerate(spacy_cws.load().cut_batch(LINES)))
    for column in "words", "again":
        assert [(row["id"], list(row[column])) for row in found] == expected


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


@pytest.mark.parametrize(
    "job, make, settings",
    [("tags", "tag_column", {"universal": True}), ("entities", "entity_column", {"names": {"音乐": "ART"}})],
)
def test_tags_and_entities(parquet, tmp_path, job, make, settings):
    spacy_cws.segment_files(parquet, tmp_path / "out", job=job, **settings)
    expected = getattr(spacy_cws, make)(**settings)(pq.read_table(parquet))
    assert pq.read_table(tmp_path / "out").to_pydict() == expected.to_pydict()


def test_counts_are_those_of_count_words(tmp_path):
    # The commonest spelling of all is the commonest in no file but the last.
    files = [["我们的音乐，音乐和音樂", None], ["音乐"], ["音樂，音樂", "喜歡音樂"]]
    for k, texts in enumerate(files):
        pq.write_table(pa.table({"text": texts}), tmp_path / f"{k}.parquet")
    inputs = sorted(tmp_path.glob("*.parquet"))
    n_rows = spacy_cws.segment_files(inputs, tmp_path / "out", job="counts")
    counts = spacy_cws.count_words(list(filter(None, sum(files, []))))
    found = [tuple(row.values()) for row in pq.read_table(tmp_path / "out").to_pylist()]
    assert found[0] == ("音樂", 7, 4) and n_rows == len(counts)
    assert set(found) == {(word, count, counts.documents[word]) for word, count in counts.items()}
