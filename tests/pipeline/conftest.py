import pickle
import random
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from spacy.training import Example

import spacy_cws

ASSETS = Path(__file__).parents[2] / "assets"


def _read(name):
    return [line.split() for line in (ASSETS / name).read_text("utf-8").splitlines() if line.strip()]


def _gold(vocab, words):
    return Doc(vocab, words, [False] * len(words), tags=["W" if len(word) > 1 else "C" for word in words])


@pytest.fixture(scope="session")
def train_words():
    return _read("sample_train.txt")


@pytest.fixture(scope="session")
def dev_words():
    return _read("sample_dev.txt")


@pytest.fixture(scope="session")
def examples_of():
    def make(nlp, sentences):
        return [Example(nlp.make_doc("".join(words)), _gold(nlp.vocab, words)) for words in sentences]

    return make


@pytest.fixture(scope="session")
def run_epochs():
    def run(nlp, examples, epochs, **options):
        shuffler, examples, history = random.Random(0), list(examples), []
        for _ in range(epochs):
            shuffler.shuffle(examples)
            losses = {}
            for batch in spacy.util.minibatch(examples, 16):
                nlp.update(batch, losses=losses, **options)
            history.append(losses["cws_segmenter"])
        return history

    return run


@pytest.fixture(scope="session")
def corpus_files(tmp_path_factory, train_words, dev_words):
    folder, vocab = tmp_path_factory.mktemp("corpus"), spacy.blank("zh").vocab
    for name, sentences in (("train", train_words), ("dev", dev_words)):
        DocBin(docs=[_gold(vocab, words) for words in sentences]).to_disk(folder / f"{name}.spacy")
    return {"paths.train": str(folder / "train.spacy"), "paths.dev": str(folder / "dev.spacy")}


@pytest.fixture(scope="session")
def odd_model(tmp_path_factory):
    """A model whose standard no real one shares: 我 们喜 欢音乐."""
    path = tmp_path_factory.mktemp("odd") / "model"
    corpus = [["我", "们喜", "欢音乐"], ["他", "们喜", "欢音乐", "。"], ["欢音乐", "很", "好"]] * 4
    spacy_cws.train(corpus, output=path)
    return path


@pytest.fixture(params=["disk", "bytes", "pickle"])
def round_trip(request, tmp_path):
    def again(nlp):
        if request.param == "pickle":
            return pickle.loads(pickle.dumps(nlp))
        if request.param == "bytes":
            return spacy.util.get_lang_class(nlp.lang).from_config(nlp.config).from_bytes(nlp.to_bytes())
        nlp.to_disk(tmp_path / "saved")
        return spacy.load(tmp_path / "saved")

    return again
