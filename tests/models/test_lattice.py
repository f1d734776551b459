import collections

import numpy as np
import pytest

from spacy_cws.linear.lattice import best_paths, label_scores, make_lattice
from spacy_cws.models.n_best import best_segmentations
from spacy_cws.models.probabilities import log_partition, word_probabilities
from spacy_cws.text.batch import CUT, FREE, JOIN, MARGIN
from tests.oracles import paths, word_ranges


@pytest.fixture(
    params=[(s, k, seed) for s in ("BMES", "BIE", "six") for k in (1, 2) for seed in range(3)], ids=str
)
def case(request):
    """A random lattice problem, and each segmentation's list of path scores."""
    scheme, k, seed = request.param
    random, lattice = np.random.default_rng(seed), make_lattice(scheme, k)
    inner = random.choice([FREE, FREE, FREE, CUT, JOIN] if seed else [FREE], 7 - k)
    gaps = np.array([CUT, *inner, CUT], np.uint8)
    scores = random.normal(0, 2, (len(gaps), len(lattice.edges))).astype(np.float32)
    totals = collections.defaultdict(list)
    for cuts, edges in paths(scheme, k, lattice, gaps):
        totals[cuts].append(scores[range(len(gaps)), edges].sum(dtype=float))
    return lattice, scores, gaps, totals, scheme


def as_batch(scores, gaps):
    padded = (
        np.pad(scores, ((MARGIN, MARGIN - 1), (0, 0))),
        np.pad(gaps, (MARGIN, MARGIN - 1), constant_values=CUT),
    )
    return *padded, np.array([MARGIN, len(gaps) + 2 * MARGIN - 1])


def probabilities(totals):
    masses = {cuts: np.exp(values).sum() for cuts, values in totals.items()}
    return {cuts: mass / sum(masses.values()) for cuts, mass in masses.items()}


def test_viterbi_finds_the_best_path(case):
    lattice, scores, gaps, totals, _ = case
    path = best_paths(lattice, *as_batch(scores, gaps))[MARGIN : MARGIN + len(gaps)]
    assert scores[range(len(gaps)), path].sum() == pytest.approx(max(map(max, totals.values())), abs=1e-4)


def test_the_partition_function_sums_all_paths(case):
    lattice, scores, gaps, totals, _ = case
    expected = np.logaddexp.reduce([total for values in totals.values() for total in values])
    assert log_partition(lattice, scores, gaps) == pytest.approx(expected, abs=1e-4)


def test_word_probabilities_are_exact(case):
    lattice, scores, gaps, totals, _ = case
    chances = probabilities(totals)
    for cuts in list(totals)[::5]:
        found = word_probabilities(lattice, scores, gaps, np.array(cuts, np.uint8))
        for word in word_ranges(cuts)[:-1]:
            expected = sum(chance for other, chance in chances.items() if word in word_ranges(other))
            assert found[word[0]] == pytest.approx(expected, abs=1e-5)


def test_the_n_best_segmentations(case):
    lattice, scores, gaps, totals, _ = case
    expected = sorted(totals, key=lambda cuts: -max(totals[cuts]))[:10]
    cuts, found = best_segmentations(lattice, scores, gaps, 10)
    assert list(map(tuple, cuts.tolist())) == expected
    assert found == pytest.approx([max(totals[cuts]) for cuts in expected], abs=1e-4)


def test_label_scores_are_the_conditionals_of_the_summed_distribution(case):
    lattice, scores, gaps, totals, scheme = case
    labels, chances = make_lattice(scheme), probabilities(totals)
    marginals = np.zeros((len(gaps), len(labels.edges)))
    for cuts, edges in paths(scheme, 1, labels, gaps):
        marginals[range(len(gaps)), edges] += chances[cuts]
    found = label_scores(lattice, labels, *as_batch(scores, gaps))[MARGIN:]
    for t, e in zip(*np.nonzero(marginals > 1e-9), strict=True):
        source = marginals[t, labels.edges[:, 0] == labels.edges[e, 0]].sum()
        assert np.exp(found[t, e]) == pytest.approx(marginals[t, e] / source, abs=1e-4)
