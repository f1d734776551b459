"""Splitting a few of a Doc's tokens."""

import itertools
from collections import defaultdict
from typing import Any

import numpy as np
from spacy.attrs import DEP, ENT_ID, ENT_IOB, ENT_KB_ID, ENT_TYPE, IDX, LEMMA, MORPH, POS, SENT_START, TAG
from spacy.tokens import Doc

from spacy_cws.pipeline.doc_notes import finders_of
from spacy_cws.pipeline.retokenize import offsets_of, retokenized

_INHERITED: list[Any] = [SENT_START, TAG, POS, MORPH, DEP, ENT_IOB, ENT_TYPE, ENT_KB_ID, ENT_ID]
_GOES_ON = np.int64(-1).astype(np.uint64)  # spaCy's SENT_START of a token that starts no sentence
# spaCy's retokenizer goes through the whole Doc for each token that it splits.
_MOST_STEPS = 1_000_000


def split_at(doc: Doc, offsets: list[int], name: str) -> Doc:
    """With cuts at these ascending offsets, which lie inside tokens. The parts inherit their token's tags.

    The Doc is changed in place, but for a very long one with no tags or parse, which is made anew.
    """
    if len(offsets) * len(doc) > _MOST_STEPS and not doc.to_array([TAG, POS, MORPH, LEMMA, DEP]).any():
        return _made_anew(doc, offsets, name)
    starts, _ = offsets_of(doc)
    cuts = defaultdict(list)
    for offset, index in zip(offsets, starts.searchsorted(offsets, "right").tolist(), strict=True):
        cuts[index - 1].append(offset - int(starts[index - 1]))
    before, lemmas = doc.to_array(_INHERITED), doc.to_array(LEMMA)
    is_parsed = before[:, _INHERITED.index(DEP)].any()
    roots = {index for index in cuts if is_parsed and doc[index].head == doc[index]}
    with doc.retokenize() as retokenizer:
        for index, inner in cuts.items():
            token = doc[index]
            parts = [token.text[a:b] for a, b in itertools.pairwise([0, *inner, len(token)])]
            heads: list[Any] = [(token, k) for k in range(len(parts))]
            if is_parsed:
                heads = [(token, 0) if index in roots else token.head] * len(parts)
            retokenizer.split(token, parts, heads)
    # The retokenizer leaves each new token with the attributes of the token that stood in its place.
    new_starts, texts = doc.to_array([IDX, "ORTH"]).T
    sources = starts.searchsorted(new_starts.astype(np.int64), "right") - 1
    values, is_new = before[sources], starts[sources] != new_starts.astype(np.int64)
    values[is_new, 0] = _GOES_ON if before[1:, 0].any() else 0
    if roots:  # the first part stays the root, and the others hang from it
        values[is_new & np.isin(sources, list(roots)), _INHERITED.index(DEP)] = doc.vocab.strings.add("dep")
    is_part = np.bincount(sources)[sources] > 1
    new_lemmas = np.where(is_part & (lemmas[sources] != 0), texts, lemmas[sources])
    doc.from_array([*_INHERITED, LEMMA], np.column_stack([values, new_lemmas]))
    if is_parsed:  # this finds the children and the sentences again
        doc.from_array(["HEAD", "DEP"], doc.to_array(["HEAD", "DEP"]))
    return doc


def _made_anew(doc: Doc, offsets: list[int], name: str) -> Doc:
    is_word = doc.to_array("IS_SPACE") == 0
    starts, ends = (np.sort([*edges[is_word].tolist(), *offsets]).tolist() for edges in offsets_of(doc))
    new = retokenized(doc, list(zip(starts, ends, strict=True)), name)
    finders_of(new).update(finders_of(doc))
    return new
