import ast
import os
import subprocess
import sys

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from datasets import Dataset, Sequence, Value, load_from_disk
from datasets.fingerprint import Hasher

import spacy_cws
from spacy_cws.errors import InputError, InputTypeError

# The first batches have no word from which a type could be inferred.
TEXTS = [None, None, "", " ", "我们喜欢音乐", None, "他在 https://example.com 买了T恤👨‍👩‍👧", "今天\n下雨"]


@pytest.fixture(scope="module")
def expected():
    return [None if text is None else spacy_cws.load().cut(text) for text in TEXTS]


@pytest.fixture
def dataset():
    return Dataset.from_dict({"id": range(len(TEXTS)), "text": TEXTS})


@pytest.mark.parametrize("kind", [None, "arrow", "numpy", "pandas", "polars"])
def test_formats(dataset, expected, kind):
    mapped = dataset.with_format(kind).map(spacy_cws.segment_column(), batched=True, batch_size=2)
    assert mapped.to_dict() == {"id": list(range(len(TEXTS))), "text": TEXTS, "words": expected}
    if kind != "polars":  # whose lists and strings are Arrow's large ones
        assert mapped.features["words"] == Sequence(Value("string"))


@pytest.mark.parametrize("kind", [None, "arrow"])
def test_streaming_and_processes(dataset, expected, kind):
    function = spacy_cws.segment_column(n_threads=2)
    stream = dataset.to_iterable_dataset().with_format(kind).map(function, batched=True, batch_size=2)
    assert [row["words"] for row in stream.with_format(None)] == expected
    mapped = dataset.with_format(kind).map(function, batched=True, batch_size=2, num_proc=2)
    assert mapped.to_dict()["words"] == expected


@pytest.mark.parametrize("kind", [None, "arrow"])
def test_replacing_the_column(dataset, expected, kind):
    mapped = dataset.with_format(kind).map(spacy_cws.segment_column("text", "text"), batched=True)
    assert mapped.to_dict() == {"id": list(range(len(TEXTS))), "text": expected}


def test_single_rows_and_settings():
    function = spacy_cws.segment_column("body", "tokens", model="gsd", user_dict=["喜欢音乐"])
    mapped = Dataset.from_dict({"body": ["我们喜欢音乐", None]}).map(function, remove_columns="body")
    assert mapped.to_dict() == {"tokens": [["我们", "喜欢音乐"], None]}


def test_another_process_finds_the_cache(dataset, tmp_path):
    dataset.save_to_disk(str(tmp_path))
    function = spacy_cws.segment_column(user_dict=["喜欢音乐", "下雨", r"re:\d+室"])
    function({"text": TEXTS})  # use must leave no trace
    (cache,) = load_from_disk(str(tmp_path)).map(function, batched=True).cache_files
    written = os.stat(cache["filename"]).st_mtime_ns
    code = r"""
import datasets, spacy_cws
function = spacy_cws.segment_column(user_dict=["喜欢音乐", "下雨", r"re:\d+室"])
print(datasets.load_from_disk(".").map(function, batched=True).cache_files[0]["filename"])
"""
    variables = os.environ | {"PYTHONHASHSEED": "12345"}
    found = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=variables, text=True)
    assert os.path.basename(found.strip()) == os.path.basename(cache["filename"])
    assert os.stat(cache["filename"]).st_mtime_ns == written


def test_whatever_changes_the_words_changes_the_fingerprint():
    settings = [{}, {"column": "a"}, {"output": "a"}, {"model": "gsd"}, {"user_dict": ["喜欢音乐"]}]
    settings.append({"model": spacy_cws.load().with_rules(urls=False)})
    assert len({Hasher.hash(spacy_cws.segment_column(**chosen)) for chosen in settings}) == len(settings)


@pytest.mark.parametrize("make", [dict, pa.table, pd.DataFrame, pl.DataFrame, pl.LazyFrame])
def test_wrong_columns(make):
    function = spacy_cws.segment_column()
    with pytest.raises(InputError, match="no column 'text'. Choose among: id, body"):
        function(make({"id": [1], "body": ["我们"]}))
    for values in [1], [b"bytes"], [["我们"]]:
        with pytest.raises(InputTypeError, match="column 'text'"):
            function(make({"text": values}))


def test_the_factory_itself_given_to_map(dataset):
    with pytest.raises(InputTypeError, match=r"segment_column\("):
        dataset.map(spacy_cws.segment_column, batched=True)


def test_a_dict_keeps_its_other_columns_unless_datasets_removes_them(dataset):
    function, batch = spacy_cws.segment_column(), {"id": [1], "text": ["我们"]}
    assert function(batch) == batch | {"words": [["我们"]]} and "words" not in batch
    for rows in dataset, dataset.to_iterable_dataset():
        assert list(next(iter(rows.map(function, batched=True, remove_columns="text")))) == ["id", "words"]


@pytest.mark.parametrize("kind", [None, "arrow", "pandas"])
def test_tags_and_entities(dataset, kind):
    tagger, finder = spacy_cws.load_tagger("coarse"), spacy_cws.load_ner(names={"音乐": "ART"})
    functions = (
        spacy_cws.tag_column(model="coarse", universal=True),
        spacy_cws.entity_column(names={"音乐": "ART"}),
    )
    tags, entities = (
        dataset.with_format(kind).map(function, batched=True, batch_size=2, new_fingerprint="any").to_dict()
        for function in functions
    )
    for text, tagged, found in zip(TEXTS, tags["tags"], entities["entities"], strict=True):
        if text is None:
            assert tagged is found is None
        else:
            assert [(item["word"], item["tag"]) for item in tagged] == tagger.tag(text, universal=True)
            assert found == [entity._asdict() for entity in finder.find(text)]


def test_each_librarys_missing_values_stay_missing():
    function, texts, words = spacy_cws.segment_column(), ["我们", None], [["我们"], None]
    for column in (pa.array(texts), pd.Series(texts), ["我们", float("nan")], ["我们", pd.NA]):
        assert function({"text": column})["words"] == words
    assert function(pa.record_batch({"text": texts})).to_pydict() == {"text": texts, "words": words}
    with pytest.raises(InputError, match="Several columns are called 'text'"):
        function(pd.DataFrame([["我", "你"]], columns=["text", "text"]))


@pytest.mark.parametrize("function", [spacy_cws.tag_column, spacy_cws.entity_column])
def test_a_segmenter_as_the_model_gets_advice_that_works(function):
    with pytest.raises(InputTypeError, match=r"give load_\w+\(segmenter="):
        function(model=spacy_cws.load())


FUNCTIONS = {
    "words": spacy_cws.segment_column,
    "tags": spacy_cws.tag_column,
    "entities": spacy_cws.entity_column,
}
LONG_TEXTS = ["", None, "李明在北京工作。" * 600]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_pandas_writes_the_new_column_and_reads_it_back(name, tmp_path):
    function = FUNCTIONS[name]()
    expected = list(function({"text": LONG_TEXTS})[name])
    frame = function(pd.DataFrame({"text": LONG_TEXTS}, index=[7, 7, 1])).reset_index(drop=True)
    assert frame[name].tolist() == expected and len(expected[2]) >= 1200
    frame.to_csv(tmp_path / "a.csv")
    assert ast.literal_eval(pd.read_csv(tmp_path / "a.csv")[name][2]) == expected[2]
    frame.to_parquet(tmp_path / "a.parquet")
    frame.to_feather(tmp_path / "a.feather")
    for read in pd.read_parquet(tmp_path / "a.parquet"), pd.read_feather(tmp_path / "a.feather"):
        assert [None if items is None else list(items) for items in read[name]] == expected


def test_pandas_joins_and_explodes_the_words():
    words = spacy_cws.segment_column()(pd.DataFrame({"text": ["我们喜欢音乐", "你们喜欢音乐"]}))["words"]
    assert words.str.join(" ").tolist() == ["我们 喜欢 音乐", "你们 喜欢 音乐"]
    assert words.explode().value_counts()["音乐"] == 2


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("texts", [TEXTS, [None], []])
def test_polars_frames(name, texts):
    function, frame = FUNCTIONS[name](), pl.DataFrame({"id": list(range(len(texts))), "text": texts})
    expected = function(frame.to_dict(as_series=False))
    assert function(frame).to_dict(as_series=False) == expected
    assert function(frame.lazy()).collect().to_dict(as_series=False) == expected


@pytest.mark.parametrize("name", FUNCTIONS)
def test_single_rows_whose_first_ones_have_no_results(name):
    function, texts = FUNCTIONS[name](), [None, "", " ", "", "李明在北京工作"]
    rows, expected = Dataset.from_dict({"text": texts}), list(function({"text": texts})[name])
    assert rows.map(function, writer_batch_size=2, new_fingerprint="any").to_dict()[name] == expected
    assert [row[name] for row in rows.to_iterable_dataset().map(function)] == expected
    assert function({"text": texts[-1]})[name] == expected[-1] != []
