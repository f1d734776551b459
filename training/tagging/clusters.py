"""Clusters of words with a like meaning, from the word vectors of spaCy's pipeline."""

import warnings

import numpy as np
import scipy.cluster.vq
from spacy.vocab import Vocab

from training.embedded.script import ALL_HAN

N_CLUSTERS = 255  # a byte, in which 0 is "unknown"


def word_clusters(vocab: Vocab) -> list[tuple[str, int]]:
    """k-means by the cosine. The commonest words are first, as in the pipeline."""
    vectors = np.asarray(vocab.vectors.data, np.float64)
    if not len(vectors):
        return []
    centred = vectors - vectors.mean(axis=0)
    directions = centred / (np.linalg.norm(centred, axis=1, keepdims=True) + 1e-9)
    with warnings.catch_warnings(action="ignore"):  # of clusters that end up empty
        _, clusters = scipy.cluster.vq.kmeans2(
            directions, min(N_CLUSTERS, len(vectors)), iter=25, minit="points", seed=0
        )
    rows = ((vocab.strings[key], row) for key, row in vocab.vectors.key2row.items())
    return [(word, 1 + int(clusters[row])) for word, row in rows if ALL_HAN.fullmatch(word)]
