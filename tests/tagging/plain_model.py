"""The scores of the model over words in plain Python, as an oracle for its kernels."""

import itertools

import numpy as np

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.learn.tagging.chains import Chains, Positions
from spacy_cws.native.table import SEED
from spacy_cws.tagging.attributes import N_ATTRIBUTES
from spacy_cws.tagging.templates import FIRST_PLACE, HASH_BITS, HASH_MASK, LAST_PLACE, REACH
from spacy_cws.text.batch import Batch


def words_of(*texts):
    return engine_of(spacy_cws.load()).words(Batch.of(texts))


def chains_of(words, model, gold=None):
    positions = Positions.of(words, model.classes.tables, model.layout, model.by_pieces)
    gold = np.zeros(len(positions.spans.starts)) if gold is None else gold
    return Chains.of(positions, model.classes.tables, np.array(gold, np.int16))


def plain_key(number, template, attributes, row):
    key, offsets = SEED, template.offsets()
    for offset in (offsets + offsets[-1:] * 2)[:3]:
        mixed = ((key ^ int(attributes.flat[row * N_ATTRIBUTES + offset])) * 0x9E3779B97F4A7C15) % 2**64
        key = (mixed ^ (mixed >> 29)) | (1 << 62)
    return ((number + 1) << HASH_BITS) | ((key >> 16) & HASH_MASK)


def plain_scores(model, chains):
    """For each chain, int[positions, states], from the weights as they are saved."""
    firsts = np.concatenate([[0], model.sizes.cumsum(dtype=np.int64)])
    for c, (first, end) in enumerate(itertools.pairwise(chains.chain_starts.tolist())):
        starts = chains.word_starts - chains.word_starts[first]
        scores = np.zeros((starts[end], model.n_states), np.int64)
        for k, (number, template) in itertools.product(range(first, end), enumerate(model.templates)):
            key = plain_key(number, template, chains.attributes, k + REACH * (c + 1))
            f = model.keys.searchsorted(key)
            for m in range(firsts[f], firsts[f + 1]) if key in model.keys[f : f + 1] else ():
                place, other = model.places[m], k + int(model.places[m]) - REACH
                if place in (FIRST_PLACE, LAST_PLACE):
                    at = starts[k] if place == FIRST_PLACE else starts[k + 1] - 1
                    scores[at, model.states[m]] += model.values[m]
                elif first <= other < end:
                    scores[starts[other] : starts[other + 1], model.states[m]] += model.values[m]
        yield scores


def path_score(model, scores, path):
    steps = [*itertools.pairwise([model.n_states, *path]), (model.n_states + 1, path[-1])]
    return scores[range(len(path)), path].sum() + sum(int(model.transitions[step]) for step in steps)
