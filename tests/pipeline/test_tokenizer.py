import shutil

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc
from spacy.training import Example

import spacy_cws
from spacy_cws import CWSError

TEXT = "我们喜欢音乐"
USUAL, ODD = ["我们", "喜欢", "音乐"], ["我", "们喜", "欢音乐"]
URL = "https://example.org/a?b=1"


def words(doc):
    return [token.text for token in doc]


def configured(rules=None, **settings):
    tokenizer = {"@tokenizers": "spacy_cws.Tokenizer.v1"} | ({"rules": rules} if rules else {})
    return spacy.blank("zh", config={"nlp": {"tokenizer": tokenizer}, "initialize": {"tokenizer": settings}})


@pytest.fixture(scope="module")
def nlp():
    return spacy_cws.blank()


def test_it_works_with_no_settings_before_and_after_initialize():
    nlp = configured()
    assert words(nlp(TEXT)) == USUAL
    nlp.initialize()
    assert words(nlp(TEXT)) == USUAL


@given(
    st.text(
        st.sampled_from("我们喜欢X ID1.，  \n\t\u3000\xa0\x00\x1c\u200b\u0301😀𠮷")
        | st.characters(codec="utf-8")
    )
)
def test_the_text_is_kept_and_known_words_give_the_same_doc(nlp, text):
    first, second = nlp(text), nlp(text)
    assert first.text == second.text == text
    assert words(first) == words(second)
    spans = nlp.tokenizer.segmenter.spans(text)
    offsets = [(token.idx, token.idx + len(token)) for token in second]
    assert [span for span in offsets if span in spans] == spans


@pytest.mark.parametrize(
    "text", ["", " ", "  好", "好 ", "好  好", "好\n 好", "好 \n好", "好\u3000好", "X ID 好"]
)
def test_whitespace_is_as_in_spacys_own_tokenizer(nlp, text):
    expected = [(token.text, token.whitespace_) for token in spacy.blank("xx")(text)]
    for _ in range(2):
        assert [(token.text, token.whitespace_) for token in nlp(text)] == expected


def test_a_long_text(nlp):
    assert words(nlp(f"{TEXT}。" * 2000)) == [*USUAL, "。"] * 2000


def test_a_lone_surrogate_is_refused_by_offset(nlp):
    nlp(TEXT)
    with pytest.raises(CWSError, match="surrogate at offset 2"):
        nlp("我们\ud800")


@pytest.mark.parametrize("text", [None, TEXT.encode(), 5])
def test_what_is_no_text_is_a_type_error(nlp, text):
    with pytest.raises(TypeError, match="must be a str"):
        nlp.tokenizer(text)


def test_boundaries(nlp):
    nlp(TEXT)
    assert nlp(nlp.tokenizer(TEXT, boundaries=[3])).char_span(0, 3).text == "我们喜"


def test_round_trips_keep_model_and_dictionary(odd_model, round_trip):
    again = round_trip(spacy_cws.blank(odd_model, user_dict=["很好"]))
    again.initialize()
    assert words(again(TEXT + "很好")) == [*ODD, "很好"]
    assert again(TEXT).vocab is again.vocab


def test_a_tokenizer_that_was_never_used_can_be_saved(odd_model, round_trip):
    assert words(round_trip(configured(model=str(odd_model)))(TEXT)) == ODD


@pytest.mark.parametrize("initialize", [True, False])
def test_initialize_settings(odd_model, initialize):
    nlp = configured(model=str(odd_model), user_dict=["很好"])
    if initialize:
        nlp.initialize()
    assert words(nlp(TEXT + "很好")) == [*ODD, "很好"]


def test_a_saved_pipeline_outlives_the_paths_in_its_config(odd_model, tmp_path, round_trip):
    shutil.copytree(odd_model, tmp_path / "gone/model")
    (tmp_path / "gone/terms.txt").write_text("很好\n", "utf-8")
    nlp = configured(model=str(tmp_path / "gone/model"), user_dict=str(tmp_path / "gone/terms.txt"))
    nlp.initialize()
    shutil.rmtree(tmp_path / "gone")
    again = round_trip(nlp)
    again.initialize()
    assert words(again(TEXT + "很好")) == [*ODD, "很好"]
    again.config["initialize"]["tokenizer"] = {"model": "default"}
    again.initialize()
    assert words(again(TEXT)) == USUAL


@pytest.mark.parametrize(
    "settings, message", [({"model": "no/such"}, "Unknown model"), ({"revision": "v1"}, "needs a model")]
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(CWSError, match=message):
        configured(**settings).initialize()


def test_rules_in_the_config_hold_for_any_model(round_trip):
    assert words(configured()(URL)) == [URL]
    nlp = configured(rules={"urls": False}, model="gsd")
    nlp.initialize()
    assert len(nlp(URL)) > 1
    assert words(round_trip(nlp)(URL)) == words(nlp(URL))
    with pytest.raises(CWSError, match="rules.url"):
        configured(rules={"url": False})


def test_a_rule_can_be_switched_off_when_loading(odd_model):
    nlp = spacy.load(odd_model, config={"nlp.tokenizer.rules.urls": False})
    assert len(nlp(URL)) > 1


@pytest.mark.parametrize("lang", ["zh", "xx"])
def test_attach_survives_saving_over_the_old_pipeline(lang, odd_model, tmp_path):
    nlp = spacy.blank(lang)
    nlp.add_pipe("sentencizer")
    nlp.to_disk(tmp_path)
    assert spacy_cws.attach(nlp, odd_model) is nlp
    nlp.to_disk(tmp_path)
    again = spacy.load(tmp_path)
    again.initialize()
    assert [words(sentence) for sentence in again(f"{TEXT}。{TEXT}").sents] == [[*ODD, "。"], ODD]
    assert spacy_cws.load(tmp_path).cut(TEXT) == ODD


def test_a_failed_attach_changes_nothing():
    nlp = spacy.blank("zh")
    with pytest.raises(CWSError, match="Unknown model"):
        spacy_cws.attach(nlp, "no/such")
    assert nlp.config["nlp"]["tokenizer"]["@tokenizers"] == "spacy.zh.ChineseTokenizer"
    with pytest.raises(TypeError, match="spaCy pipeline"):
        spacy_cws.attach("zh_core_web_sm")


def test_damaged_bytes_are_refused_and_the_model_stays(odd_model):
    tokenizer = spacy_cws.blank(odd_model).tokenizer
    with pytest.raises(CWSError, match="damaged"):
        tokenizer.from_bytes(tokenizer.to_bytes()[:-100])
    assert words(tokenizer(TEXT)) == ODD


def test_token_f(nlp):
    gold = Doc(nlp.vocab, ["我们", "喜欢音乐"], [False, False])
    scores = nlp.evaluate([Example(nlp.make_doc(TEXT), gold)], scorer_cfg={"threshold": 0.5})
    assert (scores["token_p"], scores["token_r"], scores["token_f"]) == pytest.approx((1 / 3, 1 / 2, 0.4))
    assert nlp.tokenizer.score(iter([Example(nlp.make_doc(TEXT), gold)]))["token_f"] == pytest.approx(0.4)


def test_processes_give_the_serial_result(nlp, dev_words):
    texts = ["".join(sentence) for sentence in dev_words]
    found = nlp.pipe(((text, k) for k, text in enumerate(texts)), as_tuples=True, n_process=2, batch_size=7)
    assert [(words(doc), k) for doc, k in found] == [(words(nlp(text)), k) for k, text in enumerate(texts)]


def test_words_of_a_memory_zone_die_with_it():
    nlp = spacy_cws.blank()
    for _ in range(2):
        with nlp.memory_zone():
            assert words(nlp(TEXT)) == words(nlp(TEXT)) == USUAL
        assert "音乐" not in nlp.vocab.strings
    assert words(nlp(TEXT)) == USUAL
