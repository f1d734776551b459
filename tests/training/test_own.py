"""The project's own lists and sentences are well formed, and their marks mean what their README says."""

from pathlib import Path

import pytest

import spacy_cws
from spacy_cws.errors import InputError
from training.own import lists
from training.own.sentences import own_sentences, parse, read_marked


def test_marks_give_entities_words_and_cuts():
    marked = parse("[PER 孟凡]|收，[FEAST 五一]前[VV 还]书给[FIRM 恒瑞医药][蛋糕]")
    assert marked.text == "孟凡收，五一前还书给恒瑞医药[蛋糕]"
    assert marked.entities == [(0, 2, "PERSON"), (4, 6, "DATE"), (10, 14, "ORG")]
    words = [marked.text[start:end] for start, end in marked.spans(spacy_cws.load())]
    assert "".join(words) == marked.text and {"孟凡", "收", "还", "恒瑞"} <= set(words)


def test_an_unknown_mark_is_refused():
    with pytest.raises(InputError, match="PERSON is no kind of name"):
        parse("[PERSON 孟凡]来了")


def test_the_lists_are_read_in_both_scripts_and_any_case():
    names = lists.own_names()
    assert names[lists.name_key("比亞迪")] == ("比亚迪", "FIRM", True)
    assert names["red hat"].text == "Red Hat" and not names["苹果"].is_certain
    assert lists.own_words("conventions")["别"].tags[0] == ("AD", "d")
    assert all(lists.own_words(name) for name in ("recent", "terms")) and lists.false_words()["底前"] == [
        1,
        1,
    ]


@pytest.mark.parametrize(
    "name, word", [("字节跳动", "字节跳动"), ("恒瑞医药", "恒瑞"), ("中国移动", ""), ("Google", "")]
)
def test_only_a_names_own_part_is_one_word(name, word):
    assert lists.single_word_in(lists.Name(name, "FIRM", True)) == word


def test_no_sentence_that_is_scored_on_is_trained_on():
    root = Path(__file__).parents[2]
    trained = {marked.text for marked in own_sentences()}
    assert len(trained) > 1000
    assert not trained & {marked.text for marked in read_marked(root / "benchmarks/today.txt")}
