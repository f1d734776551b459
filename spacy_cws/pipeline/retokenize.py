"""A Doc with the same text and other tokens, and with every annotation that can outlive the change."""

import bisect
import itertools
import warnings
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span, SpanGroup

from spacy_cws.errors import CWSWarning
from spacy_cws.pipeline.doc_notes import note_text, text_of
from spacy_cws.pipeline.tokenizer import tokens_of

Spans = list[tuple[int, int]]

_OF_WORDS = {"TAG": "tags", "POS": "parts of speech", "MORPH": "morphology", "LEMMA": "lemmas"}
OF_ENTITIES: list[int | str] = ["ENT_IOB", "ENT_TYPE", "ENT_KB_ID", "ENT_ID"]
INSIDE, OUTSIDE, BEGINS = 1, 2, 3  # spaCy's values of ENT_IOB
_CARRIED = ("cats", "sentiment", "has_unknown_spaces", "_context")
_HOOKS = ("user_hooks", "user_span_hooks", "user_token_hooks")


def offsets_of(doc: Doc) -> tuple[np.ndarray, np.ndarray]:
    """Where each token starts and ends."""
    starts, lengths = doc.to_array(["IDX", "LENGTH"]).astype(np.int64).reshape(-1, 2).T
    return starts, starts + lengths


def covering_tokens(
    starts: np.ndarray, ends: np.ndarray, span_starts: np.ndarray, span_ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each span, the first of the tokens that it touches, and the token after the last."""
    return ends.searchsorted(span_starts, "right"), starts.searchsorted(span_ends)


def fixed_edges(doc: Doc) -> tuple[set[int], set[int]]:
    """Where a token must go on starting, and ending: at the edges of sentences, entities and spans."""
    spans = [span for span in itertools.chain(doc.ents, *doc.spans.values()) if len(span)]
    marks = doc.to_array(["IDX", "SENT_START"]).reshape(-1, 2)
    starts = {*marks[marks[:, 1] == 1, 0].tolist(), *(span.start_char for span in spans)}
    return starts, {span.end_char for span in spans}


def _tokens(text: str, words: Spans, starts: set[int], ends: set[int]) -> tuple[list[str], list[bool]]:
    """As `tokens_of`, but with the edges that lie in whitespace, where no word provides them."""
    if starts or ends:
        word_starts, word_ends = {start for start, _ in words}, {end for _, end in words}
        ends = ends - word_ends
        starts = (starts - word_starts) | ends | {end - 1 for end in ends if end - 1 in word_ends}
    if not starts:
        return tokens_of(text, words)
    tokens, spaces = [], []
    for a, b in itertools.pairwise(sorted({0, *starts, len(text)})):
        inner = words[bisect.bisect_left(words, (a,)) : bisect.bisect_left(words, (b,))]
        more_tokens, more_spaces = tokens_of(text[a:b], [(start - a, end - a) for start, end in inner])
        tokens += more_tokens
        spaces += more_spaces
    return tokens, spaces


def _is_token_extension(key: Any) -> bool:
    return type(key) is tuple and len(key) == 4 and key[0] == "._." and key[2] is not None and key[3] is None


class _Transfer:
    """`sources[i]` is the old token in which new token i starts."""

    def __init__(self, old: Doc, new: Doc) -> None:
        self.old: Any = old  # spaCy's annotations take thinc's arrays, not numpy's
        self.new: Any = new
        old_starts, old_ends = offsets_of(old)
        self.starts, self.ends = offsets_of(new)
        self.sources = old_starts.searchsorted(self.starts, "right") - 1
        self.same_start = old_starts[self.sources] == self.starts
        self.same = self.same_start & (old_ends[self.sources] == self.ends)
        self.was_space = self.starts >= old_ends[self.sources]
        self.lost: list[str] = []

    def sentences(self) -> None:
        marks = self.old.to_array("SENT_START").astype(np.int64)
        inner = -1 if marks[1:].any() else 0
        marks = np.where(self.same_start, marks[self.sources], inner)
        self.new.from_array(["SENT_START"], marks.astype(np.uint64))

    def entities(self) -> None:
        if not self.old.has_annotation("ENT_IOB"):
            return
        old = self.old.to_array(OF_ENTITIES)
        values = old[self.sources]
        values[~self.same_start & (values[:, 0] == BEGINS) & (values[:, 1] != 0), 0] = INSIDE
        goes_on = np.append(old[1:, 0] == INSIDE, False)[self.sources]
        values[self.was_space & ~goes_on] = OUTSIDE, 0, 0, 0
        self.new.from_array(OF_ENTITIES, values)

    def words(self) -> None:
        """A token that stays as it was keeps what is known of it."""
        for attribute in [*filter(self.old.has_annotation, _OF_WORDS), "NORM"]:
            old = self.old.to_array(attribute)
            values = np.where(self.same, old[self.sources], self.new.to_array(attribute))
            self.new.from_array([attribute], values)
            if attribute in _OF_WORDS and np.delete(old, self.sources[self.same]).any():
                self.lost.append(_OF_WORDS[attribute])
        if self.old.has_annotation("DEP"):
            self.lost.append("the parse")
        if self.old.tensor.size:
            self.lost.append("the tensor")

    def span_groups(self) -> None:
        def moved(span: Span) -> Span:
            offset = span.start_char if span.start < len(self.old) else self.ends[-1]
            start = int(self.starts.searchsorted(offset))
            end = int(self.starts.searchsorted(span.end_char)) if len(span) else start
            return Span(self.new, start, end, span.label, kb_id=span.kb_id, span_id=span.id)

        for key, group in self.old.spans.items():
            spans = [moved(span) for span in group]
            self.new.spans[key] = SpanGroup(self.new, name=group.name, attrs=group.attrs, spans=spans)

    def user_data(self) -> None:
        """Token extensions are stored by offset, so that a changed token would inherit a wrong value."""
        kept = set(self.starts[self.same].tolist()) if self.old.user_data else ()
        for key, value in self.old.user_data.items():
            if _is_token_extension(key) and key[2] not in kept:
                self.lost.append(f"token._.{key[1]}")
            else:
                self.new.user_data[key] = value
        for name in _CARRIED:
            setattr(self.new, name, getattr(self.old, name))
        for name in _HOOKS:
            getattr(self.new, name).update(getattr(self.old, name))


def retokenized(doc: Doc, words: Spans, name: str) -> Doc:
    """`words` must respect `fixed_edges(doc)`. If they are the Doc's tokens already, the Doc is returned."""
    if not len(doc):
        return doc
    text = text_of(doc)
    new = note_text(Doc(doc.vocab, *_tokens(text, words, *fixed_edges(doc))), text)
    if np.array_equal(new.to_array(["ORTH", "SPACY"]), doc.to_array(["ORTH", "SPACY"])):
        return doc
    transfer = _Transfer(doc, new)
    transfer.sentences()
    transfer.entities()
    transfer.words()
    transfer.span_groups()
    transfer.user_data()
    if transfer.lost:
        warnings.warn(
            f"{name} changed tokens that were already annotated, and so lost: "
            f"{', '.join(dict.fromkeys(transfer.lost))}. Put it before the components that set these.",
            CWSWarning,
            stacklevel=2,
        )
    return new
