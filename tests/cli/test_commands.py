import json
import subprocess
import sys

import pytest

import spacy_cws
from spacy_cws.cli import main
from spacy_cws.corpora.reading import read_corpus

COMMAND = [sys.executable, "-m", "spacy_cws"]
LINES = ["我们喜欢音乐", "", "他 在科学院\t工作"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.txt").write_text("\r\n".join(LINES), "gbk", newline="")

    def call(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return call


def test_segment_streams_standard_input_and_ends_quietly_on_a_closed_pipe():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "segment"], bufsize=0, **pipes) as process:
        process.stdin.write("我们喜欢音乐\n".encode())
        assert process.stdout.readline().decode() == "我们 喜欢 音乐\n"
        process.stdout.close()
        process.stdin.write("再见\n".encode())
        process.stdin.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")


def test_the_formats(run, tmp_path):
    expected = spacy_cws.load().cut_batch(LINES)
    assert (
        run("segment", "in.txt", "--threads", 2, "in.txt").splitlines() == list(map(" ".join, expected)) * 2
    )
    records = run("segment", "in.txt", "--format", "jsonl", "--confidence", "--nbest", 2).splitlines()
    for record, words in zip(map(json.loads, records), expected, strict=True):
        assert [record["text"][a:b] for a, b in record["spans"]] == record["words"] == words
        assert record["nbest"][0]["words"] == words and len(record["confidence"]) == len(words)
    run("segment", "in.txt", "--format", "conllu", "-o", "out.conllu")
    assert read_corpus(tmp_path / "out.conllu") == [expected[0], expected[2]]
    assert "1\t我们\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n" in (tmp_path / "out.conllu").read_text("utf-8")
    assert "科学 科学院 学院" in run("segment", "in.txt", "--search")


def test_the_input_is_never_overwritten(run, tmp_path, make_link):
    before = (tmp_path / "in.txt").read_bytes()
    if not make_link(tmp_path / "link.txt", "in.txt"):
        (tmp_path / "link.txt").hardlink_to(tmp_path / "in.txt")
    assert "overwrite the input" in run("segment", "in.txt", "-o", "link.txt", status=1)
    with open("in.txt", "rb") as source:
        assert (
            subprocess.run(
                [*COMMAND, "segment", "-o", "in.txt"], stdin=source, capture_output=True
            ).returncode
            == 1
        )
    assert (tmp_path / "in.txt").read_bytes() == before


def test_train_combine_evaluate_discover_and_info(run, assets, tmp_path):
    corpus, dev, raw = (assets / f"sample_{name}.txt" for name in ("train", "dev", "raw"))
    run(
        "train",
        corpus,
        "--output",
        "crf",
        "--dev",
        dev,
        "--set",
        "trainer.passes=3",
        "--set",
        "meta.version=2.0",
    )
    (tmp_path / "mine.cfg").write_text(run("info", "crf", "--recipe"), "utf-8")
    run("train", corpus, "--output", "again", "--dev", dev, "--recipe", "mine.cfg")
    assert run("segment", raw, "--model", "again") == run("segment", raw, "--model", "crf")
    run("train", corpus, "--output", "words", "--recipe", "perceptron", "--seed", 1)
    run("combine", "crf", "words", "--output", "dual")
    scores = json.loads(run("evaluate", dev, "--model", "dual", "--json", "--against", "crf", "--new-words"))
    assert scores["f"] > 0.8 and scores["agreement"]["at_all"] > 0.9 and scores["against"]["f"] > 0.8
    assert "kind               dual" in run("info", "dual")
    (tmp_path / "new.txt").write_text(run("discover", raw), "utf-8")
    word, count, probability = (tmp_path / "new.txt").read_text("utf-8").splitlines()[0].split("\t")
    assert run("segment", raw, "--user-dict", "new.txt").split().count(word) > 1 and int(count) > 1
    assert 0 < float(probability) <= 1


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("segment missing.txt", "missing.txt: no such file"),
        ("segment in.txt --model nothing", "Unknown model 'nothing'"),
        ("segment in.txt --encoding klingon", "klingon"),
        ("segment in.txt --encoding utf-8", "in.txt, line 1"),
        ("segment in.txt --threads 0", "--threads"),
        ("segment in.txt --search --format conllu", "overlapping"),
        ("segment in.txt --user-dict missing.txt", "missing.txt"),
        ("segment in.txt -o nowhere/out.txt", "folder does not exist"),
        ("train in.txt --output m --recipe nothing", "Unknown recipe"),
        ("train missing.txt --output m", "missing.txt"),
        ("train in.txt --output in.txt", "is a file"),
        ("evaluate in.txt --predicted in.txt --model gsd", "cannot go with"),
        ("combine default gsd --output m", "word model"),
    ],
)
def test_an_error_is_one_line_that_names_the_cause(run, arguments, cause):
    message = run(*arguments.split(), status=1)
    assert cause in message and message.count("\n") == 1


def test_soft_dict_overlapping_and_threads(run, tmp_path):
    (tmp_path / "terms.txt").write_text("喜欢音乐\n", "utf-8")
    assert run("segment", "in.txt", "--soft-dict", "terms.txt").startswith("我们 喜欢音乐\n")
    (tmp_path / "code.txt").write_text("AB12-x3\n", "utf-8")
    assert "x3" in run("segment", "code.txt", "--search", "--overlapping").split()
    assert "--search" in run("segment", "code.txt", "--overlapping", status=1)
    (tmp_path / "long.txt").write_text("".join(f"第{k}个人喜欢音乐\n" for k in range(80_000)), "utf-8")
    assert run("segment", "long.txt", "--threads", 3) == run("segment", "long.txt")
