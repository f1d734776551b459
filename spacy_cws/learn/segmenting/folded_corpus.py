"""A corpus made ready for any model: its batch, gold cuts, lexicon and cross-validation folds.

A lexicon taken from the training set holds every training word, so a model would trust it far too
much. Each sentence is therefore shown only the words of the other folds.
"""

import collections
import dataclasses
import itertools
from collections.abc import Container, Iterator, Mapping, Sequence

import numpy as np

from spacy_cws.learn.segmenting.base_tags import in_tag_order, without_rival_tags
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.lexicon import Entry, Lexicon
from spacy_cws.segmenting.features.lexicon_table import AUXILIARY, COUNT
from spacy_cws.segmenting.models.base import Model
from spacy_cws.text.alphabet import Alphabet
from spacy_cws.text.batch import CUT, MARGIN, Batch, code_points, gaps_of, segmented_batch

Sentences = Sequence[Sequence[str]]

_SENTENCE_ENDS = frozenset("。！？")
_LONG, _LONGEST = 400, 2000


def in_pieces(sentences: Sentences) -> list[Sequence[str]]:
    """Very long lines broken up, at the end of a sentence if there is one, so that updates stay frequent."""
    pieces: list[Sequence[str]] = []
    for words in sentences:
        start = 0
        if len(words) > _LONG:
            for end, word in enumerate(words, 1):
                if end - start >= _LONGEST or (word in _SENTENCE_ENDS and end - start >= _LONG // 8):
                    pieces.append(words[start:end])
                    start = end
        if start < len(words):
            pieces.append(words[start:] if start else words)
    return pieces


@dataclasses.dataclass(frozen=True)
class Gold:
    """Segmented sentences, and the gaps that the rules fix in them."""

    batch: Batch
    cuts: np.ndarray
    gaps: np.ndarray

    @classmethod
    def of(cls, sentences: Sentences, rules: Rules) -> "Gold":
        batch, cuts = segmented_batch(sentences)
        return cls(batch, cuts, rules.gaps(batch.codes))

    def __len__(self) -> int:
        return len(self.batch.starts) - 1

    def edge_gaps(self) -> np.ndarray:
        """Cuts at the sentences' ends alone, which is all that a character model is told in training.

        So a corpus may disagree with the rules, and a user may turn them off.
        """
        gaps = np.zeros_like(self.gaps)
        gaps[self.batch.starts[:-1]] = gaps[self.batch.starts[1:] - MARGIN] = CUT
        return gaps

    def agreeing_gaps(self) -> np.ndarray:
        """The rules' gaps, set free wherever the gold disagrees."""
        return self.gaps * (self.gaps == gaps_of(self.cuts))

    def decoded_by(self, model: Model) -> np.ndarray:
        cuts = np.ones_like(self.cuts)
        for chunk, part in self.batch.chunks(1 << 16):
            cuts[part] = model.cuts(chunk, self.gaps[part])
        return cuts

    def correct_words(self, cuts: np.ndarray) -> np.ndarray:
        """For each cut in `cuts` but the last, whether the word that starts there is a gold word."""
        starts, errors = np.flatnonzero(cuts), np.cumsum(cuts != self.cuts)
        return (self.cuts[starts[:-1]] == 1) & (errors[starts[1:]] == errors[starts[:-1]])

    def f_score(self, cuts: np.ndarray) -> float:
        padding = MARGIN * (len(self) + 1)
        correct = int(self.correct_words(cuts).sum()) + 1 - padding
        return 2 * correct / int(np.count_nonzero(cuts) + np.count_nonzero(self.cuts) - 2 * padding)


class Corpus:
    """The main sentences, then those of an auxiliary standard. A fold is a range of sentences of one.

    The lexicon holds the words of `base`, of the sentences and of the `outside` list. `unlisted` words are
    learnt from like any other, but the sentences give them no count and no line in the lexicon. `raw` is
    unsegmented text, as code points.
    """

    def __init__(
        self,
        sentences: Sentences,
        rules: Rules,
        *,
        n_folds: int = 10,
        auxiliary: Sentences = (),
        outside: Mapping[str, Entry] | None = None,
        raw: np.ndarray | None = None,
        base: Lexicon | None = None,
        unlisted: Container[str] = frozenset(),
    ) -> None:
        main, auxiliary = in_pieces(sentences), in_pieces(auxiliary)
        self.sentences, self.n_main, self.rules = [*main, *auxiliary], len(main), rules
        self.gold = Gold.of(self.sentences, rules)
        self.cross_validated = n_folds > 1
        self.folds = _folds(0, len(main), n_folds) + _folds(len(main), len(self.sentences), n_folds)
        self._fold_counts = [
            _word_counts(self.sentences[fold.start : fold.stop], unlisted) for fold in self.folds
        ]
        self.raw = np.zeros(0, np.uint32) if raw is None else raw
        alphabet = (base.alphabet if base else Alphabet.empty()).extended(self.gold.batch.codes)
        alphabet = alphabet.extended(np.concatenate([code_points("".join(outside or ())), self.raw]))
        known, outside = base.entries() if base else {}, outside or {}
        if base and outside:
            outside = without_rival_tags(outside, known, alphabet)
        entries = self._entries(known, outside)
        if base:
            entries = in_tag_order(entries, base)
        self._lines = {word: line for line, word in enumerate(entries)}
        self.lexicon = Lexicon.of(entries, alphabet)

    def _column(self, fold: range) -> int:
        return COUNT if fold.start < self.n_main else AUXILIARY

    def _entries(self, entries: dict[str, Entry], outside: Mapping[str, Entry]) -> dict[str, Entry]:
        totals: dict[int, collections.Counter[str]] = collections.defaultdict(collections.Counter)
        for fold, counts in zip(self.folds, self._fold_counts, strict=True):
            totals[self._column(fold)].update(counts)
        words = [word for column in (COUNT, AUXILIARY) for word, _ in totals[column].most_common()]
        for word in dict.fromkeys([*words, *outside]):
            if word.split() == [word]:  # a word with whitespace could never match
                old, new = entries.get(word, Entry()), outside.get(word, Entry())
                # A base may have seen these sentences. Were its counts added, no fold could hide a word.
                count = max(old.count, totals[COUNT][word])
                auxiliary = max(old.auxiliary, totals[AUXILIARY][word])
                entries[word] = Entry(count, auxiliary, old.outside or new.outside, old.tag or new.tag)
        return entries

    def fold_tables(self) -> Iterator[np.ndarray]:
        """For each fold, the lexicon's table without that fold's words."""
        for fold, counts in zip(self.folds, self._fold_counts, strict=True):
            known = [word for word in counts if word in self._lines] if self.cross_validated else []
            lines = np.array([self._lines[word] for word in known], np.int64)
            less = np.array([counts[word] for word in known], np.int32)
            yield self.lexicon.table_without(lines, less, self._column(fold))

    def positions(self, fold: range) -> slice:
        return self.gold.batch.part(fold.start, fold.stop)[1]


def _word_counts(sentences: Sentences, unlisted: Container[str]) -> dict[str, int]:
    counts = collections.Counter(itertools.chain.from_iterable(sentences))
    return {word: count for word, count in counts.items() if word not in unlisted}


def _folds(start: int, stop: int, n_folds: int) -> list[range]:
    bounds = np.linspace(start, stop, n_folds + 1).astype(int).tolist()
    return [range(a, b) for a, b in itertools.pairwise(bounds) if a < b]
