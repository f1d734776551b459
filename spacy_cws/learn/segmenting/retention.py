"""Against forgetting in fine-tuning: the commoner a feature was in the old domain, the less it may move.

A model does not carry its training text, but it does carry its words and their counts. Features are
counted in sentences made up from those.
"""

import numpy as np

from spacy_cws.learn.segmenting.folded_corpus import Gold
from spacy_cws.learn.segmenting.indexed_features import IndexedCorpus
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.lexicon import Lexicon

_SHAPE = (5000, 20)  # sentences, and words in each


def stiffness(indexed: IndexedCorpus, old: Lexicon, retention: float) -> np.ndarray:
    """float32[rows]: retention * (how often the row's feature occurs in 100,000 old words) ** 2."""
    counts = {word: entry.count for word, entry in old.entries().items() if entry.count}
    seen = np.zeros(indexed.n_copies * indexed.n_rows, np.float32)
    if counts:
        words, shares = list(counts), np.array(list(counts.values())) / sum(counts.values())
        drawn = np.random.default_rng(0).choice(len(words), _SHAPE, p=shares)
        made_up = Gold.of([[words[k] for k in row] for row in drawn.tolist()], Rules())
        seen += np.bincount(indexed.samples_of(made_up).events[:, 0], minlength=len(seen))
        seen[0] = drawn.size  # the transitions
        seen *= min(sum(counts.values()) / drawn.size, 1)  # a base that has seen little is easily overruled
    return retention * seen[indexed.row_owners()] ** 2
