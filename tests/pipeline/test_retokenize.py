import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, Span, SpanGroup, Token

import spacy_cws
from spacy_cws import CWSWarning

pytestmark = pytest.mark.filterwarnings("error::spacy_cws.CWSWarning")
TEXT = "我们喜欢音乐"


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_segmenter")
    return nlp


@pytest.fixture
def extensions():
    Token.set_extension("mark", default=None)
    Span.set_extension("mark", default=None)
    yield
    Token.remove_extension("mark")
    Span.remove_extension("mark")


def described(spans):
    return [(span.start_char, span.end_char, span.label_, span.kb_id_, span.id_) for span in spans]


@pytest.mark.parametrize("lang", ["zh", "xx"])
@pytest.mark.parametrize("text", ["", "  ", TEXT, f" {TEXT}  New York\n\n好 "])
def test_any_tokenizer_gives_the_tokens_of_ours(lang, text):
    nlp = spacy.blank(lang)
    nlp.add_pipe("cws_segmenter")
    expected = [(token.text, token.whitespace_) for token in spacy_cws.blank()(text)]
    assert [(token.text, token.whitespace_) for token in nlp(text)] == expected


def test_entities_and_spans_force_cuts_and_keep_their_labels(nlp):
    doc = nlp.make_doc(TEXT)
    doc.ents = [Span(doc, 0, 3, "A", kb_id="Q1", span_id="a"), Span(doc, 3, 4, "A")]
    doc.spans["key"] = SpanGroup(doc, name="name", attrs={"k": 1}, spans=[Span(doc, 1, 5, "B"), doc[6:6]])
    new = nlp(doc)
    assert described(new.ents) == described(doc.ents)
    assert described([new.spans["key"][0]]) == [(1, 5, "B", "", "")]
    assert (new.spans["key"].name, new.spans["key"].attrs, len(new.spans["key"])) == ("name", {"k": 1}, 2)


def test_missing_and_outside_stay_apart(nlp):
    doc = nlp.make_doc(TEXT)
    doc.set_ents([Span(doc, 4, 6, "A")], outside=[doc[0:2]], default="missing")
    assert [token.ent_iob_ for token in nlp(doc)] == ["O", "", "B"]


def test_no_annotation_is_made_up(nlp):
    doc = nlp(TEXT)
    assert not any(doc.has_annotation(name) for name in ("SENT_START", "ENT_IOB", "TAG", "DEP"))
    assert [token.norm_ for token in doc] == ["我们", "喜欢", "音乐"]


@given(st.data())
def test_text_sentences_and_entities_outlive_any_tokens(nlp, data):
    pieces = st.text("我们喜欢音乐a1  \n", min_size=1, max_size=3)
    tokens = data.draw(st.lists(st.tuples(pieces, st.booleans(), st.booleans()), min_size=2, max_size=10))
    words, spaces, starts = map(list, zip(*tokens, strict=True))
    doc = Doc(nlp.vocab, words, spaces, sent_starts=[True, *starts[1:]])
    edges = sorted(data.draw(st.lists(st.integers(0, len(doc)), max_size=6)))
    doc.ents = [Span(doc, a, b, "A") for a, b in zip(edges[::2], edges[1::2], strict=False) if a < b]
    new = nlp(doc)
    assert new.text == doc.text
    assert described(new.ents) == described(doc.ents)
    assert [sentence.start_char for sentence in new.sents] == [sentence.start_char for sentence in doc.sents]


def test_user_data_categories_and_hooks_are_kept(nlp, extensions):
    doc = nlp.make_doc(f"{TEXT}。")
    doc.user_data["id"], doc.cats, doc.user_hooks["similarity"] = 7, {"A": 1.0}, lambda *_: 0.25
    doc[6]._.mark, doc[0:2]._.mark = "stop", "we"
    new = nlp(doc)
    assert (new.user_data["id"], new.cats, new.similarity(new)) == (7, {"A": 1.0}, 0.25)
    assert (new[3]._.mark, new[0:1]._.mark) == ("stop", "we")


def test_the_context_of_as_tuples_is_kept(nlp):
    assert [(len(doc), context) for doc, context in nlp.pipe([(TEXT, "a")], as_tuples=True)] == [(3, "a")]


def test_lost_annotations_are_named_and_unchanged_tokens_keep_theirs(nlp, extensions):
    parse = {"heads": [1, 1, 2], "deps": ["x", "ROOT", "ROOT"], "morphs": ["A=b"] * 3}
    doc = Doc(nlp.vocab, ["我们", "喜欢音乐", "好"], [False] * 3, tags=["PN", "VV", "VA"], **parse)
    doc[1]._.mark = "long"
    with pytest.warns(CWSWarning, match=r"lost: tags, morphology, the parse, token\._\.mark"):
        new = nlp(doc)
    assert [token.tag_ for token in new] == ["PN", "", "", "VA"]
    assert (str(new[0].morph), new[1]._.mark) == ("A=b", None)
    assert [sentence.text for sentence in new.sents] == [TEXT, "好"]


def test_a_doc_whose_tokens_are_right_is_left_alone(nlp):
    doc = Doc(nlp.vocab, ["我们", "喜欢"], [False] * 2, heads=[1, 1], deps=["x", "ROOT"])
    assert nlp(doc) is doc
