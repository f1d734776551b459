"""A character model as a `Problem` for the trainers: indexed features and one flat vector of weights.

The vector starts with the transitions, padded to `IndexedCorpus.first_row` whole rows, and goes on with the
rows of the features in the order in which they were first seen.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from spacy_cws.errors import RecipeError
from spacy_cws.learn.gradient import Objective, Update
from spacy_cws.learn.segmenting.folded_corpus import Corpus, Gold
from spacy_cws.learn.segmenting.likelihood import WIDTH_BITS, WIDTH_MASK, Samples, ascend
from spacy_cws.linear.lattice import best_paths
from spacy_cws.native.jit import bare_kernel, kernel
from spacy_cws.native.table import find_slot, make_table, table_items
from spacy_cws.segmenting.features.group import TEMPLATE_SHIFT, Encoded, FeatureGroup, Material, template_of
from spacy_cws.segmenting.models.character import MAX_WEIGHT, CharacterModel
from spacy_cws.segmenting.models.structure import GroupWeights, Structure
from spacy_cws.text.batch import MARGIN, Batch, gaps_of

_CHUNK = 1 << 16
_MAX_WEIGHTS = 1 << 31


@bare_kernel
def _index(
    table: np.ndarray, windows: np.ndarray, events: np.ndarray, counts: np.ndarray, grow: bool
) -> None:
    """Replace each key by ((first row << WIDTH_BITS) | width), or by 0 if the table lacks it.

    `counts` holds the number of all rows, and that of this table's keys.
    """
    for m in range(len(events)):
        key = events[m, 1]
        template = (key >> TEMPLATE_SHIFT) - 1
        slot, width = find_slot(table, key), windows[template, 1]
        if grow and table[slot, 0] != key:
            table[slot, 0], table[slot, 1] = key, counts[0]
            counts[0] += width
            counts[1] += 1
        first_row = table[slot, 1]
        events[m, 1] = ((first_row << WIDTH_BITS) | width) if first_row else 0


@kernel
def _by_sentence(
    events: np.ndarray, offsets: np.ndarray, starts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Indexed events as in Samples, and how many each sentence has."""
    sentence_at = np.zeros(starts[-1], np.int64)
    for k in range(1, len(starts) - 1):
        sentence_at[starts[k] - 1 : starts[k + 1]] = k
    counts = np.zeros(len(starts) - 1, np.int64)
    for m in range(len(events)):
        counts[sentence_at[events[m, 0]]] += events[m, 1] != 0
    filled, packed = np.cumsum(counts) - counts, np.empty((counts.sum(), 2), np.int32)
    for m in range(len(events)):
        if events[m, 1]:
            k = sentence_at[events[m, 0]]
            position = events[m, 0] + offsets[m] - starts[k] + MARGIN
            first_row, width = events[m, 1] >> WIDTH_BITS, events[m, 1] & WIDTH_MASK
            packed[filled[k], 0] = first_row
            packed[filled[k], 1] = (position << WIDTH_BITS) | width
            filled[k] += 1
    return packed, counts


def _row_numbers(first_rows: np.ndarray, widths: np.ndarray) -> np.ndarray:
    return np.repeat(first_rows - (np.cumsum(widths) - widths), widths) + np.arange(widths.sum())


class IndexedCorpus:
    """A corpus whose features have each been given their rows in the vector of weights.

    With an auxiliary standard there are three copies of the rows: shared, main and auxiliary.
    """

    def __init__(
        self,
        corpus: Corpus,
        structure: Structure,
        groups: Sequence[FeatureGroup],
        base: CharacterModel | None = None,
    ) -> None:
        self.structure, self.lattice, self.row_size = structure, structure.lattice, structure.row_size
        self.lexicon, self.base = corpus.lexicon, base
        self.stiffness: np.ndarray | None = None  # for each row; see retention.py
        self.first_row = self.n_rows = -(-len(self.lattice.edges) // self.row_size)
        self.n_copies = 3 if corpus.n_main < len(corpus.sentences) else 1
        self._tables = [make_table(np.zeros(0), np.zeros(0)) for _ in groups]
        self._n_keys = [0] * len(groups)
        for g, part in enumerate(base.weights if base else ()):
            self._tables[g] = make_table(part.keys, part.first_rows() + self.n_rows)
            self._n_keys[g], self.n_rows = len(part.keys), self.n_rows + len(part.rows)

        encode, gold = corpus.lexicon.alphabet.encode, corpus.gold
        unseen = [corpus.positions(fold) if corpus.cross_validated else slice(0, 0) for fold in corpus.folds]
        material = Material(encode(gold.batch.codes), gold.cuts, unseen, encode(corpus.raw))
        # A base model's weights were learnt for its own tables, which therefore stay.
        fitted = [FeatureGroup.fit(group, material) if base else group.fit(material) for group in groups]
        self.groups = [next(versions) for versions in fitted]
        pieces = []
        for fold, table in zip(corpus.folds, corpus.fold_tables(), strict=True):
            batch, _ = gold.batch.part(fold.start, fold.stop)
            pieces += self._extract(batch, [next(versions) for versions in fitted], table, grow=True)
        if self.n_weights >= _MAX_WEIGHTS:
            raise RecipeError(
                f"The recipe needs {self.n_weights:,} weights. Use fewer features or latent states"
            )
        self.samples = self._samples(gold, gold.edge_gaps(), pieces, corpus.n_main)

    @property
    def n_weights(self) -> int:
        return self.n_copies * self.n_rows * self.row_size

    @property
    def n_samples(self) -> int:
        return len(self.samples.starts) - 1

    def ascend(
        self, samples: Samples, order: np.ndarray, weights: np.ndarray, objective: Objective, update: Update
    ) -> float:
        is_latent = self.structure.latent_states > 1
        return ascend(self.lattice, is_latent, self.row_size, samples, order, weights, objective, update)

    def row_of(self, group: int, key: int) -> int:
        """The first row of a key, or 0 if the corpus never showed it."""
        keys, rows = self._tables[group].T
        return int(rows[keys == key].sum())

    def row_owners(self) -> np.ndarray:
        """For each row, the first row of the feature that it belongs to."""
        firsts = np.zeros(self.n_rows, np.int32)
        for table in self._tables:
            firsts[table[:, 1]] = table[:, 1]
        owners = np.maximum.accumulate(firsts)
        return np.concatenate([owners + copy * self.n_rows for copy in range(self.n_copies)])

    def samples_of(self, gold: Gold) -> Samples:
        """Other sentences, as the finished model will see them."""
        pieces = self._extract(gold.batch, self.groups, self.lexicon.table, grow=False)
        return self._samples(gold, gold.gaps, pieces, len(gold))

    def _extract(
        self, batch: Batch, groups: Sequence[FeatureGroup], lexicon_table: np.ndarray, grow: bool
    ) -> list[tuple[np.ndarray, np.ndarray]]:
        pieces = []
        for chunk, _ in batch.chunks(_CHUNK):
            text, found, offsets = Encoded(chunk.codes, self.lexicon.alphabet, lexicon_table), [], []
            for g, group in enumerate(groups):
                events, windows = group.extract(text), np.array(group.windows, np.int64)
                if grow and 3 * (self._n_keys[g] + len(events)) > 2 * len(self._tables[g]):
                    self._tables[g] = make_table(*table_items(self._tables[g]), spare=len(events))
                offsets.append(windows[:, 0].take(template_of(events[:, 1])))
                counts = np.array([self.n_rows, self._n_keys[g]])
                _index(self._tables[g], windows, events, counts, grow)
                self.n_rows, self._n_keys[g] = counts.tolist()
                found.append(events)
            pieces.append(_by_sentence(np.concatenate(found), np.concatenate(offsets), chunk.starts))
        return pieces

    def _samples(self, gold: Gold, gaps: np.ndarray, pieces: list, n_main: int) -> Samples:
        first_event = np.concatenate([[0], *(counts for _, counts in pieces)]).cumsum()
        events, filled = np.empty((first_event[-1], 2), np.int32), 0
        while pieces:  # each piece is freed once it is copied
            piece, _ = pieces.pop(0)
            events[filled : filled + len(piece)] = piece
            filled += len(piece)
        if self.n_copies > 1:
            events, first_event = np.repeat(events, 2, axis=0), 2 * first_event
            events[1::2, 0] += self.n_rows
            events[first_event[n_main] + 1 :: 2, 0] += self.n_rows
        labels, gold_gaps, paths = self.structure.labels, gaps_of(gold.cuts), np.empty(len(gaps), np.int16)
        for chunk, part in gold.batch.chunks(_CHUNK):
            zeros = np.zeros((len(chunk.codes), len(labels.edges)), np.float32)
            paths[part][MARGIN:] = best_paths(labels, zeros, gold_gaps[part], chunk.starts)[MARGIN:]
        return Samples(gold.batch.starts, gold_gaps, paths, gaps, first_event, events)

    def initial_weights(self, random: np.random.Generator, spread: float) -> np.ndarray:
        """The base model's, or else zeros, or small random numbers that tell latent states apart."""
        weights = np.zeros(self.n_weights, np.float32)
        rows = weights.reshape(-1, self.row_size)[:, : self.lattice.n_columns]
        if self.base:
            known = np.concatenate([part.rows for part in self.base.weights])
            rows[self.first_row : self.first_row + len(known)] = known / self.base.scale
            weights[: len(self.lattice.edges)] = self.base.transitions / self.base.scale
        elif self.structure.latent_states > 1:
            random.random(out=weights, dtype=np.float32)
            weights -= 0.5
            weights *= 2 * spread
        return weights

    def model(self, weights: np.ndarray, probabilistic: bool = True, prune: float = 0.0) -> CharacterModel:
        """The weights as integers, without the features none of whose weights reaches `prune`."""
        if not np.isfinite(weights).all():
            raise RecipeError("Training diverged. Lower trainer.rate")
        copies = weights.reshape(self.n_copies, self.n_rows, self.row_size)[:, :, : self.lattice.n_columns]
        rows, transitions = (
            copies[0] + copies[1] if self.n_copies > 1 else copies[0],
            weights[: len(self.lattice.edges)],
        )
        sizes = np.maximum(rows.max(axis=1), -rows.min(axis=1))
        scale = MAX_WEIGHT / max(float(sizes.max()), float(np.abs(transitions).max()), 1e-3)
        parts = []
        for group, table in zip(self.groups, self._tables, strict=True):
            keys, first_rows = table_items(table)
            widths = GroupWeights(group, keys, rows).widths()
            if len(keys):
                largest = np.maximum.reduceat(
                    sizes[_row_numbers(first_rows, widths)], np.cumsum(widths) - widths
                )
                kept = largest > max(prune, 0.5 / scale)
                keys, first_rows, widths = keys[kept], first_rows[kept], widths[kept]
            chosen = rows[_row_numbers(first_rows, widths)]
            chosen *= scale
            parts.append(
                GroupWeights(dataclasses.replace(group), keys, np.rint(chosen, out=chosen).astype(np.int16))
            )
        whole = np.rint(transitions * scale).astype(np.int16)
        return CharacterModel(self.structure, self.lexicon, tuple(parts), whole, scale, probabilistic)
