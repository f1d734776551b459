import itertools
import json
from pathlib import Path

import numpy as np
import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.text.batch import CUT, FREE, JOIN, MARGIN, Batch
from spacy_cws.text.kinds import N_CODES, SPACE, kind_table

CASES = [
    json.loads(line) for line in Path(__file__).with_name("rule_cases.jsonl").read_text("utf-8").splitlines()
]
RUNS = {
    "graphemes": ["👍🏽", "👨‍👩‍👧", "🇨🇳", "❤️", "1️⃣", "#️⃣", "葛\U000e0100", "🏴\U000e0067\U000e0062\U000e007f"],
    "words": [
        "Numba",
        "cafe\u0301",
        "don't",
        "COVID-19",
        "AT&T",
        "Node.js",
        "Москва",
        "ＵＳＢ",
        "한국어",
        "カメラ",
        "3f2a9",
    ],
    "numbers": ["12,500.5", "6.8%", "３．１４", "1.5e-3", "2/3", "5‰", "１２，０００"],
    "times": ["8:30", "12：30：05", "1:02:03.45"],
    "dates": ["2025/03/09", "2025-03-09", "9-3-2025", "010-12345678"],
    "versions": ["3.11.7", "192.168.0.1", "2.0.0rc1", "1.2.3-beta.1"],
    "emails": ["li@example.org", "a.b+c@mail.example.cn", "12345@example.com"],
    "urls": [
        "https://example.org/a?b=1&c=%20#d",
        "www.example.com",
        "example.com/a_(b)",
        "ftp://user:pw@example.org:21/x",
        "http://[::1]:80/",
    ],
    "dashes": ["——", "……", "..."],
}
CLUSTER_PARTS = [*"好a1.,:/@-%👍🏽👩\u200d\ufe0f\u20e3\u0301🇨🇳\u1100\u1161\u11a8각\u0600", "क्ष"]


def gaps_of(text, rules=None):
    return (rules or Rules()).gaps(Batch.of([text]).codes)[MARGIN : 1 - MARGIN].tolist()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_reported_cases(case):
    nlp = spacy_cws.blank(user_dict=case.get("user_dict"))
    segmenter, text = nlp.tokenizer.segmenter, case["text"]
    assert set(case["words"]) <= set(segmenter.cut(text))
    assert segmenter.spans(text) == segmenter.spans(case.get("cuts_like", text))
    assert nlp(text).text == text


@pytest.mark.parametrize("rule, run", [(rule, run) for rule, runs in RUNS.items() for run in runs])
def test_a_run_is_whole_unless_its_rule_is_off(rule, run):
    assert gaps_of(f"见{run}了")[2:-2] == [JOIN] * (len(run) - 1)
    assert run in spacy_cws.load().cut(f"请看（{run}），好吗")
    assert JOIN not in gaps_of(f"见{run}了", Rules(**dict.fromkeys(RUNS, False)))
    if rule not in ("urls", "emails", "versions"):
        assert FREE in gaps_of(f"见{run}了", Rules(**{rule: False}))[2:-2]


@pytest.mark.parametrize(
    "before, after",
    [
        ("见", "了解"),
        ("(", ")"),
        ("", "."),
        ("", ", and"),
        ("“", "”"),
        ("<", ">"),
        ("[a](", ")"),
        ("'", "'"),
        ("", "?!"),
    ],
)
def test_a_url_ends_where_a_reader_would_end_it(before, after):
    assert "https://example.org/a?b=1" in spacy_cws.load().cut(f"{before}https://example.org/a?b=1{after}")


@pytest.mark.parametrize(
    "text, at", [("1，234", 1), ("1,23", 1), ("3-5", 1), ("end.It", 3), ("🇨🇳🇯🇵", 2), ("好😀好", 1)]
)
def test_what_is_not_one_run(text, at):
    assert gaps_of(text)[at] == CUT


def test_whitespace_is_what_python_says():
    assert np.flatnonzero(kind_table() == SPACE).tolist() == [
        code for code in range(N_CODES) if chr(code).isspace()
    ]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(CLUSTER_PARTS), max_size=12).map("".join))
def test_no_grapheme_cluster_is_cut(text):
    bounds = {0, *itertools.accumulate(map(len, regex.findall(r"\X", text)))}
    assert {i for i, gap in enumerate(gaps_of(text)) if gap != JOIN} <= bounds


@pytest.mark.parametrize(
    "unit", ["哈", "a", "1", "a.", "1.", "http://", "a@", "www.", "(", "\u0301", "🇨", "1:", " "]
)
def test_long_repeats(unit):
    """Quadratic time would not finish."""
    text = unit * (500_000 // len(unit))
    assert "".join(spacy_cws.load().cut(text)) == text.strip()


@pytest.mark.parametrize(
    "word",
    [
        "C++",
        "c++",
        "Ｃ＋＋",
        "g++",
        "C#",
        "F#",
        ".NET",
        ".Net",
        "ASP.NET",
        "256GB",
        "500ml",
        "1.5kg",
        "65W",
        "５ｍｇ",
    ],
)
@pytest.mark.parametrize("frame", ["{}", "这是{}的", "用{}写", "（{}）"])
def test_programming_names_and_units_are_words(word, frame):
    assert word in spacy_cws.load().cut(frame.format(word))


@pytest.mark.parametrize(
    "text, cut", [("#Vlog#", "g|#"), ("a+b", "a|+"), ("完了.Network", ".|N"), ("5 GB", "5|G")]
)
def test_what_only_looks_like_them_is_not(text, cut):
    assert cut in "|".join(spacy_cws.load().cut(text))
