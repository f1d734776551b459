import shutil

import pytest
import spacy
from spacy.tokens import Doc, DocBin

import spacy_cws
from spacy_cws import CWSError

TEXT = "穆青禾在雾棠镇买了糯云糕，我们  喜欢音乐。"
ANNOTATORS = ("cws_confidence", "cws_new_words")


def annotating(nlp, **config):
    for name in ANNOTATORS:
        nlp.add_pipe(name, config=config)
    return nlp


def with_segmenter(nlp, model):
    nlp.add_pipe("cws_segmenter", config={"model": model})
    return nlp


def confidences(doc):
    return [(token.text, token._.cws_confidence) for token in doc if not token.is_space]


def annotations(doc):
    group = doc.spans["new_words"]
    return confidences(doc), [(span.text, span.label_) for span in group], list(group.attrs["scores"])


@pytest.fixture(scope="module")
def small(tmp_path_factory, train_words):
    path = tmp_path_factory.mktemp("small") / "model"
    spacy_cws.train(train_words, output=path)
    return str(path)


@pytest.fixture(params=["tokenizer", "segmenter", "own"])
def nlp(request, small):
    if request.param == "tokenizer":
        return annotating(spacy_cws.blank(small))
    if request.param == "segmenter":
        return annotating(with_segmenter(spacy.blank("zh"), small))
    return annotating(spacy_cws.blank(small), model=small)


def test_they_agree_with_the_segmenter(nlp, small):
    segmenter, doc = spacy_cws.load(small), nlp(TEXT)
    assert confidences(doc) == segmenter.confidence(TEXT)
    expected = [
        (word, probability)
        for word, probability in segmenter.confidence(TEXT)
        if len(word) > 1 and word not in segmenter.training_words and probability > 0.5
    ]
    _, spans, scores = annotations(doc)
    assert expected and [(text, score) for (text, _), score in zip(spans, scores, strict=True)] == expected


def test_round_trips_and_initialize(nlp, round_trip):
    again = round_trip(nlp)
    again.initialize()
    assert annotations(again(TEXT)) == annotations(nlp(TEXT))


def test_docbin_processes_and_memory_zone(nlp):
    for _ in range(2):
        with nlp.memory_zone():
            expected = annotations(nlp(TEXT))
    data = DocBin(docs=[nlp(TEXT)], store_user_data=True).to_bytes()
    docs = [*DocBin().from_bytes(data).get_docs(spacy.blank("zh").vocab), *nlp.pipe([TEXT] * 2, n_process=2)]
    assert [annotations(doc) for doc in docs] == [expected] * 3


@pytest.mark.parametrize("text", ["", " ", " \n\n ", "a"])
def test_texts_without_chinese(nlp, text):
    doc = nlp(text)
    assert [token._.cws_confidence for token in doc] == [pytest.approx(1.0)] * len(doc)
    assert len(doc.spans["new_words"]) == 0


def test_foreign_tokens_are_judged_by_the_default_model():
    nlp = annotating(spacy.blank("zh"))
    right, wrong, against_a_rule = (
        [token._.cws_confidence for token in nlp(Doc(nlp.vocab, words, [False] * len(words)))]
        for words in (["我们", "喜欢"], ["我", "们喜", "欢"], ["20", "24"])
    )
    assert min(right) > 0.9 and max(wrong) < 0.1 and against_a_rule == [0, 0]


def test_the_segmenter_before_them_outranks_the_tokenizer(small, odd_model):
    nlp = annotating(with_segmenter(spacy_cws.blank(odd_model), small))
    assert confidences(nlp(TEXT)) == spacy_cws.load(small).confidence(TEXT)


def test_they_follow_a_tokenizer_that_is_attached_later(small):
    nlp = annotating(spacy.blank("zh"))
    nlp(TEXT)
    assert confidences(spacy_cws.attach(nlp, small)(TEXT)) == spacy_cws.load(small).confidence(TEXT)


def test_a_model_of_their_own_is_saved_with_them(small, odd_model, tmp_path):
    shutil.copytree(odd_model, tmp_path / "gone")
    nlp = annotating(with_segmenter(spacy.blank("zh"), small), model=str(tmp_path / "gone"))
    expected = annotations(nlp(TEXT))
    assert expected[0] != spacy_cws.load(small).confidence(TEXT)
    nlp.to_disk(tmp_path / "saved")
    shutil.rmtree(tmp_path / "gone")
    again = spacy.load(tmp_path / "saved")
    again.initialize()
    assert annotations(again(TEXT)) == expected
    assert spacy_cws.load(tmp_path / "saved").training_words == spacy_cws.load(small).training_words
    annotating(spacy_cws.blank(small)).to_disk(tmp_path / "saved")
    assert confidences(spacy.load(tmp_path / "saved")(TEXT)) == spacy_cws.load(small).confidence(TEXT)


def test_threshold_and_key(small):
    nlp = spacy_cws.blank(small)
    for key, threshold in (("all", 0.0), ("none", 1.0)):
        nlp.add_pipe("cws_new_words", name=key, config={"threshold": threshold, "spans_key": key})
    doc = nlp(TEXT)
    assert len(doc.spans["all"]) > len(doc.spans["none"]) == 0
    with pytest.raises(CWSError, match="from 0 to 1"):
        nlp.add_pipe("cws_new_words", config={"threshold": 50})


def test_a_model_without_probabilities_names_a_recipe_that_has_them(train_words):
    nlp = annotating(spacy_cws.blank(spacy_cws.train(train_words[:20], "perceptron")))
    with pytest.raises(CWSError, match="no probabilities.*default"):
        nlp(TEXT)
