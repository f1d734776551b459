"""From a corpus's entities to the layout that they need, and to the gold states of its chains."""

import collections
import itertools
import warnings
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spacy_cws.errors import CWSWarning
from spacy_cws.learn.tagging.chains import GAP, LINE_BREAK, STOP, Chains, Positions, fill_split_numbers
from spacy_cws.learn.tagging.likelihood import UNKNOWN
from spacy_cws.tagging.entity_states import OUTSIDE, states_of_entity
from spacy_cws.tagging.layout import SPLITS, Layout
from spacy_cws.tagging.positions import MAX_CHAIN_WORDS
from spacy_cws.tagging.word_classes import ClassTables
from spacy_cws.text.batch import Batch
from spacy_cws.text.words import Spans, Words

Span = tuple[int, int, str]
Example = tuple[str, Collection[Span]]
Unlearnt = Mapping[str, Sequence[str]]  # for each cause, the entities' texts
DOUBTFUL = ""  # as a span's label: nothing is known of these characters

# The share of one label's entities that must need a change of the layout. Fewer are taken for slips in the
# labelling, above all where the change would split every Latin word into its letters.
_LEAST_SHARE, _LEAST_SHARE_WITHIN_KIND = 0.001, 0.02
_DOUBTFUL_NUMBER = -1
_CAUSE_OF_BARRIER = {
    LINE_BREAK: "across a line break",
    STOP: "across the end of a sentence",
    GAP: "across whitespace",
}


class _Entities(NamedTuple):
    """Those of a whole batch. In each text the longest come first, and the doubtful spans last."""

    spans: Spans
    labels: np.ndarray

    @classmethod
    def of(cls, batch: Batch, examples: Sequence[Example], labels: Sequence[str]) -> "_Entities":
        numbers = {label: k for k, label in enumerate(labels)} | {DOUBTFUL: _DOUBTFUL_NUMBER}
        rows = [
            (origin + start, origin + end, numbers[label])
            for origin, (text, spans) in zip(batch.starts.tolist(), examples, strict=False)
            for start, end, label in sorted(
                _trimmed(text, spans), key=lambda e: (e[2] == DOUBTFUL, e[0] - e[1], e)
            )
        ]
        starts, ends, own = np.array(rows, np.int32).reshape(-1, 3).T.copy()
        return cls(Spans(starts, ends), own)

    def reach(self, units: Spans) -> tuple[np.ndarray, np.ndarray]:
        """For each entity, the first of these words or pieces that it touches, and the one after the last."""
        return units.ends.searchsorted(self.spans.starts, "right"), units.starts.searchsorted(self.spans.ends)

    def cross(self, words: Spans, is_barrier: np.ndarray) -> np.ndarray:
        """Whether each entity goes on after a word for which `is_barrier` holds."""
        (firsts, ends), before = self.reach(words), np.concatenate([[0], is_barrier.cumsum()])
        return np.asarray(before[np.maximum(ends - 1, firsts)] > before[firsts])

    def have_enough(self, is_one: np.ndarray, share: float = _LEAST_SHARE) -> bool:
        """Whether these make up that share of some label's entities."""
        is_sure = self.labels != _DOUBTFUL_NUMBER
        totals = np.bincount(self.labels[is_sure])
        return bool(
            (np.bincount(self.labels[is_sure & is_one], minlength=len(totals)) > share * totals).any()
        )


def _trimmed(text: str, spans: Collection[Span]) -> set[Span]:
    """Without the whitespace at their ends, which no entity that is found has."""
    own = ((start, end, label, text[start:end]) for start, end, label in spans)
    return {
        (end - len(inner.lstrip()), start + len(inner.rstrip()), label)
        for start, end, label, inner in own
        if inner.strip()
    }


def _needed_layout(positions: Positions, tables: ClassTables, entities: _Entities) -> Layout:
    """The layout of `positions`, changed so that it can express these entities."""
    layout, (batch, words) = positions.layout, positions.words
    barriers, last_codes = positions.barriers(tables), tables.folds[batch.codes[words.ends - 1]]
    stops = [
        stop
        for stop in layout.stops
        if not entities.have_enough(entities.cross(words, (barriers == STOP) & (last_codes == ord(stop))))
    ]
    reads_gaps = layout.reads_gaps or entities.have_enough(entities.cross(words, barriers == GAP))

    edges, pieces = np.array(entities.spans, np.int64), positions.spans
    numbers = np.empty_like(edges)
    fill_split_numbers(tables.kinds, batch.codes, edges.ravel(), numbers.ravel())
    is_inner = np.array([~np.isin(edges[0], pieces.starts), ~np.isin(edges[1], pieces.ends)])
    splits = []
    for number, (before, after) in enumerate(SPLITS):
        share = _LEAST_SHARE_WITHIN_KIND if before == after else _LEAST_SHARE
        needs_it = (is_inner & (numbers == number)).any(axis=0)
        if (before, after) in layout.splits or entities.have_enough(needs_it, share):
            splits.append((before, after))
    return Layout(True, "".join(stops), reads_gaps, tuple(splits))


def _gold_states(
    positions: Positions, tables: ClassTables, entities: _Entities
) -> tuple[np.ndarray, Unlearnt]:
    """Of entities that overlap, the longest is learnt. One that ends inside a piece takes all of it."""
    (batch, words), pieces = positions.words, positions.spans
    barriers, causes = positions.barriers(tables), dict[int, str]()
    first_words, end_words = entities.reach(words)
    for k in np.flatnonzero(end_words - first_words > MAX_CHAIN_WORDS // 2).tolist():
        causes[k] = f"over {MAX_CHAIN_WORDS // 2} words long"
    for barrier, cause in _CAUSE_OF_BARRIER.items():
        causes |= dict.fromkeys(np.flatnonzero(entities.cross(words, barriers == barrier)).tolist(), cause)
    is_inner = ~(np.isin(entities.spans.starts, pieces.starts) & np.isin(entities.spans.ends, pieces.ends))

    gold = np.full(len(pieces.starts), OUTSIDE, np.int16)
    firsts, ends = (column.tolist() for column in entities.reach(pieces))
    for k, first, end, label in zip(itertools.count(), firsts, ends, entities.labels.tolist()):
        own = gold[first:end]
        if label == _DOUBTFUL_NUMBER or k in causes:
            own[own == OUTSIDE] = UNKNOWN
        elif (own > OUTSIDE).any():
            causes[k] = "nested in or overlapping another"
        else:
            own[:] = states_of_entity(label, len(own))
            if is_inner[k]:
                causes[k] = "with an edge inside a run of characters"

    unlearnt = collections.defaultdict(list)
    for k, cause in sorted(causes.items()):
        if entities.labels[k] != _DOUBTFUL_NUMBER:
            codes = batch.codes[entities.spans.starts[k] : entities.spans.ends[k]]
            unlearnt[cause].append("".join(map(chr, codes.tolist())))
    return gold, unlearnt


def entity_chains(
    words: Words, examples: Sequence[Example], labels: Sequence[str], tables: ClassTables, start: Layout
) -> tuple[Chains, Layout, Unlearnt]:
    """The chains in a layout that is made from `start`, that layout, and the entities that it cannot hold."""
    entities = _Entities.of(words.batch, examples, labels)
    positions = Positions.of(words, tables, start, by_pieces=True)
    # A gap after a stop shows only once that stop no longer ends a chain.
    while (layout := _needed_layout(positions, tables, entities)) != positions.layout:
        positions = Positions.of(words, tables, layout, by_pieces=True)
    gold, unlearnt = _gold_states(positions, tables, entities)
    return Chains.of(positions, tables, gold), layout, unlearnt


def warn_of_unlearnt(unlearnt: Unlearnt, n_entities: int) -> None:
    causes = (f"{len(texts):,} {cause} (such as {texts[0][:30]!r})" for cause, texts in unlearnt.items())
    warnings.warn(
        f"{sum(map(len, unlearnt.values())):,} of {n_entities:,} entities cannot be learnt as they are "
        f"labelled: {'; '.join(causes)}",
        CWSWarning,
        stacklevel=4,
    )
