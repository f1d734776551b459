"""Bonuses for whole words, of either sign, against the enumeration of all paths."""

import collections

import numpy as np
import pytest

from spacy_cws.linear.lattice import make_lattice
from spacy_cws.segmenting.constraints.bonuses import Bonuses
from spacy_cws.segmenting.models.n_best import best_segmentations
from spacy_cws.segmenting.models.probabilities import likely_spans, log_partition, word_probabilities
from spacy_cws.segmenting.models.tracks import best_cuts_with_bonuses
from spacy_cws.text.batch import CUT, FREE, JOIN
from tests.oracles import paths, word_ranges

Case = collections.namedtuple("Case", "lattice scores gaps bonuses totals chances")


@pytest.fixture(
    params=[(s, k, seed) for s in ("BMES", "BIE", "six") for k in (1, 2) for seed in range(3)], ids=str
)
def case(request):
    scheme, k, seed = request.param
    random, lattice = np.random.default_rng(seed), make_lattice(scheme, k)
    inner = random.choice([FREE, FREE, FREE, CUT, JOIN] if seed else [FREE], 7 - k)
    gaps = np.array([CUT, *inner, CUT], np.uint8)
    n = len(gaps)
    scores = random.normal(0, 2, (n, len(lattice.edges))).astype(np.float32)
    listed = {(a, b): random.normal(0, 4) for a in range(n) for b in range(a + 1, n) if random.random() < 0.4}
    first = np.searchsorted([a for a, _ in listed], range(n + 1))
    bonuses = Bonuses(
        first.astype(np.int32),
        np.array([b - a for a, b in listed], np.int32),
        np.float32(list(listed.values())),
    )
    totals = collections.defaultdict(list)
    for cuts, edges in paths(scheme, k, lattice, gaps):
        earned = sum(listed.get(word, 0) for word in word_ranges(cuts))
        totals[cuts].append(scores[range(n), edges].sum(dtype=float) + earned)
    masses, chances = {cuts: np.exp(values).sum() for cuts, values in totals.items()}, collections.Counter()
    for cuts, mass in masses.items():
        for word in word_ranges(cuts)[:-1]:
            chances[word] += mass / sum(masses.values())
    return Case(lattice, scores, gaps, bonuses, totals, chances)


def test_viterbi(case):
    assert tuple(best_cuts_with_bonuses(*case[:4]).tolist()) == max(
        case.totals, key=lambda c: max(case.totals[c])
    )


def test_the_partition_function(case):
    expected = np.logaddexp.reduce([total for values in case.totals.values() for total in values])
    assert log_partition(*case[:4]) == pytest.approx(expected, abs=1e-4)


def test_word_probabilities(case):
    for cuts in list(case.totals)[::5]:
        found = word_probabilities(*case[:3], np.array(cuts, np.uint8), case.bonuses)
        for word in word_ranges(cuts)[:-1]:
            assert found[word[0]] == pytest.approx(case.chances[word], abs=1e-5)


@pytest.mark.parametrize("least", [1e-6, 0.02, 0.5])
def test_likely_spans(case, least):
    expected = sorted(word for word, chance in case.chances.items() if chance >= least)
    assert list(map(tuple, likely_spans(*case[:4], least).tolist())) == expected


def test_the_n_best(case):
    expected = sorted(case.totals, key=lambda cuts: -max(case.totals[cuts]))[:10]
    cuts, found = best_segmentations(*case[:3], 10, case.bonuses)
    assert list(map(tuple, cuts.tolist())) == expected
    assert found == pytest.approx([max(case.totals[cuts]) for cuts in expected], abs=1e-4)


def test_a_very_unlikely_path_keeps_its_true_score():
    lattice, gaps = make_lattice("BMES"), np.array([CUT, JOIN, CUT], np.uint8)
    scores = np.zeros((3, 8), np.float32)
    scores[0, 1] = -200  # S>B, with which the one allowed path begins
    assert log_partition(lattice, scores, gaps) == pytest.approx(-200)
