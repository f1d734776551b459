"""The chain's decoding and marginals, against all its paths written out."""

import itertools

import numpy as np
import pytest

from spacy_cws.linear.chain import Marginals, add_marginals
from spacy_cws.linear.chain_decoding import FORBIDDEN, Steps, best_states, lanes_for
from spacy_cws.native.jit import bare_kernel
from spacy_cws.tagging.entity_states import allowed_transitions


@bare_kernel
def decode(steps, scores, n, states):
    best_states(steps, scores, n, states)


@bare_kernel
def marginals(potentials, steps, steps_back, out):
    return add_marginals(potentials, steps, steps_back, 1.0, out)


def steps_of(path, k):
    return [*itertools.pairwise([k, *path]), (k + 1, path[-1])]


def path_score(scores, transitions, path):
    own = sum(scores[t, state].item() for t, state in enumerate(path))
    return own + sum(transitions[step].item() for step in steps_of(path, scores.shape[1]))


def decoded(scores, transitions):
    n, k = scores.shape
    padded, states = np.zeros((n + 1, lanes_for(k)), np.int16), np.empty(n, np.int32)
    padded[:n, :k] = scores
    decode(Steps.of(transitions), padded, n, states)
    return states.tolist()


@pytest.mark.parametrize("k, n", [(1, 4), (2, 7), (5, 5), (16, 3), (17, 3), (40, 2)])
@pytest.mark.parametrize("spread", [3, 500])
def test_the_best_path_is_the_best_of_all(k, n, spread):
    random = np.random.default_rng(k)
    for _ in range(8):
        scores, transitions = (random.integers(-spread, spread, (m, k), np.int16) for m in (n, k + 2))
        best = max(path_score(scores, transitions, path) for path in itertools.product(range(k), repeat=n))
        assert path_score(scores, transitions, decoded(scores, transitions)) == best


def test_a_long_chain_does_not_overflow_or_take_a_forbidden_step():
    random, k = np.random.default_rng(0), 9
    allowed = allowed_transitions(k)
    transitions = np.where(allowed, random.integers(-500, 500, allowed.shape), FORBIDDEN).astype(np.int16)
    scores = random.integers(-3000, 3000, (4000, k), np.int16)
    steps, best = transitions.astype(np.int64), transitions[k] + scores[0].astype(np.int64)
    for row in scores[1:]:
        best = (best[:, None] + steps[:k]).max(axis=0) + row
    path = decoded(scores, transitions)
    assert path_score(scores, transitions, path) == (best + steps[k + 1]).max()
    assert all(allowed[step] for step in steps_of(path, k))


@pytest.mark.parametrize("k, n", [(1, 3), (3, 1), (5, 4)])
def test_marginals_are_sums_over_all_paths(k, n):
    random = np.random.default_rng(n)
    scores, transitions = random.normal(size=(n, k)), random.normal(size=(k + 2, k))
    transitions[~allowed_transitions(k) & (k == 5)] = -np.inf
    expected = Marginals.with_capacity(n, k)
    paths = list(itertools.product(range(k), repeat=n))
    weights = np.exp([path_score(scores, transitions, path) for path in paths])
    for path, share in zip(paths, weights / weights.sum(), strict=True):
        expected.states[range(n), path] += share
        for step in steps_of(path, k):
            expected.transitions[step] += share
    out, steps = Marginals.with_capacity(n, k), np.exp(transitions)
    assert marginals(np.exp(scores), steps, steps[:k].T.copy(), out) == pytest.approx(np.log(weights.sum()))
    assert np.allclose(out.states, expected.states) and np.allclose(out.transitions, expected.transitions)
