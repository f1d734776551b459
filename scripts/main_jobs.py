"""The main jobs, once each, on whatever versions are installed. test-versions and test-platforms run this."""

import contextlib
import importlib.util
import os
import sys
import tempfile
from pathlib import Path

import spacy_cws
import spacy_cws.jieba as jieba
from spacy_cws.cli import main

TEXT, WORDS = "我们喜欢音乐", ["我们", "喜欢", "音乐"]


def segmenting() -> None:
    segmenter = spacy_cws.load(soft_dict=["云杉苑"])
    assert segmenter.cut(TEXT) == segmenter.cut_batch([TEXT])[0] == jieba.lcut(TEXT) == WORDS
    assert [word for word, _ in segmenter.confidence(TEXT)] == WORDS
    assert "numba" not in sys.modules, "the build did not prepare the kernels"


def pipeline() -> None:
    import spacy

    doc = spacy.load("spacy_cws")("他到了杭州。" + TEXT)
    assert [entity.text for entity in doc.ents] == ["杭州"]
    assert [token.lemma_ for token in list(doc.sents)[1]] == WORDS and doc[-1].pos_ == "NOUN"


def tables() -> None:
    import datasets
    import openpyxl
    import pyarrow as pa
    import pyarrow.parquet as pq

    for kind in (pa.string(), pa.string_view()):
        assert spacy_cws.load().cut_arrow(pa.array([TEXT, None], kind)).to_pylist() == [WORDS, None]
    rows = datasets.Dataset.from_dict({"text": [TEXT]}).map(spacy_cws.segment_column(), batched=True)
    assert rows[0]["words"] == WORDS
    pq.write_table(pa.table({"text": [TEXT]}), "in.parquet")
    book = openpyxl.Workbook()
    book.worksheets[0]["A1"], book.worksheets[0]["A2"] = "text", TEXT
    book.save("in.xlsx")
    for suffix in ("parquet", "xlsx"):
        assert main(["segment", f"in.{suffix}", "--column", "text", "-o", f"out.{suffix}"]) == 0
    assert pq.read_table("out.parquet")["words"].to_pylist() == [WORDS]
    assert openpyxl.load_workbook("out.xlsx").worksheets[0]["B2"].value == " ".join(WORDS)
    if importlib.util.find_spec("ray"):  # starting Ray needs a closed network, so this only finds its names
        import ray.data

        assert ray.data.TaskPoolStrategy and spacy_cws.segment_files


def training(assets: Path) -> None:
    import spacy

    for recipe, folder in (("default", "mine"), ("margin", "other")):
        assert main(["train", str(assets / "sample_train.txt"), "-q", "--recipe", recipe, "-o", folder]) == 0
        assert spacy_cws.evaluate(spacy_cws.load(folder), assets / "sample_dev.txt")["f"] > 0.7
    nlp = spacy.load("mine")
    nlp.add_pipe("cws_confidence")
    nlp.add_pipe("cws_sentences")
    assert [[token.text for token in sentence] for sentence in nlp(f"{TEXT}。{TEXT}").sents][1] == WORDS
    assert main(["publish", "mine", "someone/zh_demo", "--dry-run"]) == 0


if __name__ == "__main__":
    assets = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        os.environ |= {"HF_HUB_OFFLINE": "1", "HF_UPDATE_DOWNLOAD_COUNTS": "0", "HF_HOME": scratch}
        segmenting()
        pipeline()
        tables()
        training(assets)
    print("The main jobs ran.")
