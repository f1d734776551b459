"""The word model's trainer: an averaged perceptron with early update, one clause at a time.

The beam search finds a rival, which gets a head start of `margin` for each gap that it has wrong. The loss is
by how much the rival then outscores the gold. Scores are linear, w . f, so the loss has the gradient
f(rival) - f(gold), and a step against it is

    w += f(gold) - f(rival).

If the gold falls off the beam, both are compared only up to that point, which is the early update. The model
is the mean of the weights over all T steps. An update u at step t is part of T - t of them, so that mean is
sum u (T - t) / T = w - (sum u t) / T, and one more sum is all that has to be kept.
"""

import dataclasses
from collections.abc import Callable

import numpy as np

from spacy_cws.learn.segmenting.folded_corpus import Corpus, Gold
from spacy_cws.native.jit import bare_kernel, inline, signed, subroutine
from spacy_cws.native.table import EMPTY, find_slot, get, make_table
from spacy_cws.segmenting.features.word_templates import MAX_KEYS, WordText, inside_key, keys_at
from spacy_cws.segmenting.models.beam import MAX_BEAM, Beam, beam_for_clauses, clause_end, search, trace
from spacy_cws.segmenting.models.word import WordModel
from spacy_cws.settings import bounded
from spacy_cws.text.batch import MARGIN

_PRECISION = 64  # of a stored weight, in parts of one update
_SIZE, _CLOCK = range(2)


@dataclasses.dataclass(frozen=True)
class Perceptron:
    """The [word] section of a recipe."""

    beam: int = bounded(8, 1, MAX_BEAM)
    passes: int = bounded(10, 1)
    patience: int = bounded(3, 1)
    margin: float = bounded(12.0, 0, 1000)  # a rival's head start for each wrong gap, in updates

    def run(
        self,
        corpus: Corpus,
        base: WordModel | None,
        random: np.random.Generator,
        after_pass: Callable[[Callable[[], WordModel], float], bool],
    ) -> None:
        state = PerceptronState(self, corpus, base)
        for _ in range(self.passes):
            mistakes = state.learn(random.permutation(len(corpus.gold)))
            if not after_pass(state.model, mistakes):
                break


@inline
def _change(table: np.ndarray, delays: np.ndarray, counters: np.ndarray, key: int, amount: int) -> None:
    slot = find_slot(table, key)
    counters[_SIZE] += table[slot, 0] == EMPTY
    table[slot, 0] = key
    table[slot, 1] += amount * _PRECISION
    delays[slot] += amount * _PRECISION * counters[_CLOCK]


@subroutine
def _violation(beam: Beam, gold: np.ndarray, a: int, b: int, rival: np.ndarray) -> tuple[int, int, int]:
    """Write the rival's cuts. Return the gap up to which it is compared, and where gold and rival stop there.

    If the gold's word falls off the beam, the comparison ends at that point, with the best word still open.
    """
    gold_start = 0
    for r in range(1, b - a + 1):
        is_alive, best = False, signed(beam.starts[r, 0])
        for k in range(beam.sizes[r]):
            is_alive |= beam.starts[r, k] == gold_start
            best = beam.starts[r, k] if beam.entries[beam.starts[r, k]] > beam.entries[best] else best
        if not is_alive:
            word = 0
            while beam.totals[best, word] < beam.entries[best]:
                word += 1
            trace(beam, a, best, word, rival)
            return a + r - 1, a + gold_start, a + best
        gold_start = r if gold[a + r] else gold_start
    trace(beam, a, b - a, 0, rival)
    return b, b, b


@bare_kernel
def _learn(
    table: np.ndarray,
    delays: np.ndarray,
    counters: np.ndarray,
    text: WordText,
    starts: np.ndarray,
    gaps: np.ndarray,
    gold: np.ndarray,
    costs: np.ndarray,
    order: np.ndarray,
    beam: Beam,
    rival: np.ndarray,
) -> tuple[int, int]:
    """weights += features(gold) - features(rival). Return how many samples fit, and the mistakes."""
    mistakes = 0
    for done in range(len(order)):
        a, stop = starts[order[done]], starts[order[done] + 1] - MARGIN
        if 3 * (counters[_SIZE] + 2 * MAX_KEYS * (stop - a + 1)) > 2 * len(table):
            return done, mistakes
        counters[_CLOCK] += 1
        while a < stop:
            b = clause_end(gaps, a)
            search(table, text, gaps, costs, a, b, False, beam)
            last, gold_stop, rival_stop = _violation(beam, gold, a, b, rival)
            differs = gold_stop != rival_stop
            for t in range(a, min(gold_stop, rival_stop)):
                differs |= gold[t] != rival[t]
            mistakes += differs
            for end in range(a + 1, last + 1 if differs else a):
                for cuts, closed, amount in ((gold, gold_stop, 1), (rival, rival_stop, -1)):
                    if end > closed:
                        _change(table, delays, counters, inside_key(text.symbols, end), amount)
                    else:
                        for m in range(keys_at(text, cuts, end, beam.keys)):
                            _change(table, delays, counters, beam.keys[m], amount)
            a = b
    return len(order), mistakes


@bare_kernel
def _move(old: np.ndarray, old_delays: np.ndarray, new: np.ndarray, new_delays: np.ndarray) -> None:
    for slot in range(len(old)):
        if get(new, old[slot, 0]) or old_delays[slot]:
            new_delays[find_slot(new, old[slot, 0])] = old_delays[slot]


class PerceptronState:
    """The mean weights are weights - delays / clock, where an update u at time t adds u * t to delays."""

    def __init__(self, settings: Perceptron, corpus: Corpus, base: WordModel | None = None) -> None:
        self.settings, self.lexicon = settings, corpus.lexicon
        self.table = make_table(base.keys, base.values) if base else make_table(np.zeros(0), np.zeros(0))
        self.delays = np.zeros(len(self.table), np.int64)
        self.counters = np.array([len(base.keys) if base else 0, 1])
        self._corpus = self._prepared(corpus.gold, _cross_validated_text(corpus))

    def _prepared(self, gold: Gold, text: WordText) -> tuple:
        costs = np.where(gold.cuts, -_PRECISION, _PRECISION) * self.settings.margin
        return text, gold.batch.starts, gold.agreeing_gaps(), gold.cuts, costs

    def learn(self, order: np.ndarray, other: Gold | None = None) -> float:
        """Learn from these sentences of the corpus, or of `other`. Return the number of wrong clauses."""
        text, starts, gaps, gold, costs = (
            self._prepared(other, WordText.of(other.batch.codes, self.lexicon, self.lexicon.table))
            if other
            else self._corpus
        )
        beam, rival, total = beam_for_clauses(gaps, self.settings.beam), np.ones_like(gold), 0
        while True:
            state = self.table, self.delays, self.counters
            done, mistakes = _learn(*state, text, starts, gaps, gold, costs, order, beam, rival)
            order, total = order[done:], total + mistakes
            if not len(order):
                return total
            self._grow(2 * MAX_KEYS * int(starts[order[0] + 1] - starts[order[0]]))

    def _grow(self, spare: int) -> None:
        keys, values = self.table[(self.table[:, 1] != 0) | (self.delays != 0)].T
        table = make_table(keys, values, spare=len(keys) // 2 + spare + (1 << 16))
        delays = np.zeros(len(table), np.int64)
        _move(self.table, self.delays, table, delays)
        self.table, self.delays, self.counters[_SIZE] = table, delays, len(keys)

    def model(self) -> WordModel:
        values = np.rint(self.table[:, 1] - self.delays / self.counters[_CLOCK]).astype(np.int32)
        slots = np.flatnonzero(values)
        slots = slots[np.argsort(self.table[slots, 0])]
        # In these units a mistake's cost is about what a CRF's log odds give it.
        scale = _PRECISION * (self.settings.margin + 8) / 4
        return WordModel(self.lexicon, self.table[slots, 0], values[slots], scale, self.settings.beam)


def _cross_validated_text(corpus: Corpus) -> WordText:
    lexicon = corpus.lexicon
    codes, found = corpus.gold.batch.codes, []
    for fold, table in zip(corpus.folds, corpus.fold_tables(), strict=True):
        part = corpus.positions(fold)
        found.append(WordText.of(codes[part], lexicon, table).words + [part.start, 0, 0, 0])
    return WordText.with_words(lexicon.alphabet.encode(codes), np.concatenate(found))
