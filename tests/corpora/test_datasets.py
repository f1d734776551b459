import pytest
from datasets import ClassLabel, Dataset, DatasetDict, Features, Sequence, Value

import spacy_cws
from spacy_cws.corpora.reading import read_corpus, read_numbered
from spacy_cws.errors import InputError

SENTENCES = [["我们", "喜欢", "音乐"], ["今天", "下雨"]]


def test_every_kind_of_data_set():
    dataset = Dataset.from_dict({"id": [1, 2, 3], "tokens": [*SENTENCES, None]})
    for source in [dataset, dataset.with_format("numpy"), dataset.to_iterable_dataset(), [dataset]]:
        assert read_corpus(source) == SENTENCES


def test_characters_with_numbered_tags():
    features = Features(chars=Sequence(Value("string")), tags=Sequence(ClassLabel(names=list("BMES"))))
    dataset = Dataset.from_dict({"chars": [list("我们来")], "tags": [[0, 2, 3]]}, features)
    assert read_corpus(dataset) == [["我们", "来"]]


def test_splits_in_memory_and_on_disk(tmp_path):
    train, test = (Dataset.from_dict({"words": [words]}) for words in SENTENCES)
    splits = DatasetDict(train=train, test=test)
    splits.save_to_disk(str(tmp_path))
    for source in [splits, tmp_path]:
        assert read_corpus(source) == SENTENCES[:1]
        assert (
            read_corpus(source, split="test") == read_numbered(source, usual_split="test")[0] == SENTENCES[1:]
        )
        with pytest.raises(InputError, match="among: train, test"):
            read_corpus(source, split="dev")
        with pytest.raises(InputError, match="row 1: no column 'x'"):
            read_corpus(source, column="x")


@pytest.mark.parametrize("address", ["hf://someone/model", "hf://datasets/a/b?spilt=test"])
def test_malformed_addresses(address):
    with pytest.raises(InputError, match="not the address of a data set"):
        read_corpus(address)


def test_a_transform_makes_the_words():
    dataset = Dataset.from_dict({"raw": ["/".join(words) for words in SENTENCES]})
    transformed = dataset.with_transform(lambda batch: {"words": [text.split("/") for text in batch["raw"]]})
    assert read_corpus(transformed) == SENTENCES


def test_development_data_may_be_called_dev():
    train, dev = (Dataset.from_dict({"words": [words]}) for words in SENTENCES)
    assert read_numbered(DatasetDict(train=train, dev=dev), usual_split="validation")[0] == SENTENCES[1:]


def test_training_and_evaluating_on_objects():
    splits = DatasetDict(
        train=Dataset.from_dict({"cut": SENTENCES * 5}), test=Dataset.from_dict({"cut": SENTENCES[:1]})
    )
    segmenter = spacy_cws.train(splits, column="cut")
    assert segmenter.info["training"]["sentences"] == 10
    assert spacy_cws.evaluate(segmenter, splits)["f"] == 1
    assert spacy_cws.evaluate(segmenter, splits["train"].to_iterable_dataset())["f"] == 1
