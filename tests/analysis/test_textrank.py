import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_cws.analysis.textrank import textrank


def solved(words, window):
    names = list(dict.fromkeys(filter(None, words)))
    near = np.zeros((len(names), len(names)))
    for i, one in enumerate(words):
        for j, other in enumerate(words):
            if one and other and one != other and abs(i - j) < window:
                near[names.index(one), names.index(other)] += 1
    passed = near / np.maximum(near.sum(axis=0), 1)
    rank = np.linalg.solve(np.eye(len(names)) - 0.85 * passed, np.full(len(names), 0.15))
    return dict(zip(names, rank / rank.max(initial=0), strict=True))


@given(st.lists(st.sampled_from([*"甲乙丙丁戊", None, None]), max_size=30), st.integers(1, 6))
def test_the_weights_solve_the_equations(words, window):
    found = textrank(words, window)
    assert dict(found) == pytest.approx(solved(words, window), abs=1e-3)
    weights = [weight for _, weight in found]
    assert weights == sorted(weights, reverse=True) and weights[:1] in ([], [1])
