import collections

import numpy as np
import pytest

from spacy_cws.linear.lanes import fits_lanes, make_lanes, write_best_cuts
from spacy_cws.linear.latent import LatentSums
from spacy_cws.linear.lattice import COLUMN, SCHEMES, best_cuts, best_paths, label_scores, make_lattice
from spacy_cws.native.vector import LANES, whole_vectors
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.models.n_best import best_segmentations
from spacy_cws.segmenting.models.probabilities import log_partition, word_probabilities
from spacy_cws.text.batch import CUT, FREE, JOIN, MARGIN, Batch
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


def random_problem(scheme, k, edge_features, seed, spread):
    """A batch with whole numbers for scores, so that paths tie. Return its rows and its edges' scores too."""
    random, lattice = np.random.default_rng(seed), make_lattice(scheme, k, edge_features)
    batch = Batch.of(["好" * length for length in (0, 1, 2, 9, 300)])
    gaps = np.where(
        Rules().gaps(batch.codes) == CUT, CUT, random.choice([FREE] * 4 + [CUT, JOIN], len(batch.codes))
    )
    rows = random.integers(-spread, spread, (len(gaps), whole_vectors(lattice.n_columns))).astype(np.float32)
    transitions = random.integers(-2, 3, len(lattice.edges)).astype(np.float32)
    scores = rows.take(lattice.edges[:, COLUMN], axis=1) + transitions
    return lattice, batch, gaps.astype(np.uint8), rows, transitions, scores


@pytest.mark.parametrize("spread", [2, 200_000])
@pytest.mark.parametrize(
    "shape",
    [*((s, 1, e) for s in SCHEMES for e in (True, False)), ("BMES", 2, False), ("BIE", 2, False)],
    ids=str,
)
def test_viterbi_in_lanes_finds_the_same_path_even_among_equals(shape, spread):
    for seed in range(5):
        lattice, batch, gaps, rows, transitions, scores = random_problem(*shape, seed, spread)
        assert fits_lanes(lattice)
        cuts, back = np.empty_like(gaps), np.empty((len(gaps), LANES), np.uint8)
        write_best_cuts(make_lanes(lattice, transitions), back, rows, gaps, batch.starts, cuts)
        assert cuts.tolist() == best_cuts(lattice, scores, gaps, batch.starts).tolist()


@pytest.mark.parametrize("spread", [6, 60])
@pytest.mark.parametrize("k", [2, 3, 5])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_latent_states_are_summed_alike_by_state_and_by_edge(scheme, k, spread):
    lattice, batch, gaps, rows, transitions, scores = random_problem(scheme, k, False, 0, spread)
    labels = make_lattice(scheme)
    found = LatentSums(lattice, labels, transitions, 2.0, 10).label_rows(rows, batch, gaps)
    expected = label_scores(lattice, labels, scores / 2, gaps, batch.starts)
    assert found[:, : len(labels.edges)] == pytest.approx(expected, abs=1e-3)
