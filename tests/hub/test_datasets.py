import io
import json
import re
from importlib.metadata import version

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import spacy_cws

CONFIGS = b"""---
configs:
- config_name: news
  data_files: news.jsonl
- config_name: 2024.zh
  data_files: wiki.jsonl
---
"""


def parquet(**columns):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file)
    return file.getvalue()


def jsonl(sentences):
    return "".join(json.dumps({"words": words}) + "\n" for words in sentences).encode()


@pytest.fixture
def read(user, repo):
    def read(suffix="", name=repo):
        code = f"from spacy_cws.corpora.reading import read_corpus\nresult = read_corpus('hf://datasets/{name}{suffix}')"
        answer = user.python(code)
        return answer.error or answer.result

    return read


def test_train_and_evaluate(user, hub, sentences, repo, tmp_path):
    splits = {"train": sentences * 5, "validation": sentences[:2], "test": sentences[2:]}
    files = {
        f"data/{name}-00000-of-00001.parquet": parquet(
            tokens=rows, coarse=[["".join(r[:2]), *r[2:]] for r in rows]
        )
        for name, rows in splits.items()
    }
    hub.add(f"datasets/{repo}", files)
    address, model = f"hf://datasets/{repo}", tmp_path / "model"
    answer = user.cli("train", address, "--dev", address, "--output", model)
    assert answer.result == 0, answer.err
    info = spacy_cws.load(model).info
    assert info["training"]["sentences"] == 30 and address in info["credits"]

    def scores(gold, *options):
        return json.loads(user.cli("evaluate", gold, "--model", model, "--json", *options).out)

    def expected(rows):
        return spacy_cws.evaluate(spacy_cws.load(model), rows)["f"]

    coarse = {name: [["".join(r[:2]), *r[2:]] for r in rows] for name, rows in splits.items()}
    assert scores(address)["f"] == 1
    assert scores(address, "--column", "coarse")["f"] == expected(coarse["test"]) < 1
    by_options = scores(address, "--column", "coarse", "--split", "validation")["f"]
    assert (
        by_options
        == scores(f"{address}?split=validation&column=coarse")["f"]
        == expected(coarse["validation"])
    )
    assert by_options != expected(coarse["test"])
    assert "among: train, validation, test" in user.cli("evaluate", address, "--split", "dev").err
    assert "among: tokens, coarse" in user.cli("train", address, "--column", "x", "-o", tmp_path / "new").err


def test_revisions_stay_apart_offline(hub, read, sentences, repo):
    remote = hub.add(f"datasets/{repo}", {"train.jsonl": jsonl(sentences[:1])})
    remote.refs["v1"] = remote.refs["v2"] = remote.refs["main"]
    remote.commit({"train.jsonl": jsonl(sentences[1:])})
    for _ in "online", "offline":
        assert (read("@v1"), read()) == (sentences[:1], sentences[1:])
        assert read("@v1/train.jsonl") == sentences[:1]
        hub.faults["/"] = "drop"
    assert re.match("HubError: Cannot reach.*'v2' is not in the cache.*mirror", read("@v2"))


def test_a_failed_download_leaves_the_earlier_file_usable(hub, read, sentences, repo):
    remote = hub.add(f"datasets/{repo}", {"train.jsonl": jsonl(sentences[:1])})
    assert read("/train.jsonl") == sentences[:1]
    remote.commit({"train.jsonl": jsonl(sentences[1:])})
    hub.faults["GET.*resolve"] = 400
    assert read("/train.jsonl").startswith("HubError")
    hub.faults["/"] = "drop"
    assert read("/train.jsonl") == sentences[:1]


def test_configurations(hub, read, sentences, repo):
    files = {"README.md": CONFIGS, "news.jsonl": jsonl(sentences[:1]), "wiki.jsonl": jsonl(sentences[1:])}
    hub.add(f"datasets/{repo}", files)
    assert (read("/news"), read("/2024.zh")) == (sentences[:1], sentences[1:])
    assert re.match("InputError.*several configurations.*news, 2024.zh", read())
    assert re.match("InputError.*no configuration or file 'novels'.*news, 2024.zh", read("/novels"))


def test_single_files_in_any_format_and_encoding(hub, read, sentences, repo):
    files = {
        "gbk/corpus.seg": "\r\n".join(map(" ".join, sentences)).encode("gbk"),
        "tagged.bmes": "我 B\n们 E\n来 S\n".encode(),
        "other/rows.parquet": parquet(words=sentences),
    }
    hub.add(f"datasets/{repo}", files)
    assert read("/gbk/corpus.seg") == read("/other/rows.parquet") == sentences
    assert read("/tagged.bmes") == [["我们", "来"]]
    assert re.match("HubError.*no such file", read("/gbk/missing.seg"))


@pytest.mark.skipif(
    int(version("datasets").split(".")[0]) < 5, reason="datasets 4.1 takes no hf:// address for a name"
)
def test_text_with_a_mark_beside_a_local_folder_of_the_same_name(hub, read, home, repo):
    hub.add(f"datasets/{repo}", {"train.txt": "我们 喜欢 音乐\n".encode("utf-8-sig")})
    (home / repo).mkdir(parents=True)
    (home / repo / "train.txt").write_text("本地 文件\n", "utf-8")
    assert read() == [["我们", "喜欢", "音乐"]]


def test_errors(hub, read, sentences, repo):
    hub.add(f"datasets/{repo}", {"train.conllu": b"# text"})
    hub.add("datasets/someone/gated", {"train.jsonl": jsonl(sentences)}, gated=True)
    hub.add("datasets/someone/broken", {"train.parquet": b"not Parquet"})
    assert re.match("HubError.*has no data set someone/missing", read(name="someone/missing"))
    assert re.match("HubError.*has no revision 'v9'", read("@v9"))
    assert re.match("HubError.*is gated", read(name="someone/gated"))
    assert re.match("HubError: Cannot load the data set someone/broken", read(name="someone/broken"))
    assert re.match(f"HubError.*write hf://datasets/{repo}/FILE", read())
