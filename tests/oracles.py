"""Slow, plain references for the kernels."""

import dataclasses
import itertools

import numpy as np

from spacy_cws.linear.lattice import COLUMN, SCHEMES
from spacy_cws.segmenting.features.group import MAX_WIDTH, Encoded, template_of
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


def plain_scores(model, codes):
    """A character model's scores for each edge, with no table but the model's own sorted keys."""
    text = Encoded(codes, model.lexicon.alphabet, model.lexicon.table)
    sums = np.zeros((len(codes) + 2 * MAX_WIDTH, model.structure.lattice.n_columns), np.int64)
    for part in model.weights:
        events = part.group.extract(text)
        numbers = np.searchsorted(part.keys, events[:, 1])
        is_known = np.append(part.keys, 0)[numbers] == events[:, 1]
        (positions, keys), firsts = events[is_known].T, part.first_rows()[numbers[is_known]]
        offsets, widths = np.array(part.group.windows)[template_of(keys)].T
        for j in range(MAX_WIDTH):
            places = (MAX_WIDTH + positions + offsets + j)[j < widths]
            np.add.at(sums, places, part.rows[firsts[j < widths] + j])
    return (sums[MAX_WIDTH:-MAX_WIDTH, model.structure.lattice.edges[:, COLUMN]] + model.transitions).astype(
        np.float32
    )


def scrambled(model):
    """Trained weights decide most gaps by a wide margin, which would hide a misplaced row."""
    random = np.random.default_rng(0)
    parts = [
        part._replace(rows=random.integers(-300, 300, part.rows.shape, np.int16)) for part in model.weights
    ]
    return dataclasses.replace(model, weights=tuple(parts))
