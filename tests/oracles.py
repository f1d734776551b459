"""Slow, plain references for the kernels."""

import itertools

import numpy as np

from spacy_cws.linear.lattice import SCHEMES
from spacy_cws.text.batch import CUT, JOIN


def tags_of(scheme, length):
    if scheme == "BIE":
        return ["B"] if length == 1 else ["B", *["I"] * (length - 2), "E"]
    inner = (["B2", "B3"] if scheme == "six" else []) + ["M"] * length
    return ["S"] if length == 1 else ["B", *inner[: length - 2], "E"]


def segmentations(gaps):
    """Every list of cuts that the gaps allow."""
    return itertools.product(*([1] if gap == CUT else [0] if gap == JOIN else [0, 1] for gap in gaps))


def word_ranges(cuts):
    return list(itertools.pairwise([*np.flatnonzero(cuts).tolist(), len(cuts)]))


def paths(scheme, k, lattice, gaps):
    """(cuts, edges) of every latent path, from the words' tags rather than from the automaton."""
    edge_of = {(source, target): e for e, (source, target) in enumerate(lattice.edges[:, :2].tolist())}
    for cuts in segmentations(gaps):
        tags = [tag for start, end in word_ranges(cuts) for tag in tags_of(scheme, end - start)]
        for latent in itertools.product(range(k), repeat=len(tags)):
            states = [SCHEMES[scheme].tags.index(tag) * k + j for tag, j in zip(tags, latent, strict=True)]
            yield cuts, [edge_of[pair] for pair in itertools.pairwise([lattice.initial, *states])]


def cut_patterns(gaps):
    """uint8[m, len(gaps)]: every segmentation of a batch of one text."""
    return np.array(list(segmentations(gaps)), np.uint8)
