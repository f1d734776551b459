import itertools
import json
import math
import random
from collections import Counter, defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_cws.corpora.reading import read_corpus, read_words
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.evaluation import calibration, paired_bootstrap, score


def spans(words):
    return list(itertools.pairwise([0, *itertools.accumulate(map(len, words))]))


def recut(words, choice, share):
    """The same text, with this share of its gaps decided the other way."""
    text, cuts = "".join(words), {end for _, end in spans(words)}
    inner = [i for i in range(1, len(text)) if (i in cuts) != (choice.random() < share)]
    return [text[a:b] for a, b in itertools.pairwise([0, *inner, len(text)])]


def plain_f(pairs):
    correct = sum(len(set(spans(gold)) & set(spans(ours))) for gold, ours in pairs)
    return 2 * correct / sum(len(gold) + len(ours) for gold, ours in pairs)


def mean(values):
    return sum(values) / len(values) if values else None


@given(
    st.lists(st.lists(st.text("甲乙𠀀", min_size=1, max_size=7), min_size=1), min_size=1), st.integers(0, 99)
)
def test_scores_equal_a_plain_count(gold, seed):
    choice = random.Random(seed)
    predicted, known = [recut(words, choice, 0.2) for words in gold], {"甲", "乙", "甲乙"}
    found, outcomes = [], defaultdict(Counter)
    for words, ours in zip(gold, predicted, strict=True):
        cuts = set(itertools.chain(*spans(ours)))
        for word, (start, end) in zip(words, spans(words), strict=True):
            found.append((word, (start, end) in spans(ours)))
            outcomes[word][tuple(i in cuts for i in range(start, end + 1))] += 1
    entropy = sum(-n * math.log2(n / ways.total()) for ways in outcomes.values() for n in ways.values())
    expected = {
        "precision": sum(hit for _, hit in found) / sum(map(len, predicted)),
        "recall": mean([hit for _, hit in found]),
        "f": plain_f(list(zip(gold, predicted, strict=True))),
        "oov_rate": mean([word not in known for word, _ in found]),
        "oov_recall": mean([hit for word, hit in found if word not in known]),
        "iv_recall": mean([hit for word, hit in found if word in known]),
        "consistency": entropy / len(found),
    }
    scores = json.loads(json.dumps(score(gold, predicted, known, resamples=20), allow_nan=False))
    assert {key: scores[key] for key in expected} == pytest.approx(expected)
    assert [row["recall"] for row in scores["recall_by_length"]] == pytest.approx(
        [mean([hit for word, hit in found if min(len(word), 6) == length]) for length in range(1, 7)]
    )


def every_cutting(text):
    for kept in itertools.product([False, True], repeat=len(text) - 1):
        cuts = [0, *itertools.compress(range(1, len(text)), kept), len(text)]
        yield [text[a:b] for a, b in itertools.pairwise(cuts)]


def crossed_words(gold, predicted):
    """The gold words that some predicted word overlaps, while neither holds the other."""
    ours = [set(range(*span)) for span in spans(predicted)]
    theirs = [set(range(*span)) for span in spans(gold)]
    return sum(any(word & other and word - other and other - word for other in ours) for word in theirs)


def test_crossings_of_every_pair_of_cuttings():
    pairs = list(itertools.product(every_cutting("甲乙𠀀丁戊己"), repeat=2))
    for gold, predicted in pairs:
        found = score([gold], [predicted], resamples=0)["crossings"]
        assert found == pytest.approx(1000 * crossed_words(gold, predicted) / len(gold))
    golds, predictions = zip(*pairs, strict=True)
    expected = 1000 * sum(itertools.starmap(crossed_words, pairs)) / sum(map(len, golds))
    assert score(golds, predictions, resamples=0)["crossings"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("predicted", "crossings"),
    [
        ("昨天 王 思远 来 了", 0),
        ("昨天王思远 来了", 0),
        ("昨天王 思远 来 了", 250),
        ("昨 天王 思远 来 了", 500),
    ],
)
def test_splitting_or_joining_alone_is_no_crossing(predicted, crossings):
    assert score([["昨天", "王思远", "来", "了"]], [predicted.split()])["crossings"] == crossings


def test_a_word_cut_two_ways_costs_one_bit():
    assert score([["音乐"]] * 2, [["音乐"], ["音", "乐"]])["consistency"] == 1
    assert score([["音乐"]] * 2, [["音", "乐"]] * 2)["consistency"] == 0


@pytest.mark.parametrize(
    ("predicted", "correct"),
    [
        ("我们 喜欢 音乐", 3),
        ("我們 喜欢 音乐 。", 3),
        ("啊 我们 喜欢 音乐 。", 4),
        ("我们 喜 音乐 。", 3),
        ("我们 喜啊欢 音乐 。", 3),
        ("", 0),
    ],
)
def test_changed_characters_cost_only_their_words(predicted, correct):
    assert score([["我们", "喜欢", "音乐", "。"]], [predicted.split()])["correct_words"] == correct


def test_whitespace_does_not_count():
    assert score([["New York", "大"]], [["NewYork", " ", "大"]])["f"] == 1


def test_bootstrap_equals_drawing_sentences_one_by_one():
    choice = random.Random(0)
    gold = [["字" * choice.randint(1, 3) for _ in range(choice.randint(2, 8))] for _ in range(40)]
    first, second = ([recut(words, choice, share) for words in gold] for share in (0.1, 0.13))
    draws = [choice.choices(range(40), k=40) for _ in range(2000)]
    ours, theirs = (
        np.array([plain_f([(gold[i], out[i]) for i in d]) for d in draws]) for out in (first, second)
    )
    interval = score(gold, first, resamples=4000)["confidence_intervals"]["f"]
    assert interval == pytest.approx(np.quantile(ours, [0.025, 0.975]), abs=0.01)

    result = paired_bootstrap(gold, first, second, resamples=4000)
    observed = score(gold, first)["f"] - score(gold, second)["f"]
    assert result["f_difference"] == pytest.approx(observed)
    assert result["interval"] == pytest.approx(np.quantile(ours - theirs, [0.025, 0.975]), abs=0.015)
    assert result["p_value"] == pytest.approx(
        np.mean(abs(ours - theirs - observed) >= abs(observed)), abs=0.04
    )
    assert result == paired_bootstrap(gold, first, second, resamples=4000)
    assert paired_bootstrap(gold, first, first)["p_value"] == 1
    assert paired_bootstrap(gold, gold, first)["p_value"] < 0.001


def test_one_sentence_gives_no_interval():
    assert score([["我"]], [["我"]])["confidence_intervals"]["f"] is None
    assert paired_bootstrap([["我"]], [["我"]], [["我"]])["p_value"] is None


def test_calibration():
    result = calibration(
        [["我", "来", "北京"]], [[("我", 1.0), ("来", 0.8), ("北", 0.6), ("京", 0.2)]], bins=2
    )
    assert [(row["words"], row["precision"]) for row in result["bins"]] == [(1, 0), (3, 2 / 3)]
    assert result["expected_error"] == pytest.approx((0.2 + 3 * (0.8 - 2 / 3)) / 4)


def test_bad_arguments():
    with pytest.raises(InputError, match="1 sentences, but the prediction has 0"):
        score([["我"]], [])
    with pytest.raises(InputError, match="empty"):
        score([], [])
    with pytest.raises(InputTypeError, match="list of words"):
        score(["我 来"], ["我 来"])


def test_official_figures_of_maximum_matching_on_pku(data_dir):
    gold = read_corpus(data_dir / "sighan2005" / "pku_test_gold.utf8")
    known = read_words(data_dir / "sighan2005" / "pku_training_words.utf8")
    longest = max(map(len, known))

    def match(text):
        while text:
            size = next((n for n in range(longest, 1, -1) if text[:n] in known), 1)
            yield text[:size]
            text = text[size:]

    scores = score(gold, [list(match("".join(words))) for words in gold], known)
    keys = ["precision", "recall", "f", "oov_rate", "oov_recall", "iv_recall", "gold_words"]
    assert [round(scores[key], 3) for key in keys] == [0.843, 0.907, 0.874, 0.058, 0.069, 0.958, 104_372]
