"""Splitting a few of a Doc's tokens."""

import itertools
from collections import defaultdict
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span

from spacy_cws.pipeline.doc_notes import finders_of
from spacy_cws.pipeline.retokenize import OF_ENTITIES, offsets_of, retokenized

_INHERITED: list[Any] = ["SENT_START", "LEMMA", "HEAD", "DEP", "TAG", "POS", "MORPH", *OF_ENTITIES]
_SENT_START, _LEMMA, _HEAD, _DEP = range(4)  # their columns
_GOES_ON = np.int64(-1).astype(np.uint64)  # spaCy's SENT_START of a token that starts no sentence
# spaCy's retokenizer goes through the whole Doc for each token that it splits.
_MOST_STEPS = 1_000_000
_LOST_WHEN_MADE_ANEW = ("TAG", "POS", "MORPH", "LEMMA", "DEP")


def split_at(doc: Doc, offsets: list[int], name: str) -> Doc:
    """With cuts at these ascending offsets, which lie inside tokens. The parts inherit their token's tags.

    The Doc is changed in place, but for a very long one with no tags or parse, which is made anew.
    """
    if len(offsets) * len(doc) > _MOST_STEPS and not any(map(doc.has_annotation, _LOST_WHEN_MADE_ANEW)):
        return _made_anew(doc, offsets, name)
    starts, before = offsets_of(doc)[0], doc.to_array(_INHERITED)
    _split(doc, starts, offsets, is_parsed=bool(before[:, _DEP].any()))
    new_starts = offsets_of(doc)[0]
    _inherit(doc, before, starts.searchsorted(new_starts, "right") - 1)
    if doc.spans:
        _move_span_groups(doc, [*new_starts.searchsorted(starts).tolist(), len(doc)])
    return doc


def _split(doc: Doc, starts: np.ndarray, offsets: list[int], is_parsed: bool) -> None:
    """The parts hang from their token's head. The first part of a root stays one, and heads the others."""
    cuts = defaultdict(list)
    for offset, index in zip(offsets, (starts.searchsorted(offsets, "right") - 1).tolist(), strict=True):
        cuts[index].append(offset - int(starts[index]))
    with doc.retokenize() as retokenizer:
        for index, inner in cuts.items():
            token = doc[index]
            parts = [token.text[a:b] for a, b in itertools.pairwise([0, *inner, len(token)])]
            heads: list[Any] = [(token, k) for k in range(len(parts))]
            if is_parsed:
                heads = [(token, 0) if token.head == token else token.head] * len(parts)
            retokenizer.split(token, parts, heads)


def _inherit(doc: Doc, before: np.ndarray, sources: np.ndarray) -> None:
    """Token i comes from the old token sources[i], whose attributes are before[sources[i]].

    spaCy's retokenizer leaves a new token with the attributes of whichever token stood in its place.
    """
    values: Any = before[sources]
    texts, heads = doc.to_array(["ORTH", "HEAD"]).T
    is_part, is_later_part = np.bincount(sources)[sources] > 1, np.diff(sources, prepend=-1) == 0
    values[is_later_part, _SENT_START] = _GOES_ON if before[1:, _SENT_START].any() else 0
    has_old_lemma = is_part & (values[:, _LEMMA] != 0)
    values[has_old_lemma, _LEMMA] = texts[has_old_lemma]
    was_root = (values[:, _HEAD] == 0) & (values[:, _DEP] != 0)
    values[is_later_part & was_root, _DEP] = doc.vocab.strings.add("dep")
    values[:, _HEAD] = heads
    doc.from_array(_INHERITED, values)


def _move_span_groups(doc: Doc, places: list[int]) -> None:
    """The retokenizer leaves their tokens' numbers as they were. Old token k now starts at places[k]."""
    for group in doc.spans.values():
        for k, span in enumerate(list(group)):
            group[k] = Span(
                doc, places[span.start], places[span.end], span.label, kb_id=span.kb_id, span_id=span.id
            )


def _made_anew(doc: Doc, offsets: list[int], name: str) -> Doc:
    is_word = doc.to_array("IS_SPACE") == 0
    starts, ends = (np.sort([*edges[is_word].tolist(), *offsets]).tolist() for edges in offsets_of(doc))
    new = retokenized(doc, list(zip(starts, ends, strict=True)), name)
    finders_of(new).update(finders_of(doc))
    return new
