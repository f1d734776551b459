import itertools
import math
import tempfile

import pytest

import spacy_cws
from spacy_cws import count_words, find_terms
from spacy_cws.analysis.terms import sampling, scoring
from spacy_cws.errors import CWSError

FRAMES = [
    "先把{}擦干净。",
    "我用{}做了晚饭。",
    "这款{}很安静。",
    "{}放在厨房里。",
    "妈妈买了{}和围裙。",
    "别忘了关掉{}。",
]
THINGS = ["空气炸锅", "陶瓷内胆", "Aero Pot"]
TEXTS = [frame.format(thing) for frame, thing in itertools.product(FRAMES, THINGS)]


def test_whole_terms_come_first_and_make_a_dictionary():
    terms = find_terms(iter(TEXTS), n_threads=2)
    assert {term[:2] for term in terms[:3]} == {(thing, 6) for thing in THINGS}
    assert not {"炸锅", "内胆", "Aero", "款空气炸锅"} & {term for term, _, _ in terms[:5]}
    assert [term.score for term in terms] == sorted((term.score for term in terms), reverse=True)
    counts = count_words(TEXTS, model=spacy_cws.load("coarse", soft_dict=terms[:3]))
    assert [counts[thing] for thing in THINGS] == [6, 6, 6]
    assert find_terms(TEXTS, 2) == terms[:2]


def test_plain_latin_words_and_addresses_are_no_terms():
    things = ["aero pot", "Aero Lid", "Example.com", "Q" * 41]
    terms = {term for term, _, _ in find_terms(frame.format(x) for frame in FRAMES for x in things)}
    assert terms.intersection(things) == {"Aero Lid"}


def test_dictionaries_change_the_words_of_terms():
    for settings in ({"user_dict": ["胆擦"]}, {"soft_dict": [("空气炸锅", 9, "u")]}):
        expected = find_terms(TEXTS, model=spacy_cws.load("coarse", **settings))
        assert find_terms([*TEXTS, None], **settings) == expected != find_terms(TEXTS)


def test_a_score_follows_the_formula(monkeypatch):
    monkeypatch.setattr(scoring, "_FORMS", scoring._FORMS * 0 + 1)
    texts = [
        "苹果 红色果酱 香蕉",
        "苹果 红色果酱 橘子",
        "葡萄 红色果酱，",
        "红色果酱，",
        "红色 苹果",
        "果酱 葡萄",
        "果酱 橘子",
    ]
    n = scoring._LEAST_WORDS
    cohesion = math.log((4 / n) / (5 / n * 6 / n)) / -math.log(4 / n)
    left_entropy = -sum(share * math.log(share) for share in (1 / 2, 1 / 4, 1 / 4))
    expected = math.log(4) * cohesion * (left_entropy / math.log(4)) ** 0.7
    assert ("红色果酱", 4, pytest.approx(expected, abs=1e-4)) in find_terms(texts)


def test_counts_are_of_all_the_text_and_all_spellings(monkeypatch):
    monkeypatch.setattr(sampling, "SAMPLE_CHARACTERS", 2000)
    monkeypatch.setattr("spacy_cws.files.spool._BYTES_IN_MEMORY", 100)
    texts = [f"{k}：{TEXTS[k % len(TEXTS)]}" for k in range(1800)] + ["空氣炸鍋", "AERO POT"]
    counts = {term: count for term, count, _ in find_terms(texts)}
    assert [counts[thing] for thing in THINGS] == [601, 600, 601]
    assert {term for term, _, _ in find_terms(texts, 2, min_count=601)} == {"空气炸锅", "Aero Pot"}
    monkeypatch.setattr(tempfile, "tempdir", "no such folder")
    with pytest.raises(CWSError, match="TMPDIR"):
        find_terms(texts)


def test_the_sample_is_bounded_and_does_not_depend_on_order_or_repeats(monkeypatch):
    monkeypatch.setattr(sampling, "SAMPLE_CHARACTERS", 500)
    lines, one, other = [f"第{k}句。\n" for k in range(1000)], sampling.Sample(), sampling.Sample()
    one.add("".join(lines))
    other.add("".join(lines[::-1] * 3))
    assert set(one.sentences()) == set(other.sentences()) and 300 < len("".join(one.sentences())) <= 500


@pytest.mark.parametrize(
    "texts", [[], [""], ["   "], ["，，"], ["的\ud800😀"], ["电脑"], ["版权所有。"] * 50]
)
def test_texts_without_terms(texts):
    assert find_terms(texts) == []


def test_bad_arguments():
    for arguments, cause in [(["一句话"], "write"), ([TEXTS, 0], "n must be")]:
        with pytest.raises(CWSError, match=cause):
            find_terms(*arguments)
