"""The rules' own cases are in tests/pipeline/test_sentences.py, which runs them through both interfaces."""

import re
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_cws import CWSError, split_sentences
from spacy_cws.text.sentence_ends import Paragraph

PIECES = [*"甲乙说了的a1 \n。。。！？?.．…“”「」\"'（）()《》：，😀", "[1]", "“好”", "3.14", "\n\n", "甲乙丙"]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=16).map("".join), st.booleans(), st.sampled_from([0, 100]))
def test_the_shortcut_agrees_with_the_rules_and_loses_nothing(text, line_breaks, limit):
    expected, start = [], 0
    for part in re.split("(\n)" if line_breaks else "(\n *\n)", text):
        expected += [(start + a, start + b) for a, b in Paragraph(part, limit).sentences()]
        start += len(part)
    spans = split_sentences(text, line_breaks=line_breaks, max_quote_length=limit)
    assert spans == expected
    sentences = [text[start:end] for start, end in spans]
    assert all(sentence == sentence.strip() != "" for sentence in sentences)
    assert "".join("".join(sentences).split()) == "".join(text.split())


@pytest.mark.parametrize("unit", [" ", "“", "（好", "a.", "。 ", "”", "\n"])
@pytest.mark.parametrize("line_breaks", [True, False])
def test_long_repeats(unit, line_breaks):
    """Quadratic time would not finish."""
    text = "好。" + unit * 50_000
    assert split_sentences(text, line_breaks=line_breaks)[-1][1] == len(text.rstrip())


def test_bad_arguments():
    with pytest.raises(CWSError, match="must be a str, not NoneType"):
        split_sentences(None)
    with pytest.raises(CWSError, match="max_quote_length must be a whole number from 0 up, not -1"):
        split_sentences("好。", max_quote_length=-1)


def test_neither_it_nor_repair_imports_spacy_or_numba():
    code = (
        "import sys, spacy_cws; spacy_cws.split_sentences(spacy_cws.repair_text('a\\nb')[0]); "
        "assert not {'spacy', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
