import collections
import functools
import pickle
import random

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws import count_words
from spacy_cws.analysis.numbering import Numbering
from spacy_cws.errors import CWSError
from spacy_cws.text.folding import folded

PIECES = ["电脑", "電腦", "AI", "ai", "ＡＩ", "的", "，", " ", "\n", "安全", "😀", "\ud800", "𠮷"]


def plainly_counted(texts):
    spellings, documents = collections.defaultdict(collections.Counter), collections.Counter()
    for words in spacy_cws.load("coarse").cut_batch(texts):
        for word in words:
            spellings[folded(word)][word] += 1
        documents.update(set(map(folded, words)))
    return {found.most_common(1)[0][0]: (found.total(), documents[key]) for key, found in spellings.items()}


def with_documents(counts):
    return {word: (count, counts.documents[word]) for word, count in counts.items()}


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=8).map("".join), max_size=6))
def test_counts_equal_those_of_a_counter(texts):
    assert with_documents(count_words(texts, stop_words=None, punctuation=True)) == plainly_counted(texts)


def test_a_long_stream_on_threads_and_in_groups(sample_sentences):
    draw = random.Random(0)
    texts = ["".join(draw.choice(sample_sentences)) + f" w{draw.randrange(3000)}" for _ in range(9000)]
    groups = [k % 3 for k in range(len(texts))]
    counts = count_words(iter(texts), by=iter(groups), stop_words=None, punctuation=True, n_threads=3)
    assert with_documents(counts) == plainly_counted(texts)
    assert with_documents(counts.groups[1]) == plainly_counted(texts[1::3])
    assert list(counts.values()) == sorted(counts.values(), reverse=True)


def test_keys_keep_their_numbers_as_the_table_grows():
    keys, numbering, plain = np.random.default_rng(0).integers(1, 90_000, 150_000), Numbering(), {}
    numbers = np.concatenate([numbering.add(part) for part in np.split(keys, [5, 40, 70_000])])
    assert numbers.tolist() == [plain.setdefault(key, len(plain)) for key in keys.tolist()]
    assert numbering.keys().tolist() == list(plain) and (numbering.counts == np.bincount(numbers)).all()


def test_stop_words(tmp_path):
    texts = ["我們的安全问题，是这个问题。"]
    assert count_words(texts) == {"问题": 2, "安全": 1}
    assert count_words(texts, stop_words=["問題", "我们", "是", "这个"]) == {"的": 1, "安全": 1}
    (tmp_path / "stop.txt").write_text("# 安全 is wanted\n|\n问题，我们\n 是 \n这个\t12\n", "gbk")
    assert count_words(texts, stop_words=tmp_path / "stop.txt") == {"的": 1, "安全": 1}
    (tmp_path / "stop.csv").write_text("词语,备注\n问题,安全\n", "gbk")
    assert count_words(["安全 问题"], stop_words=tmp_path / "stop.csv") == {"安全": 1}


def test_a_stop_word_that_the_model_cuts_apart():
    texts = ["太难了[捂脸][捂臉]，他捂脸笑了", "这 个 人"]
    counts = count_words(texts, stop_words=["[捂脸]", "个人"])
    assert counts["捂脸"] == counts["人"] == 1 and "[捂脸]" not in counts


def test_verdicts_are_no_stop_words():
    counts = count_words(
        ["味道一般", "包装还可以。", "還可以吧", "还可以加辣", "口味很特别", "很特别的礼物，特别慢"]
    )
    assert [counts[word] for word in ("一般", "还可以", "很特别", "可以", "特别")] == [1, 2, 1, 0, 0]


@pytest.mark.parametrize("kind", [list, iter, pd.Series, functools.partial(pa.array, from_pandas=True)])
def test_missing_texts_are_passed_over(kind):
    counts = count_words(kind(["音乐", None, float("nan"), "音乐"]), by=[(1, "a"), (1, "b"), pd.NA, (1, "a")])
    assert counts == {"音乐": 2} and counts.groups == {(1, "a"): {"音乐": 2}, (1, "b"): {}, None: {}}


def test_dictionaries_and_limits():
    texts = ["雾棠镇人 熊猫 熊猫 熊猫 竹子 竹子 水 水 水 水"]
    assert count_words(texts, soft_dict=["雾棠镇人"])["雾棠镇人"] == 1
    assert count_words(texts, user_dict=["棠镇"])["棠镇"] == 1
    assert count_words(texts, min_length=2, min_count=2) == {"熊猫": 3, "竹子": 2}
    assert count_words(texts, top=1, by=["甲"]).groups == {"甲": {"水": 4}}


def test_the_result_is_a_counter_that_can_be_stored():
    counts = count_words(["苹果 苹果", "苹果 香蕉", "香蕉"], by=[2023, float("nan"), float("nan")])
    again = pickle.loads(pickle.dumps(counts))
    assert again.most_common(1) == [("苹果", 3)] and again.documents == {"苹果": 2, "香蕉": 2}
    assert again.groups == {2023: {"苹果": 2}, None: {"苹果": 1, "香蕉": 2}}
    assert counts + counts == {"苹果": 6, "香蕉": 4}


@pytest.mark.parametrize(
    ("texts", "options", "cause"),
    [
        ("一句话", {}, r"write \[text\]"),
        (iter(["好", b"x"]), {}, "Text 1 must be a str"),
        ([None, 3], {}, "Text 1 must be a str"),
        (["好"], {"by": [[1]]}, "not a list"),
        (["好"], {"top": 0}, "top must be"),
        (["好"], {"names": {"好": "ORG"}}, "needs entities"),
        (["好"], {"negations": True, "entities": True}, "cannot go together"),
        (["好", "好"], {"by": [1]}, "has only 1"),
        (["好"], {"by": [1, 2]}, "has more than"),
        (["好"], {"by": "year"}, "a value for each text"),
        (["好"], {"stop_words": "gone.txt"}, "no such file"),
        (["好"], {"stop_words": [1]}, "must be a str"),
        (["好"], {"n_threads": 0}, "n_threads"),
        (["好"], {"pos": "NOUN", "entities": True}, "cannot go together"),
    ],
)
def test_bad_arguments(texts, options, cause):
    with pytest.raises(CWSError, match=cause):
        count_words(texts, **options)


def test_arrow_columns_are_counted_and_a_copy_is_whole():
    counts = count_words(pa.chunked_array([["熊猫"], ["熊猫 竹子"]]), by=pa.array([2024, None])).copy()
    assert counts == counts.documents == {"熊猫": 2, "竹子": 1}
    assert counts.groups == {2024: {"熊猫": 1}, None: {"熊猫": 1, "竹子": 1}}
