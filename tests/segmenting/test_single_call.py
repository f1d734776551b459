"""The single call gives what the usual way gives."""

import gc
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.strings import hash_string

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.jobs.words import WordJob
from spacy_cws.output.strings import SPANS, WORDS
from spacy_cws.pipeline.tokenizer import tokens_of
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.single_call.compiled import single_call
from spacy_cws.segmenting.single_call.forms import COUNT, DECLINED, TOKENS
from spacy_cws.segmenting.single_call.scratch import MAX_LINE_LENGTH

PIECES = [*"我们喜欢的，。 a7+\t\n\0é𠮷", "中华人民共和国", "科学院", "C++", "3.5kg", "上海南站", "👍"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)


def without_single_call(segmenter):
    """A twin that can only take the usual way."""
    twin = Segmenter(engine_of(segmenter))
    vars(twin)["_single_call"] = lambda text, form: DECLINED
    return twin


def results(segmenter, text):
    calls = (segmenter.cut, segmenter.spans, segmenter.cut_for_search, segmenter.confidence)
    return [*(call(text) for call in calls), segmenter.cut_for_search(text, True)]


@pytest.fixture(scope="module")
def segmenters():
    plain = spacy_cws.load()
    soft = plain.with_soft_dict(["海南", "人民共和国", "我", "喜欢的", "a+7"])
    return (
        plain,
        plain.with_user_dict(["上海南站", "海南", "科  |学"]),
        soft,
        soft.with_soft_dict(["科学院 0"]),
    )


@given(TEXTS)
def test_both_ways_agree(segmenters, text):
    for segmenter in segmenters:
        assert results(segmenter, text) == results(without_single_call(segmenter), text)


def test_the_two_ways_are_different_ones(segmenters, monkeypatch):
    decoded, decode = [], Segmenter._decode
    monkeypatch.setattr(Segmenter, "_decode", lambda *given: decoded.append(given[0]) or decode(*given))
    for segmenter in segmenters:
        twin = without_single_call(segmenter)
        assert results(segmenter, "我们喜欢的上海南站") == results(twin, "我们喜欢的上海南站")
        assert (decoded.count(segmenter), decoded.count(twin)) == (0, 5)


@given(st.lists(TEXTS | st.just("科  学好"), min_size=1))
def test_spaced_text_is_the_words_with_blanks(segmenters, texts):
    for segmenter in segmenters:
        block = "".join(text + "\n" for text in texts)
        expected = "".join(" ".join(words) + "\n" for words in segmenter.cut_batch(block.split("\n")[:-1]))
        assert bytes(WordJob(segmenter).text_lines(block)) == expected.encode()


def test_a_lone_surrogate_is_written_as_an_escape():
    assert b"\\ud800" in bytes(WordJob(spacy_cws.load()).text_lines("好\ud800\n"))


@pytest.mark.parametrize("length", [MAX_LINE_LENGTH - 1, MAX_LINE_LENGTH, MAX_LINE_LENGTH + 1])
def test_a_line_that_overflows_the_scratch_takes_the_usual_way(length):
    segmenter, text = spacy_cws.load(soft_dict=["哈" * n for n in range(1, 12)]), "哈" * length
    assert results(segmenter, text) == results(without_single_call(segmenter), text)


def test_no_reference_leaks_and_the_collector_is_left_as_it_was():
    segmenter, text = spacy_cws.load(), "".join(["中华人民", "共和国很大"])
    word = segmenter.cut(text)[-1]
    before = sys.getrefcount(text), sys.getrefcount(word), sys.getallocatedblocks()
    for _ in range(2000):
        (
            segmenter.cut(text),
            segmenter.confidence(text),
            segmenter.cut_for_search(text),
            segmenter.cut_batch([text]),
        )
    assert (sys.getrefcount(text), sys.getrefcount(word)) == before[:2] and gc.isenabled()
    assert sys.getallocatedblocks() - before[2] < 1500
    gc.disable()
    try:
        segmenter.cut(text), segmenter.cut_batch([text])
        assert not gc.isenabled()
    finally:
        gc.enable()


@pytest.mark.parametrize("recipe", ["crf", "latent", "perceptron", "best"])
@settings(max_examples=20)
@given(TEXTS)
def test_any_model_has_a_single_call_with_the_same_words(small_model, recipe, text):
    plain = small_model(recipe)
    for segmenter in (plain, plain.with_user_dict(["海南"]).with_soft_dict(["人民共和国", "我们 0"])):
        cut_line, words = single_call(engine_of(segmenter)), segmenter.cut_batch([text])[0]
        assert (cut_line(text, WORDS), cut_line(text, COUNT)) == (words, len(words))
        assert cut_line(text, SPANS) == segmenter.spans(text, [])
        tokens, spaces = tokens_of(text, segmenter.spans(text))
        assert cut_line(text, TOKENS) == [list(map(hash_string, tokens)), spaces]


@pytest.mark.parametrize("recipe", ["latent", "best"])
def test_threads_do_not_share_scratch(small_model, recipe, sample_sentences):
    segmenter, lines = small_model(recipe), ["".join(words) for words in sample_sentences] * 20
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(segmenter.cut, lines)) == segmenter.cut_batch(lines, n_threads=4)
