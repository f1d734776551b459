import collections

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_cws.native.jit import kernel
from spacy_cws.segmenting.features.characters import BIGRAM, SKIP_BIGRAM, Characters
from spacy_cws.segmenting.features.group import Encoded, template_of
from spacy_cws.segmenting.features.lexicon import Entry, Lexicon
from spacy_cws.segmenting.features.lexicon_table import find_words
from spacy_cws.segmenting.features.linguistic import RULES, Linguistic
from spacy_cws.segmenting.features.statistics import Statistics
from spacy_cws.segmenting.features.string_tokens import StringScratch, match_tokens, rank_tokens
from spacy_cws.segmenting.features.suffix_array import (
    DEPTH,
    MAX_LENGTH,
    count_strings,
    sorted_suffixes,
    suffix_array,
)
from spacy_cws.text.alphabet import Alphabet
from spacy_cws.text.batch import Batch, code_points


def lexicon_of(words, text=""):
    alphabet = Alphabet.empty().extended(code_points("".join(words) + text))
    return Lexicon.of(dict.fromkeys(words, Entry(count=1)), alphabet)


def test_width_and_script_fold_for_scoring():
    alphabet = Alphabet.empty().extended(code_points("学习电脑,"))
    assert (
        alphabet.encode(code_points("學習電腦，Ａ７")).tolist()
        == alphabet.encode(code_points("学习电脑,b1")).tolist()
    )
    assert len(set(alphabet.encode(code_points("学习电脑,b1 未")).tolist())) == 9


@given(st.sets(st.text("甲乙丙", min_size=1, max_size=5), min_size=1), st.text("甲乙丙丁 ", max_size=20))
def test_the_lexicon_finds_every_word(words, text):
    lexicon = lexicon_of(sorted(words))
    found = find_words(lexicon.table, lexicon.alphabet.encode(code_points(text + "\n")))
    expected = [
        [i, j - i] for i in range(len(text)) for j in range(i + 1, len(text) + 1) if text[i:j] in words
    ]
    assert found[:, :2].tolist() == expected


@given(st.lists(st.integers(0, 3), min_size=1, max_size=60), st.integers(0, 20))
def test_string_statistics_equal_plain_counting(items, skipped):
    text = (0, *items[:skipped], 0, *items[skipped:], *[0] * DEPTH)
    skipped = min(skipped, len(items)) + 1
    places = collections.defaultdict(list)
    for i in range(skipped, len(text) - DEPTH):
        for n in range(1, DEPTH + 1):
            if all(text[i : i + n]):
                places[text[i : i + n]].append(i)
    repeated = {string: found for string, found in places.items() if len(found) > 1}
    expected = []
    for string, found in sorted(repeated.items()):
        n = len(string)
        variety = min(len({text[i - 1] for i in found}), len({text[i + n] for i in found}))
        alone = sum(
            text[i - 1 : i + n] not in repeated and text[i : i + n + 1] not in repeated for i in found
        )
        expected += [[len(found), variety, alone]] * (n <= MAX_LENGTH)
    symbols = np.array(text, np.uint16)
    assert (
        count_strings(sorted_suffixes(symbols, suffix_array(symbols)), 0, skipped)[:, :3].tolist() == expected
    )


def empty_scratch(n):
    scratch = StringScratch.with_capacity(n)
    scratch.ranks[:] = 0
    return scratch


def test_table_3_of_yang_et_al():
    """The ranks are those of the strings of 反而會欲速則不達; a token is (rank, place in the string)."""
    ranks = (scratch := empty_scratch(8)).ranks.T
    ranks[:, 0], ranks[[0, 5, 6], 1], ranks[0, 2] = [5, 6, 6, 4, 4, 6, 7, 5], 3, 4
    expected = ["50 60 60 40 40 60 70 50", "30 31 01 01 01 30 31 31", "40 41 42 02 02 02 02 02"]
    expected += ["00 01 02 03 03 03 03 03", "00 01 02 03 04 04 04 04"]
    for length, column in enumerate(expected, 1):
        kernel(rank_tokens.function)(np.ones(8, np.uint16), 0, length, scratch)
        assert " ".join(f"{token >> 3}{(token & 7) - 1}" for token in scratch.tokens) == column


def test_strings_recur_only_within_their_own_text():
    batch, lexicon = Batch.of(["看语舟的，说语舟的", "语舟"]), lexicon_of(["看语舟的说"])
    group = Statistics(own_text=True, tables={"keys": np.zeros(0, np.int64), "ranks": np.zeros(0, np.uint16)})
    events = group.extract(Encoded(batch.codes, lexicon.alphabet, lexicon.table)).tolist()
    found = {(start - 3, template_of(key), key & 3) for start, key in events if template_of(key) >= 2}
    assert found == {(1, 2, 2), (6, 2, 2), (2, 2, 1), (7, 2, 1), (1, 3, 3), (6, 3, 3)}


def test_terms_are_matched_forwards_and_longest_first():
    ranks = (scratch := empty_scratch(6)).ranks.T
    ranks[0, 1] = ranks[0, 2] = ranks[2, 1] = ranks[4, 0] = 1 << 12
    kernel(match_tokens.function)(6, scratch)
    assert scratch.tokens.tolist() == [1, 2, 8 + 3, 0, 8 + 1, 0]


@pytest.mark.parametrize(
    "rule, text, start",
    [
        ("affixes", "的朋友们", 1),
        ("reduplication", "高高兴兴", 0),
        ("splitting", "他洗了澡", 1),
        ("merging", "看上下文", 1),
        ("head_morpheme", "他走出去", 1),
        ("factoids", "共三十年", 1),
        ("names", "在青云镇", 1),
    ],
)
def test_each_linguistic_rule_fires_on_its_kind_alone(rule, text, start):
    assert rule in RULES
    lexicon = lexicon_of(["朋友", "高兴", "洗澡", "上文", "下文"], text + "天气很好")

    def starts(text):
        encoded = Encoded(Batch.of([text]).codes, lexicon.alphabet, lexicon.table)
        return (Linguistic(rules=[rule]).extract(encoded)[:, 0] - 3).tolist()

    assert start in starts(text) and not starts("天气很好")


@given(st.text("甲乙 ", max_size=12))
def test_an_ngram_reaches_the_edge_of_a_text_only_as_a_bigram(text):
    lexicon, spans = lexicon_of(["甲乙"]), dict.fromkeys(["trigrams", "fourgrams", "skip_bigrams"], (-1, 0))
    encoded = Encoded(Batch.of([text]).codes, lexicon.alphabet, lexicon.table)
    found = [(i, template_of(key)) for i, key in Characters(**spans).extract(encoded).tolist()]
    padded = f"   {text}   "
    expected = [(i, n - 1) for n in (1, 3, 4) for i in range(len(padded)) if " " not in padded[i : i + n]]
    expected += [(i, BIGRAM) for i in range(len(padded)) if padded[i : i + 2].strip()]
    expected += [(i - 1, SKIP_BIGRAM) for i in range(len(padded)) if padded[i] != " "]
    assert sorted(found) == sorted(expected)
