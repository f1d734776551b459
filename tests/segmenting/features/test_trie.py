"""The trie against a plain dictionary of the same lines."""

import collections
import random

import pytest

from spacy_cws.errors import ModelError
from spacy_cws.segmenting.features import lexicon as lexicon_module
from spacy_cws.segmenting.features.lexicon import HEADER, Lexicon
from spacy_cws.segmenting.features.lexicon_table import MAX_WORD_LENGTH, find_words
from spacy_cws.segmenting.features.lexicon_tree import ROOT
from spacy_cws.segmenting.features.trie import IS_COMMON, IS_LEARNT, IS_WORD, spans_of_words
from spacy_cws.text.alphabet import Alphabet
from spacy_cws.text.batch import Batch, code_points

MANY = "".join(map(chr, range(0x3400, 0x4000)))
ALPHABET = Alphabet.empty().extended(code_points("天地人学和" + MANY))
SHAPES = {
    "empty": lambda draw: [],
    "deep": lambda draw: ["".join(draw.choices("天地人學学", k=draw.randint(1, 7))) for _ in range(3000)],
    "wide": lambda draw: [a + b + c for a in "天地" for b in "人和" for c in draw.sample(MANY, 2500)],
    "limits": lambda draw: ["天" * MAX_WORD_LENGTH, "地" * (MAX_WORD_LENGTH + 1), "天地 人", "人龘", "天a"],
}


def lines_of(shape):
    draw = random.Random(0)
    return [
        (word, draw.choice([0, 0, 1, 70_000]), 0, draw.choice([0, 2, 9]), draw.choice(["", "n", "v"]))
        for word in SHAPES[shape](draw)
    ]


def lexicon_of(lines):
    return Lexicon((HEADER + "".join("\t".join(map(str, line)) + "\n" for line in lines)).encode(), ALPHABET)


def symbols_of(text):
    return tuple(ALPHABET.encode(code_points(text)).tolist())


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(lexicon_module, "_PIECE_BYTES", 700)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_trie_finds_the_words_of_each_kind(shape):
    lines, kinds, outside = lines_of(shape), collections.Counter(), collections.Counter()
    for word, count, _, listed, tag in lines:
        if len(word) <= MAX_WORD_LENGTH and not {" ", "龘"} & set(word):
            key = symbols_of(word)
            outside[key] += listed
            kinds[key] |= IS_WORD * bool(count or listed or tag) | IS_LEARNT * bool(count)
            kinds[key] |= IS_COMMON * (outside[key] >= 4)
    words = [line[0] for line in lines[::7] + lines[:5]]
    symbols = ALPHABET.encode(Batch.of(["".join(words), "天和" + MANY[:99], ""]).codes)
    listed, trie = symbols.tolist(), lexicon_of(lines).trie
    spans = [(a, b) for a in range(len(listed)) for b in range(a + 2, min(a + 40, len(listed)))]
    found = [([a, b], kinds[tuple(listed[a:b])]) for a, b in spans]
    for kind in (IS_WORD, IS_LEARNT, IS_COMMON):
        assert spans_of_words(trie, symbols, kind).tolist() == [span for span, own in found if own & kind]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_tree_has_the_classes_that_training_sees(shape):
    lines = lines_of(shape)
    lexicon = lexicon_of(lines)
    tree, strings = lexicon.tree(), {ROOT: ()}
    for node in range(1, len(tree.parents)):
        strings[node] = (*strings[tree.parents[node]], tree.symbols[node])
    in_tree = {strings[node]: value for node, value in enumerate(tree.classes.tolist()) if value}
    symbols = ALPHABET.encode(Batch.of([line[0] for line in lines]).codes)
    found = find_words(lexicon.table, symbols).tolist()
    assert in_tree == {tuple(symbols[start : start + n].tolist()): value for start, n, value, _ in found}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "header"),
        ("天地\t1\t\t\t\n", "header"),
        (HEADER + "天地\t1\t\t\t", "its end"),
        (HEADER + "天地\t1\t\t\t\n" * 500 + "天地\tx\t\t\t\n", "line 502 "),
    ],
)
def test_a_damaged_lexicon_is_refused_in_whatever_piece(data, message):
    with pytest.raises(ModelError, match=message):
        Lexicon(data.encode(), ALPHABET).tree()
