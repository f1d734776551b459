import shutil

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

import spacy_cws
from spacy_cws import CWSError, CWSWarning

TEXT = "我们喜欢音乐"
USUAL, ODD = ["我们", "喜欢", "音乐"], ["我", "们喜", "欢音乐"]
MAY_FORGET = {"training.retention": 0}  # for examples that contradict what the model has learnt
KINDS = {"CRF": ("default", "crf"), "LatentCRF": ("latent", "latent"), "DualDecomposition": ("dual", "dual")}


def words(doc):
    return [token.text for token in doc]


def pipeline(architecture="CRF", initialize=None, **settings):
    nlp = spacy.blank("zh")
    nlp.add_pipe(
        "cws_segmenter", config={"model": {"@architectures": f"spacy_cws.{architecture}.v1", **settings}}
    )
    nlp.config["initialize"]["components"]["cws_segmenter"] = initialize or {}
    return nlp


def segmenter_of(nlp):
    return nlp.get_pipe("cws_segmenter").segmenter


def test_with_no_config_it_has_the_default_model_before_and_after_initialize():
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_segmenter")
    assert words(nlp(TEXT)) == USUAL
    nlp.initialize()
    assert words(nlp(TEXT)) == USUAL


@pytest.mark.parametrize("initialize", [True, False])
def test_a_saved_model_by_either_setting(odd_model, initialize):
    named = spacy.blank("zh")
    named.add_pipe("cws_segmenter", config={"model": str(odd_model)})
    for nlp in (named, pipeline(initialize={"model": str(odd_model)})):
        if initialize:
            nlp.initialize()
        assert words(nlp(TEXT)) == ODD


@pytest.mark.parametrize("architecture", KINDS)
def test_it_learns_as_well_as_train(architecture, train_words, dev_words, examples_of, run_epochs):
    nlp, (recipe, kind) = pipeline(architecture), KINDS[architecture]
    examples, dev = examples_of(nlp, train_words), examples_of(nlp, dev_words)
    nlp.initialize(lambda: examples)
    before = nlp.evaluate(dev)["token_f"]
    losses = run_epochs(nlp, examples, 8)
    expected = spacy_cws.evaluate(spacy_cws.train(train_words, recipe), dev_words)["f"]
    assert losses[-1] < losses[0]
    assert before < expected - 0.04 < nlp.evaluate(dev)["token_f"]
    assert segmenter_of(nlp).info["kind"] == kind


def test_sentences_that_initialize_did_not_see_are_learnt(train_words, dev_words, examples_of, run_epochs):
    scores = []
    for known in (len(train_words), 2):
        nlp = pipeline()
        examples = examples_of(nlp, train_words)
        nlp.initialize(lambda: examples[:known])  # noqa: B023
        run_epochs(nlp, examples, 6)
        scores.append(nlp.evaluate(examples_of(nlp, dev_words))["token_f"])
        assert segmenter_of(nlp).info["training"]["sentences"] >= len(set(map(tuple, train_words)))
    assert scores[1] > scores[0] - 0.03


def test_predicting_does_not_affect_training(train_words, examples_of):
    saved = []
    for predict in (True, False):
        nlp = pipeline()
        examples = examples_of(nlp, train_words[:40])
        nlp.initialize(lambda: examples)  # noqa: B023
        for batch in spacy.util.minibatch(examples * 3, 25):
            nlp.update(batch)
            if predict:
                nlp(TEXT)
        saved.append(segmenter_of(nlp).confidence(TEXT))
    assert saved[0] == saved[1]


def test_fine_tuning_outlives_saving_and_initialize(odd_model, tmp_path, examples_of, run_epochs, round_trip):
    shutil.copytree(odd_model, tmp_path / "gone")
    nlp = pipeline(initialize={"model": str(tmp_path / "gone"), "user_dict": ["很好"]}, settings=MAY_FORGET)
    examples = examples_of(nlp, [USUAL])
    nlp.initialize(lambda: examples)
    assert words(nlp(TEXT)) == ODD
    run_epochs(nlp, examples, 20)
    shutil.rmtree(tmp_path / "gone")
    for trained in (round_trip(nlp), nlp):
        trained.initialize()
        assert words(trained(TEXT + "很好")) == [*USUAL, "很好"]


@pytest.mark.parametrize("architecture", KINDS)
def test_resume_training(architecture, train_words, examples_of, run_epochs, tmp_path):
    nlp = pipeline(architecture, settings=MAY_FORGET)
    examples = examples_of(nlp, train_words[:60])
    nlp.initialize(lambda: examples)
    run_epochs(nlp, examples, 5)
    nlp.to_disk(tmp_path)
    assert spacy_cws.load(tmp_path).cut(TEXT) == USUAL
    again = spacy.load(tmp_path)
    run_epochs(again, examples_of(again, [["我们", "喜欢音乐"]]), 30, sgd=again.resume_training())
    assert words(again(TEXT)) == ["我们", "喜欢音乐"]
    assert again.evaluate(examples_of(again, train_words[1:60]))["token_f"] > 0.9


def test_resuming_on_the_same_corpus_does_not_count_its_words_again(train_words, examples_of, run_epochs):
    base = spacy_cws.train(train_words)
    nlp = pipeline()
    nlp.get_pipe("cws_segmenter").segmenter = base
    run_epochs(nlp, examples_of(nlp, train_words), 2)
    assert segmenter_of(nlp) is not base
    assert segmenter_of(nlp)._engine.model.lexicon.entries() == base._engine.model.lexicon.entries()


def test_settings_change_the_recipe(examples_of, round_trip):
    nlp = round_trip(pipeline("LatentCRF", settings={"character.latent_states": 3, "rules": {"urls": False}}))
    nlp.initialize(lambda: examples_of(nlp, [USUAL]))
    assert segmenter_of(nlp)._engine.model.structure.latent_states == 3
    assert segmenter_of(nlp).info["rules"]["urls"] is False


def test_docs_in_which_each_token_is_a_sentence_are_learnt_whole(run_epochs):
    nlp = pipeline()
    gold = Doc(nlp.vocab, ODD, [False] * 3, heads=[0, 1, 2], deps=["ROOT"] * 3)
    examples = [Example(nlp.make_doc(TEXT), gold)]
    nlp.initialize(lambda: examples)
    run_epochs(nlp, examples, 5)
    assert words(nlp(TEXT)) == ODD
    assert segmenter_of(nlp).info["training"]["sentences"] == 1


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"recipe": "latent"}, "Use the architecture spacy_cws.LatentCRF.v1"),
        ({"recipe": "perceptron"}, "spacy-cws train"),
        ({"recipe": "margin"}, "cannot learn from batches"),
        ({"recipe": "nothing"}, "Unknown recipe"),
        ({"settings": {"trainer.rat": 1}}, "trainer.rat"),
    ],
)
def test_what_cannot_be_trained_is_refused_by_name(settings, message, examples_of):
    nlp = pipeline(**settings)
    with pytest.raises(CWSError, match=message):
        nlp.initialize(lambda: examples_of(nlp, [USUAL]))


def test_an_architecture_does_not_go_on_from_another_kind(examples_of):
    nlp = pipeline("LatentCRF")
    with pytest.raises(CWSError, match="nlp.initialize with examples"):
        nlp.update(examples_of(nlp, [USUAL]))


def test_references_without_words_are_refused(train_words, examples_of):
    nlp = pipeline()
    with pytest.raises(CWSError, match="every character stands alone"):
        nlp.initialize(lambda: examples_of(nlp, [list("".join(sentence)) for sentence in train_words]))
    with pytest.raises(CWSError, match="no words"):
        nlp.initialize(lambda: [])
    assert nlp.update(examples_of(nlp, [[" "]])) == {"cws_segmenter": 0.0}
    assert words(nlp(TEXT)) == USUAL


def test_a_tagger_that_would_learn_from_characters_is_warned_of(examples_of):
    nlp = pipeline()
    nlp.add_pipe("tagger")
    with pytest.warns(CWSWarning, match="tagger would be trained on the tokenizer's tokens"):
        nlp.initialize(lambda: examples_of(nlp, [ODD]))


def test_gold_without_spaces_is_warned_of():
    nlp = pipeline()
    with pytest.warns(CWSWarning, match="without `spaces`"):
        assert nlp.evaluate([Example(nlp.make_doc(TEXT), Doc(nlp.vocab, USUAL))])["token_f"] is None
