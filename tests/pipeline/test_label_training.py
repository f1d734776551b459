"""Training cws_tagger and cws_ner, by `spacy train` and in a loop of one's own."""

import json
import pickle

import pytest
import spacy
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin
from spacy.training import Example

import spacy_cws

QUICK = {"training.max_steps": 60, "training.eval_frequency": 30}


@pytest.fixture(scope="module")
def tagged(assets):
    lines = (assets / "sample_tagged.txt").read_text("utf-8").splitlines()
    return [[tuple(pair.rsplit("/", 1)) for pair in line.split()] for line in lines]


@pytest.fixture(scope="module")
def records(assets):
    return list(map(json.loads, (assets / "sample_entities.jsonl").read_text("utf-8").splitlines()))


@pytest.fixture(scope="module")
def gold_docs(tagged, records):
    """Some have only tags, and the others only entities."""
    nlp, docs = spacy.blank("zh"), []
    for sentence in tagged:
        words, tags = zip(*sentence, strict=True)
        docs.append(Doc(nlp.vocab, words, [False] * len(words), tags=tags))
    for record in records:
        docs.append(doc := nlp(record["text"]))
        doc.ents = [doc.char_span(*entity) for entity in record["entities"]]
    return docs


@pytest.fixture
def spacy_train(gold_docs, tmp_path):
    def run(config, **overrides):
        config.to_disk(tmp_path / "config.cfg")
        DocBin(docs=gold_docs).to_disk(tmp_path / "gold.spacy")
        paths = dict.fromkeys(["paths.train", "paths.dev"], str(tmp_path / "gold.spacy"))
        train(tmp_path / "config.cfg", tmp_path / "out", overrides=paths | QUICK | overrides)
        return tmp_path / "out" / "model-best"

    return run


def pipeline(*factories, model="default", **config):
    nlp = spacy_cws.blank(model)
    for factory in factories:
        nlp.add_pipe(factory, config=config)
    return nlp


def examples_for(nlp, docs):
    return [Example(nlp.make_doc(doc.text), doc) for doc in docs]


def knows_the_entities(nlp, records):
    found = ([[span.start_char, span.end_char, span.label_] for span in nlp(r["text"]).ents] for r in records)
    return list(found) == [record["entities"] for record in records]


def knows_the_tags(tagger, tagged):
    return [tagger.tag_words([word for word, _ in sentence]) for sentence in tagged] == tagged


def test_spacy_train_learns_the_labels_of_the_data(spacy_train, tagged, records):
    best = spacy_train(pipeline("cws_ner", "cws_tagger", model="gsd").config)
    nlp, tagger = spacy.load(best), spacy_cws.load_tagger(best)
    assert set(nlp.pipe_labels["cws_ner"]) == {"PER", "LOC", "ORG"} and knows_the_entities(nlp, records)
    assert set(tagger.tags) == {tag for sentence in tagged for _, tag in sentence}
    assert knows_the_tags(tagger, tagged)
    assert tagger.segmenter.info["name"] == "cws_gsd" and "gold.spacy" in tagger.info["credits"]
    assert nlp.meta["performance"]["cws_ner_loss"] > 0


def test_a_frozen_and_a_sourced_component_stay_as_they_are(spacy_train):
    config = pipeline("cws_ner", "cws_tagger").config
    config["components"]["cws_ner"] = {"source": "spacy_cws"}
    config["training"]["frozen_components"] = ["cws_tagger"]
    with pytest.warns(spacy_cws.CWSWarning, match="cws_ner is not trained") as warned:
        nlp = spacy.load(spacy_train(config, **{"training.max_steps": 5}))
    assert not any("cws_tagger" in str(warning.message) for warning in warned)
    text = "李明昨天在北京花了10元"
    assert nlp(text).to_json() == spacy.load("spacy_cws", exclude=["cws_sentences"])(text).to_json()


def test_parts_of_speech_alone_are_learnt_and_scored_as_tags():
    nlp = pipeline("cws_tagger")
    examples = examples_for(nlp, [Doc(nlp.vocab, ["我们", "喜欢"], [False] * 2, pos=["X", "SYM"])])
    nlp.initialize(lambda: examples)
    nlp.update(examples * 5)
    assert [(token.tag_, token.pos_) for token in nlp("我们喜欢")] == [("X", "X"), ("SYM", "SYM")]
    assert nlp.evaluate(examples)["tag_acc"] == 1


def test_examples_without_labels_leave_the_model_and_say_so():
    nlp = pipeline("cws_ner")
    with pytest.warns(spacy_cws.CWSWarning, match="the examples have no entities"):
        nlp.initialize(lambda: examples_for(nlp, [nlp.make_doc("李明来了")]))
    assert nlp("李明来了").ents[0].label_ == "PERSON"


def test_examples_that_initialize_has_not_seen_are_learnt_too(gold_docs, tagged, records):
    nlp = pipeline("cws_ner", "cws_tagger")
    examples, history = examples_for(nlp, gold_docs), []
    nlp.initialize(lambda: [examples[0], examples[-1]])
    for _ in range(10):
        history.append({})
        for batch in spacy.util.minibatch(examples, 8):
            nlp.update(batch, losses=history[-1])
    assert all(0 < history[-1][name] < history[1][name] for name in nlp.pipe_names)
    nlp = pickle.loads(pickle.dumps(nlp))
    assert knows_the_entities(nlp, records) and knows_the_tags(nlp.get_pipe("cws_tagger").labeller, tagged)


def test_a_named_model_is_fine_tuned_with_the_settings_and_names_of_the_config(gold_docs, assets, tmp_path):
    spacy_cws.train_ner(assets / "sample_medical.jsonl", output=tmp_path)
    nlp = spacy_cws.blank()
    nlp.add_pipe("cws_ner", config={"model": str(tmp_path), "names": {"糯云糕": "FOOD"}})
    nlp.config["initialize"]["components"]["cws_ner"] = {"settings": {"meta": {"name": "mine"}}}
    nlp.initialize(lambda: examples_for(nlp, gold_docs))
    assert {"DRUG", "PER", "FOOD"} < set(nlp.pipe_labels["cws_ner"])
    assert nlp.get_pipe("cws_ner").labeller.info["name"] == "mine"


def test_entities_are_learnt_on_the_words_of_a_segmenter_that_is_trained_beside_them(tagged):
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_segmenter")
    nlp.add_pipe("cws_ner")
    gold = [["记者王", "吉瑛", "报道"], ["记者王", "吉瑛", "来", "了"], ["我们", "看", "报道"]]
    marks = {"吉瑛": "B-PER"}
    docs = [Doc(nlp.vocab, w, [False] * len(w), ents=[marks.get(word, "O") for word in w]) for w in gold]
    examples = examples_for(nlp, docs)
    nlp.initialize(lambda: examples)
    for _ in range(20):
        nlp.update(examples)
    doc = nlp("记者王吉瑛报道")
    assert [token.text for token in doc] == gold[0] and [span.text for span in doc.ents] == ["吉瑛"]


def test_a_trainer_that_cannot_learn_from_batches_is_refused(gold_docs):
    nlp = pipeline("cws_tagger")
    with pytest.raises(spacy_cws.CWSError, match="spacy-cws train-tagger"):
        nlp.get_pipe("cws_tagger").initialize(
            lambda: examples_for(nlp, gold_docs), settings={"trainer.@trainers": "lbfgs.v1"}
        )
