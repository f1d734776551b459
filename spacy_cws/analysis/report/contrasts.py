"""What sets a group apart from the rest of its collection, by the log-likelihood ratio (Dunning 1993).

A word's counts inside and outside the group, and those of all other words, make a table of two by two. With O
for each of its cells, and E for what that cell would be if groups made no difference:

    G = 2 * sum of O * log(O / E)
"""

from collections.abc import Mapping

import numpy as np

_LEAST_RATIO = 3.84  # which chance passes one time in twenty


def contrasts(group: Mapping[str, int], whole: Mapping[str, int], n_words: int) -> list[tuple[str, float]]:
    """(word, G) for the words that are commoner in the group, the highest first. `whole` has `n_words`."""
    inside = np.array(list(group.values()), float)
    outside = np.array([whole[word] for word in group]) - inside
    n_inside, n_outside = inside.sum(), n_words - inside.sum()
    seen = np.array([[inside, outside], [n_inside - inside, n_outside - outside]])
    expected = seen.sum(0, keepdims=True) * seen.sum(1, keepdims=True) / max(n_words, 1)
    ratios = 2 * (seen * np.log(np.divide(seen, expected, np.ones_like(seen), where=seen > 0))).sum((0, 1))
    kept, words = np.flatnonzero((inside > expected[0, 0]) & (ratios > _LEAST_RATIO)), list(group)
    return [(words[k], float(ratios[k])) for k in kept[np.argsort(-ratios[kept], kind="stable")].tolist()]
