"""What holds for every kind of model."""

import itertools
import math
import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws import CWSError
from spacy_cws.segmenting.features.lexicon_table import find_words
from spacy_cws.text.batch import code_points

PIECES = [
    *"我们的学，。 \n\u3000\0a1.",
    "喜欢",
    "音乐",
    "北京大学",
    "👍🏽",
    "3.14",
    "www.example.com",
    "𠮷",
    "Visual Studio",
    "很香",
]
texts = st.lists(st.sampled_from(PIECES) | st.characters(exclude_categories=["Cs"]), max_size=14).map("".join)


def has_probabilities(segmenter):
    return segmenter.info["kind"] not in ("margin", "perceptron")


@given(st.lists(texts, max_size=4))
def test_every_method_agrees_with_cut(any_model, batch):
    expected = list(map(any_model.cut, batch))
    assert (
        any_model.cut_batch(batch)
        == any_model.cut_arrow(pa.array(batch, pa.string())).to_pylist()
        == expected
    )
    for text, words in zip(batch, expected, strict=True):
        assert "".join(words) == "".join(text.split())
        assert [text[start:end] for start, end in any_model.spans(text)] == words
        found = any_model.cut_for_search(text)
        assert all(text[start:end] == word for word, start, end in found)
        assert set(any_model.spans(text)) <= {(start, end) for _, start, end in found}
        listed = any_model.nbest(text, 4)
        assert listed[0][0] == words and len({tuple(other) for other, _ in listed}) == len(listed)
        assert all(first >= second for (_, first), (_, second) in itertools.pairwise(listed))
        if has_probabilities(any_model):
            assert [word for word, p in any_model.confidence(text) if 0 <= p <= 1] == words


@given(texts, st.data())
def test_constraints_are_obeyed(any_model, text, data):
    boundaries = data.draw(st.lists(st.integers(0, len(text)), max_size=4))
    segmenter = any_model.with_user_dict(["Visual Studio", "很|香", "们的"])
    assert not any(start < at < end for start, end in segmenter.spans(text, boundaries) for at in boundaries)
    for words, _ in segmenter.nbest(f"{text}，Visual Studio很香3.14的👍🏽", 6):
        assert {"Visual Studio", "很", "👍🏽"} <= set(words) and any("3.14" in word for word in words)


def test_probabilities_are_those_of_the_full_list(any_model):
    text = "他说的确实在理"
    if not has_probabilities(any_model):
        with pytest.raises(CWSError, match="recipe default, crf"):
            any_model.confidence(text)
    elif any_model.info["kind"] != "dual":
        listed = any_model.nbest(text, 100)
        assert len(listed) == 64 and sum(math.exp(score) for _, score in listed) == pytest.approx(1, abs=1e-4)
        for word, probability in any_model.confidence(text):
            assert probability == pytest.approx(
                sum(math.exp(s) for words, s in listed if word in words), abs=1e-4
            )


@pytest.mark.parametrize("text", ["", " ", "\0", "好\ud800的", "\U0010ffff", "好" * 3000])
def test_any_str_is_valid(any_model, text):
    assert "".join(any_model.cut(text)) == text.strip()


@pytest.mark.parametrize(
    "call, error, cause",
    [
        (lambda s: s.cut(b"ab"), TypeError, "must be a str, not bytes"),
        (lambda s: s.spans(None), TypeError, "must be a str, not NoneType"),
        (lambda s: s.cut_batch("好的"), TypeError, "list of str"),
        (lambda s: s.cut_batch(["好", 3]), TypeError, "Text 1 must be a str"),
        (lambda s: s.cut_batch(["好"], n_threads=0), ValueError, "n_threads"),
        (lambda s: s.cut("好", boundaries=[2]), ValueError, "outside the text"),
        (lambda s: s.cut("好", boundaries=[0.5]), TypeError, "whole numbers"),
        (lambda s: s.cut("a" * 50_000_001), ValueError, "50,000,000"),
        (lambda s: s.nbest("好", 10**9), ValueError, "1 to 1,000"),
        (lambda s: s.nbest("好" * 10**6, 100), ValueError, "5,000,000"),
        (lambda s: s.cut_arrow(["好"]), TypeError, "pyarrow array"),
        (lambda s: s.cut_arrow(pa.array([1])), TypeError, "int64"),
        (lambda s: s.agreement(["好"]), CWSError, "recipe dual"),
        (lambda s: s.with_rules(url=False), ValueError, "rules.url"),
    ],
)
def test_bad_arguments(call, error, cause):
    with pytest.raises(error, match=cause) as raised:
        call(spacy_cws.load())
    assert isinstance(raised.value, CWSError)


def test_search_adds_the_words_inside_long_ones():
    found = spacy_cws.load().with_user_dict(["云杉苑小区", "杉苑"]).cut_for_search("科学院在云杉苑小区")
    assert {("科学", 0, 2), ("学院", 1, 3), ("科学院", 0, 3), ("杉苑", 5, 7), ("小区", 7, 9)} <= set(found)


def test_new_words_are_discovered_and_make_a_dictionary():
    lines = ["记者采访了柯岚舟先生。", "柯岚舟说，他喜欢音乐。", "2031年，柯岚舟去了北京。"]
    found = spacy_cws.load().discover(lines)
    assert [(word, count) for word, count, _ in found] == [("柯岚舟", 3)] and 0.5 < found[0].probability <= 1
    second_pass = spacy_cws.load().with_new_words(lines)
    assert "柯岚舟" in second_pass.training_words and not second_pass.discover(lines)


def test_threads_give_the_serial_result(any_model, sample_sentences):
    lines = ["".join(words) for words in sample_sentences]
    expected, fresh = list(map(any_model.cut, lines)), pickle.loads(pickle.dumps(any_model))
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(fresh.cut, lines)) == expected
    assert fresh.cut_batch(lines * 20, n_threads=8) == expected * 20
    assert fresh.cut_arrow(pa.array(lines * 20), n_threads=8).to_pylist() == expected * 20


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_workers_give_the_serial_result(method):
    segmenter, lines = spacy_cws.load().with_user_dict(["们喜"]), ["我们喜欢音乐", "今天下雨了"]
    expected = segmenter.cut_batch(lines * 5000, n_threads=2)[:2]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(segmenter.cut, lines) == expected


def test_a_segmenter_is_immutable():
    with pytest.raises(AttributeError, match="immutable"):
        spacy_cws.load().model = None


def run_python(code, **options):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, check=True, **options
    ).stdout.decode()


def test_heavy_libraries_are_imported_only_when_needed():
    show = "print(sorted({'spacy', 'numba', 'datasets', 'huggingface_hub', 'pyarrow'} & set(sys.modules)))"
    code = f"import sys, spacy_cws; {show}; spacy_cws.load().cut('a'); {show}"
    assert run_python(code).split() == ["[]", "[]"]


NOTHING_WRITABLE = """
import calendar, os, sys

def refuse(event, arguments):
    if event == "os.mkdir" or event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        refused.add(str(arguments[0]))
        raise PermissionError(13, "Permission denied")

refused = set()
sys.addaudithook(refuse)
import spacy_cws
from spacy_cws.native import cache
from spacy_cws.native.jit import kernel
from spacy_cws.text import alphabet

read = cache.read  # the model's tables and one small kernel are missing, so each cache has something to keep
cache.read = lambda name: None if name.endswith(".tables") or "alphabet._encode" in name else read(name)
print(len(spacy_cws.load().cut("我们喜欢音乐")), alphabet._encode.ready.__name__.endswith("_encode"))
print(kernel(calendar.isleap)(2024))
for folder in (cache.INSTALLED, cache.user_folder(), os.environ["NUMBA_CACHE_DIR"]):
    print(any(path.startswith(str(folder)) for path in refused))
"""


def test_it_works_where_nothing_can_be_written(tmp_path):
    """An audit hook refuses every write, which stops root too. Each cache must have tried one."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    assert run_python(NOTHING_WRITABLE, env=environment).split() == ["3", *["True"] * 5]
    assert not list(tmp_path.iterdir())


def test_a_discovered_word_matches_whatever_its_characters(small_model):
    model = small_model("default")._engine.model
    lexicon = model.with_words(["龘靐齉"]).lexicon
    assert find_words(lexicon.table, lexicon.alphabet.encode(code_points("龘靐齉\n")))[:, :2].tolist() == [
        [0, 3]
    ]
    assert not len(find_words(lexicon.table, lexicon.alphabet.encode(code_points("爨爩麤\n"))))


def test_nbest_gives_each_segmentation_its_own_score(small_model, monkeypatch):
    segmenter, text = small_model("latent"), "他们喜欢研究音乐"
    true_scores = {tuple(words): score for words, score in segmenter.nbest(text, 200)}
    # An approximate decoder may miss the best segmentation, as this one does.
    monkeypatch.setattr(
        type(segmenter._engine.model), "cuts", lambda _, batch, gaps, bonuses: np.ones_like(gaps)
    )
    listed = segmenter.nbest(text, 3)
    assert listed[0][0] == list(text) and listed[1][1] > listed[0][1]
    assert [score for _, score in listed] == pytest.approx([true_scores[tuple(words)] for words, _ in listed])
