"""The soft dictionary: words that exist, and that earn a bonus wherever they are cut out whole."""

import dataclasses
import itertools
from collections.abc import Iterable, Mapping

import numpy as np

from spacy_cws.segmenting.constraints.bonuses import (
    STEP,
    Bonuses,
    SearchScratch,
    find_bonuses,
    fold,
    make_bonus_tables,
)
from spacy_cws.segmenting.constraints.user_dictionary import UserDictionary
from spacy_cws.settings import bounded
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.entries import Entries
from spacy_cws.text.kinds import BRACKET, EMOJI, FLAG, SPACE, SYMBOL, kind_table
from spacy_cws.text.list_folds import ListFold

_IS_SIGN = np.isin(np.arange(256), (SPACE, SYMBOL, BRACKET, EMOJI, FLAG))  # by kind


@dataclasses.dataclass(frozen=True)
class Strength:
    """In units of log probability. It is saved with the entries, so that a saved model keeps its cuts."""

    per_gap: float = bounded(5.5, 0, 1000)  # for each gap inside an entry
    single: float = bounded(1.5, 0, 1000)  # for an entry of one character
    familiar: float = bounded(0.3, 0, 1)  # the share of its bonus that a word gets which the model knows
    certain: float = bounded(0.15, 0, 1)  # the share for one of those that the model has no doubt of
    per_digit: float = bounded(0.03, 0, 1000)  # the share by which a tenfold count raises the bonus
    penalty: float = bounded(40.0, 0, 1000)  # for an entry whose count is 0

    def bonuses(self, lengths: np.ndarray, counts: np.ndarray) -> np.ndarray:
        plain = np.where(lengths == 1, self.single, self.per_gap * (lengths - 1))
        raised = plain * (1 + self.per_digit * np.log10(np.minimum(np.maximum(counts, 1), 1e6)))
        # A character must be allowed to stand alone, or it would be glued to any neighbour.
        return np.where(counts > 0, raised, np.where(lengths == 1, 0, -self.penalty))


def pieces_of(text: str, offsets: tuple[int, ...]) -> list[str]:
    """The words that an entry with cuts is made of."""
    pieces = (text[a:b].strip() for a, b in itertools.pairwise((0, *offsets, len(text))))
    return [piece for piece in pieces if piece]


def _counts_of(entries: Entries) -> dict[str, int]:
    """An entry such as 很|香 speaks for its pieces, and against itself as a whole."""
    counts: dict[str, int] = {}
    for text, offsets in entries.words.items():
        count = entries.counts.get(text, 1)
        if offsets and count:
            counts |= {piece: counts.get(piece, count) for piece in pieces_of(text, offsets)}
        counts[text] = 0 if offsets else count
    return counts


class SoftDictionary:
    """Entries match whatever the case, width or script. `list_fold` says how.

    A model has no opinion on words with signs or spaces in them, such as A/B测试, which the rules cut. These
    entries, and patterns, are therefore forced: they make up `forced`, which is matched on the folded text.
    """

    def __init__(
        self,
        entries: Entries,
        list_fold: ListFold,
        strength: Strength,
        familiar: Iterable[str] = (),
        certain: Iterable[str] = (),
        extra: Mapping[str, float] | None = None,
    ) -> None:
        """`familiar` entries get less, and the `certain` ones among them less still.

        `extra` is added to the bonuses of some entries. It alone is not saved.
        """
        self.entries, self.strength = entries, strength
        self.familiar, self.certain = tuple(familiar), tuple(certain)
        self.list_fold = list_fold
        counts = list_fold.by_form(_counts_of(entries))
        words, numbers = Batch.of(list(counts)), np.fromiter(counts.values(), float, len(counts))
        lengths = words.starts[1:] - words.starts[:-1] - MARGIN
        values = strength.bonuses(lengths, numbers)
        if self.familiar:
            share_of = list_fold.by_form(
                dict.fromkeys(self.familiar, strength.familiar)
                | dict.fromkeys(self.certain, strength.certain)
            )
            shares = np.fromiter(map(share_of.get, counts, itertools.repeat(1.0)), float, len(counts))
            values = np.where(values > 0, values * shares, values)
        if extra:
            added = list_fold.by_form(extra)
            values += [added.get(word, 0.0) for word in counts]
        # The lowest and the highest bonus, which the tables may round up.
        self.extremes = np.array([values.min(initial=0), values.max(initial=0) + STEP])
        self.has_penalties = bool(self.extremes[0] < 0)
        self.tables = make_bonus_tables(words, values, list_fold.table)

        signs_before = _IS_SIGN[kind_table()[words.codes]].cumsum()
        has_sign = signs_before[words.starts[1:] - MARGIN - 1] > signs_before[words.starts[:-1] - 1]
        signed = itertools.compress(counts, (has_sign & (lengths > 1) & (numbers > 0)).tolist())
        forced = Entries(dict.fromkeys(signed, ()), entries.patterns, {})
        self.forced = UserDictionary(forced) if any(forced) else None

    def __len__(self) -> int:
        return len(self.entries.words) + len(self.entries.patterns)

    def folded(self, codes: np.ndarray) -> np.ndarray:
        folded = np.empty_like(codes)
        fold(self.list_fold.table, codes, folded)
        return folded

    def bonuses(self, codes: np.ndarray, gaps: np.ndarray) -> Bonuses:
        capacity = 3 * len(codes)
        while True:
            found = Bonuses.with_capacity(len(codes), capacity)
            count = find_bonuses(self.tables, codes, gaps, SearchScratch.new(), found)
            if count >= 0:
                return Bonuses(found.first, found.lengths[:count], found.values[:count])
            capacity *= 4
