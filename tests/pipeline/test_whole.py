"""`spacy.load("spacy_cws")`, and what its components do to batches and to long texts."""

import pickle
import random

import pytest
import spacy
from spacy.cli.package import package
from spacy.tokens import Doc, DocBin, Span

import spacy_cws
from spacy_cws.publish.release import prepare

TEXT = "苹果公司昨天投资了10亿美元。 李明来华访问，\n买了iPhone 15。"
PIECES = [
    *"。！？“”， \n\u3000的了华",
    "李明",
    "北京大学",
    "来华",
    "访美",
    "2024年5月",
    "3%",
    "New York",
    "𠮷",
]


@pytest.fixture(scope="module")
def nlp():
    return spacy.load("spacy_cws")


@pytest.fixture(scope="module")
def ner():
    return spacy_cws.load_ner(amounts=True)


def entities(doc):
    return [(span.text, span.label_, span.start_char, span.end_char) for span in doc.ents]


def everything(doc):
    return doc.to_json(), [span.text for span in doc.noun_chunks]


def test_it_gives_words_sentences_entities_tags_and_lemmas(nlp, ner):
    doc = nlp(TEXT)
    assert nlp.pipe_names == ["cws_sentences", "cws_ner", "cws_tagger"] and doc.text == TEXT
    assert [sentence.text for sentence in doc.sents][0] == "苹果公司昨天投资了10亿美元。"
    assert entities(doc) == ner.find(TEXT) and ("10亿美元", "MONEY", 9, 14) in entities(doc)
    assert all(token.tag_ and token.pos_ and token.lemma_ == token.text for token in doc)
    assert "苹果公司" in [span.text for span in doc.noun_chunks]
    assert "MONEY" in nlp.meta["labels"]["cws_ner"] and nlp.meta["license"] == "CC-BY-SA-4.0"


def test_a_batch_gives_what_each_text_gives_alone_and_the_entities_of_find(nlp, ner):
    draw = random.Random(0)
    texts = ["".join(draw.choices(PIECES, k=draw.choice([0, 1, 5, 30]))) for _ in range(150)]
    for text, doc in zip(texts, nlp.pipe(texts, batch_size=40), strict=True):
        assert doc.text == text and entities(doc) == ner.find(text)
        assert everything(doc) == everything(nlp(text))


def test_a_long_text_with_many_entities_inside_tokens():
    nlp = spacy.load("spacy_cws", config={"components.cws_ner.names": {"音乐": "ART"}})
    words = ["我们", "喜欢音乐吗", "。", "\n"] * 600
    doc = nlp(Doc(nlp.vocab, words, [False] * len(words)))
    assert [token.text for token in doc] == ["我们", "喜欢", "音乐", "吗", "。", "\n"] * 600
    assert [span.text for span in doc.ents] == ["音乐"] * 600 and len(list(doc.sents)) == 600


def test_spacys_arguments(nlp):
    assert not spacy.load("spacy_cws", exclude=["cws_ner", "parser"])(TEXT).ents
    assert spacy.load("spacy_cws", disable="cws_tagger").disabled == ["cws_tagger"]
    assert spacy.load("spacy_cws", enable=["cws_tagger"]).pipe_names == ["cws_tagger"]
    assert spacy.load("spacy_cws", vocab=nlp.vocab).vocab is nlp.vocab
    config = {
        "components": {"cws_ner": {"amounts": False}},
        "components.cws_tagger.model": "coarse",
        "initialize.tokenizer.model": "coarse",
        "initialize.tokenizer.user_dict": ["司昨"],
    }
    doc = spacy.load("spacy_cws", config=config)(TEXT)
    assert "MONEY" not in [span.label_ for span in doc.ents] and doc[-1].tag_ == "x"
    assert spacy.load("spacy_cws", config=config).tokenizer.segmenter.cut(TEXT).count("司昨") == 1


def test_load_still_gives_a_segmenter_and_refuses_what_it_does_not_know():
    assert isinstance(spacy_cws.load(), spacy_cws.Segmenter)
    with pytest.raises(TypeError, match="softdict"):
        spacy_cws.load(softdict=["音乐"])
    with pytest.raises(TypeError, match="argument of spacy.load"):
        spacy_cws.load("gsd", exclude=["cws_ner"])


def test_it_can_be_saved_and_pickled(nlp, round_trip):
    doc = round_trip(nlp)(TEXT)
    assert everything(doc) == everything(nlp(TEXT)) and doc.ents[0]._.cws_confidence > 0


def test_it_can_be_packaged_and_published_without_its_vocabulary(nlp, tmp_path):
    nlp.to_disk(tmp_path / "saved", exclude=["vocab"])
    (tmp_path / "out").mkdir()
    package(tmp_path / "saved", tmp_path / "out", create_sdist=False, silent=True)
    (made,) = (tmp_path / "out").iterdir()
    assert (made / "LICENSES_SOURCES").is_file() and not list(made.rglob("strings.json"))
    release = prepare(tmp_path / "saved", tmp_path / "release", "someone/zh_all", {})
    assert release.package == "zh_all" and everything(spacy.load(release.folder)(TEXT)) == everything(
        nlp(TEXT)
    )


def test_tags_outlive_a_memory_zone():
    nlp = spacy.load("spacy_cws")
    for _ in range(2):
        with nlp.memory_zone():
            in_zone = everything(nlp(TEXT))
    assert everything(nlp(TEXT)) == in_zone


def test_only_the_doc_that_fails_goes_to_the_error_handler(monkeypatch):
    nlp, failed = spacy.load("spacy_cws"), []
    nlp.set_error_handler(lambda name, component, docs, error: failed.extend(doc.text for doc in docs))
    monkeypatch.setattr("spacy_cws.pipeline.sentences.split_sentences", lambda text, **_: [1 / len(text[1:])])
    assert [doc.text for doc in nlp.pipe(["你好", "坏", "再见"])] == ["你好", "再见"] and failed == ["坏"]


def test_a_lemma_that_is_set_stays(nlp):
    doc = nlp(Doc(nlp.vocab, ["我们", "ran"], lemmas=["", "run"]))
    assert [token.lemma_ for token in doc] == ["我们", "run"]


def test_an_entitys_confidence(nlp, ner):
    expected = [probability for _, probability in ner.confidence(TEXT)]
    doc = nlp(TEXT)
    assert not doc.user_data
    copies = [doc.copy(), *DocBin(docs=[doc]).get_docs(nlp.vocab), doc]
    assert [[span._.cws_confidence for span in copy.ents] for copy in copies] == [expected] * 3
    assert [span._.cws_confidence for span in pickle.loads(pickle.dumps(doc)).ents] == expected
    assert Span(doc, 3, 5, "ORG")._.cws_confidence is None


def test_the_confidence_of_a_widened_entity_and_of_a_rulers():
    nlp = spacy.blank("zh")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "FIRM", "pattern": [{"TEXT": "岚桥"}]}])
    nlp.add_pipe("cws_ner")
    doc = nlp(Doc(nlp.vocab, ["岚桥", "的", "人", "住在北京"], [False] * 4))
    (beijing,) = (p for entity, p in spacy_cws.load_ner().confidence(doc.text) if entity.text == "北京")
    assert [(span.text, span._.cws_confidence) for span in doc.ents] == [
        ("岚桥", None),
        ("住在北京", beijing),
    ]
