"""A Segmenter's engine: a model together with its rules, dictionaries and description."""

import dataclasses
import itertools
import re
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from spacy_cws.errors import ModelError
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.constraints.soft_dictionary import SoftDictionary, Strength
from spacy_cws.segmenting.constraints.user_dictionary import NO_POSITIONS, UserDictionary
from spacy_cws.segmenting.features.trie import IS_LEARNT, Trie, spans_of_words
from spacy_cws.segmenting.models.base import Model
from spacy_cws.settings import build
from spacy_cws.text.batch import CUT, MARGIN, Batch
from spacy_cws.text.entries import Entries
from spacy_cws.text.list_folds import list_fold
from spacy_cws.text.words import Words

_CERTAIN = 0.999  # the probability of a word by itself, above which the model has no doubt of it

# Standards of segmentation: words as a dictionary lists them, or the shorter words of a treebank.
COARSE, FINE = "coarse", "fine"
_EMBEDDED_RECIPE = re.compile(r'^name = "cws_(default|coarse|gsd)"$', re.MULTILINE)


def _is_uncut(cuts: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    cuts_so_far = np.cumsum(cuts)
    return cuts_so_far[ends - 1] == cuts_so_far[starts]


@dataclasses.dataclass(frozen=True)
class WordEngine:
    """All that a Segmenter is made of. `meta` is plain JSON data, and no kernel sees it."""

    model: Model
    rules: Rules
    meta: dict[str, Any]
    recipe: str
    dictionary: UserDictionary | None = None
    soft_dictionary: SoftDictionary | None = None

    @property
    def standard(self) -> str:
        """COARSE or FINE. Older models do not record it, but a copy of an embedded one has its recipe."""
        if standard := self.meta.get("standard"):
            return str(standard)
        embedded = _EMBEDDED_RECIPE.search(self.recipe)
        return COARSE if "coarse" in (embedded[1] if embedded else self.meta["name"]) else FINE

    def facts(self) -> dict[str, Any]:
        return {
            "kind": self.model.kind,
            "weights": self.model.n_weights,
            "lexicon_words": len(self.model.lexicon),
            "user_dict_entries": len(self.dictionary or ()),
            "soft_dict_entries": len(self.soft_dictionary or ()),
            "rules": dataclasses.asdict(self.rules),
        }

    def with_rules(self, changes: Mapping[str, Any]) -> Self:
        rules = build(Rules, dataclasses.asdict(self.rules) | dict(changes), "rules")
        return self if rules == self.rules else dataclasses.replace(self, rules=rules)

    def with_user_entries(self, entries: Entries) -> Self:
        """With these added to the present ones, which they override."""
        entries = entries._replace(counts={})
        if self.dictionary:
            entries = self.dictionary.entries.overridden_by(entries)
        return dataclasses.replace(self, dictionary=UserDictionary(entries) if any(entries) else None)

    def lexicon_tables(self) -> tuple[np.ndarray, Trie]:
        """The symbol of each code point, and the lexicon's trie.

        A compiled model may have both from the cache.
        """
        if merged := self.model.merged:
            return merged.symbol_of, merged.trie
        return self.model.lexicon.alphabet.table, self.model.lexicon.trie

    def _familiar_and_certain(self, words: list[str]) -> tuple[list[str], list[str]]:
        """The longer words that the model has learnt and keeps whole by themselves, and the surest of those.

        That such a word exists is already in its scores. A full bonus would count it twice, and cut 开发票务
        at 发票.
        """
        (symbol_of, trie), batch = self.lexicon_tables(), Batch.of(words)
        starts, ends = spans_of_words(trie, symbol_of[batch.codes], IS_LEARNT).T
        numbers = np.asarray(np.searchsorted(batch.starts, starts, "right")) - 1
        is_text = ends - starts == np.diff(batch.starts)[numbers] - MARGIN
        learnt = [words[k] for k in numbers[is_text].tolist()]
        batch = Batch.of(learnt)
        gaps = self.rules.gaps(batch.codes)
        cuts = self.model.cuts(batch, gaps)
        is_whole = _is_uncut(cuts, batch.starts[:-1], batch.starts[1:] - MARGIN)
        familiar = list(itertools.compress(learnt, is_whole.tolist()))
        if not familiar:
            return [], []
        try:
            is_certain = is_whole & (
                self.model.probabilities(batch, gaps, cuts)[batch.starts[:-1]] > _CERTAIN
            )
        except ModelError:  # the model gives no probabilities
            return familiar, []
        return familiar, list(itertools.compress(learnt, is_certain.tolist()))

    def with_soft_entries(self, entries: Entries) -> Self:
        """With these added to the present soft entries, which they override."""
        if not any(entries):
            return self
        old = self.soft_dictionary
        entries, strength = (
            (old.entries.overridden_by(entries), old.strength) if old else (entries, Strength())
        )
        soft = SoftDictionary(
            entries, list_fold(), strength, *self._familiar_and_certain(list(entries.words))
        )
        return dataclasses.replace(self, soft_dictionary=soft)

    def constraints(self, batch: Batch, boundaries: np.ndarray = NO_POSITIONS) -> tuple[np.ndarray, Bonuses]:
        """The gaps and bonuses.

        Boundaries come first, then the user dictionary, the soft one, and the rules.
        """
        gaps, soft = self.rules.gaps(batch.codes), self.soft_dictionary
        if len(boundaries):
            gaps[boundaries] = CUT
        if not (self.dictionary or soft):
            return gaps, NO_BONUSES
        pinned = np.zeros(len(gaps), np.uint8)
        pinned[boundaries] = 1
        if self.dictionary:
            self.dictionary.constrain(batch, batch.codes, pinned, gaps)
        if not soft:
            return gaps, NO_BONUSES
        if soft.forced:
            soft.forced.constrain(batch, soft.folded(batch.codes), pinned, gaps)
        bonuses = soft.bonuses(batch.codes, gaps)
        if soft.has_penalties and len(edges := self._edges_of_swallowed_words(batch, gaps, bonuses)):
            gaps[edges] = CUT
            bonuses = soft.bonuses(batch.codes, gaps)
        return gaps, bonuses

    def _edges_of_swallowed_words(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses) -> np.ndarray:
        """int[m, 2]: the discouraged entries that would be words, and that their penalty alone does not cut.

        A model that is sure of 音乐 would rather dodge the penalty with 喜欢音乐 than give 音 and 乐.
        """
        spans = bonuses.possible_spans(gaps, -1)
        if len(spans):
            without_penalties = bonuses._replace(values=np.maximum(bonuses.values, 0))
            cuts = self.model.cuts(batch, gaps, without_penalties)
            spans = spans[cuts[spans].all(axis=1) & _is_uncut(cuts, *spans.T)]
        return spans[_is_uncut(self.model.cuts(batch, gaps, bonuses), *spans.T)] if len(spans) else spans

    def cuts(self, batch: Batch) -> np.ndarray:
        return self.model.cuts(batch, *self.constraints(batch))

    def words(self, batch: Batch) -> Words:
        return Words.of(batch, self.cuts(batch))

    def probabilities(self, batch: Batch, cuts: np.ndarray) -> np.ndarray:
        gaps, bonuses = self.constraints(batch)
        return self.model.probabilities(batch, gaps, cuts, bonuses)
