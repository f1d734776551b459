import numpy as np
import pytest

from spacy_cws.native.jit import kernel
from spacy_cws.native.perfect_hash import locate_neighbours, perfect_hash, places_of
from spacy_cws.native.wide import WIDE


@kernel
def located(hashing, items, n):
    out = np.zeros(len(items), np.uint32)
    locate_neighbours(hashing, items, n, 4, out)
    return out[:n]


def some_pairs(n, limit):
    return np.unique(np.random.default_rng(n).integers(0, limit, (n, 2), np.uint32), axis=0)


PAIRS = {
    "none": some_pairs(0, 9),
    "only zeros": some_pairs(1, 1),
    "any characters": some_pairs(5000, 0x110000),
    "a full square": np.indices((300, 300), np.uint32).reshape(2, -1).T,
    "one first": np.array([(7, second) for second in range(20_000)], np.uint32),
    "high bits alone": some_pairs(3000, 64) << 14,
}


@pytest.mark.parametrize("name", PAIRS)
def test_each_pair_has_a_place_of_its_own_in_a_small_table(name):
    firsts, seconds = map(np.ascontiguousarray, PAIRS[name].T)
    hashing = perfect_hash(firsts, seconds)
    places = places_of(hashing, firsts, seconds)
    assert len(set(places.tolist())) == len(firsts)
    assert places.max(initial=0) < hashing.n_places <= 2.25 * len(firsts) + 16


@pytest.mark.parametrize("n", [1, WIDE - 1, WIDE, 1000])
def test_vectors_find_the_same_places_as_numbers(n):
    hashing = perfect_hash(*map(np.ascontiguousarray, PAIRS["any characters"].T))
    items = np.random.default_rng(0).integers(0, 0x110000, n + WIDE + 1, np.uint32)
    assert located(hashing, items, n).tolist() == (4 * places_of(hashing, items[:n], items[1:])).tolist()
