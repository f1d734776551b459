"""Decoding a character and a word model jointly, by dual decomposition (Wang, Voigt and Manning 2014)."""

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from spacy_cws.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.features.group import Encoded
from spacy_cws.features.lexicon import Lexicon
from spacy_cws.features.word_templates import WordText, first_words
from spacy_cws.linear.lattice import Lattice, opens_word, text_range, viterbi
from spacy_cws.models.base import Model, cuts_in_chunks
from spacy_cws.models.beam import Beam, beam_for_clauses, clause_end, path_score, search, trace
from spacy_cws.models.character import CharacterModel
from spacy_cws.models.settling import settle
from spacy_cws.models.word import WordModel
from spacy_cws.native.jit import kernel, signed, subroutine
from spacy_cws.native.table import SEED, extend_hash
from spacy_cws.settings import bounded
from spacy_cws.text.batch import CUT, FREE, JOIN, MARGIN, Batch

_MOST_WORK = 100_000  # iterations times characters, for a clause of freakish length


@dataclasses.dataclass(frozen=True)
class Joint:
    """The [dual] section of a recipe. The joint score is the character model's + ratio * the word model's."""

    ratio: float = bounded(0.5, 1e-3, 1e3)
    fit_ratio: bool = True  # on development data, where there is some
    iterations: int = bounded(100, 1, 10_000)
    step: float = bounded(1.0, 1e-6, 1e3)
    lead: float = bounded(0.0, 0.0, 1e3)  # by which the character model settles a gap alone; 0 for never


class Agreement(NamedTuple):
    """`iterations` is that of the text's slowest clause, and 1 if the two models agreed at once."""

    iterations: int
    agreed: bool


class _Scratch(NamedTuple):
    best: np.ndarray
    back: np.ndarray
    path: np.ndarray
    biased: np.ndarray
    forced: np.ndarray
    bias: np.ndarray
    by_character: np.ndarray
    by_word: np.ndarray


@subroutine
def _character_score(lattice: Lattice, scores: np.ndarray, cuts: np.ndarray, scratch: _Scratch) -> float:
    for t in range(len(cuts)):
        scratch.forced[t] = JOIN - cuts[t]
    return viterbi(lattice, scores, scratch.forced[: len(cuts)], scratch.best, scratch.back, scratch.path)


@subroutine
def _decode_clause(
    lattice: Lattice,
    scores: np.ndarray,
    weights: np.ndarray,
    word_unit: float,
    text: WordText,
    gaps: np.ndarray,
    a: int,
    b: int,
    limit: int,
    step: float,
    beam: Beam,
    scratch: _Scratch,
    cuts: np.ndarray,
) -> int:
    """Write the clause's cuts, and return the iteration at which the models agreed, or 0.

    With z(t) = 1 at a cut, the character model maximises its score + sum u(t) z(t), and the word model its
    score - sum u(t) z(t); then u -= step / (1 + rises of the dual value) * (z_character - z_word).
    scratch.bias is -u, in the units of the word model's weights.
    """
    edges, bias, by_character, by_word = lattice.edges, scratch.bias, scratch.by_character, scratch.by_word
    best_joint, last_dual, rises = -np.inf, np.inf, 0
    seen_character = seen_word = -1
    by_character[a - 1] = by_character[b] = 1
    for iteration in range(1, min(limit, max(_MOST_WORK // (b - a), 2)) + 1):
        for t in range(a, b):
            for e in range(len(edges)):
                scratch.biased[t - a, e] = scores[t, e] - bias[t] * word_unit * opens_word(edges, e)
        dual = viterbi(lattice, scratch.biased, gaps[a:b], scratch.best, scratch.back, scratch.path)
        search(weights, text, gaps, bias, a, b, beam)
        trace(beam, a, b - a, 0, by_word)
        dual += beam.totals[b - a, 0] * word_unit
        rises, last_dual = rises + (dual > last_dual + 1e-4), dual
        agreed, character_hash, word_hash = True, SEED, SEED
        for t in range(a, b):
            by_character[t] = opens_word(edges, scratch.path[t - a])
            difference = signed(by_character[t]) - signed(by_word[t])
            bias[t] += step / (1 + rises) / word_unit * difference
            agreed &= difference == 0
            character_hash = extend_hash(character_hash, signed(by_character[t]))
            word_hash = extend_hash(word_hash, signed(by_word[t]))
        for candidate, is_new in (
            (by_character, character_hash != seen_character),
            (by_word, word_hash != seen_word),
        ):
            joint = np.inf if agreed else -np.inf
            if is_new and not agreed:
                joint = _character_score(lattice, scores[a:b], candidate[a:b], scratch)
                joint += word_unit * path_score(weights, text, candidate, a, b, beam.keys)
            if joint > best_joint:
                best_joint = joint
                for t in range(a, b):
                    cuts[t] = candidate[t]
        if agreed:
            return iteration
        seen_character, seen_word = character_hash, word_hash
    return 0


@subroutine
def _settle_clauses(
    lattice: Lattice, scores: np.ndarray, bonuses: Bonuses, lead: float, best: np.ndarray, gaps: np.ndarray
) -> None:
    """Settle what the character model is sure of, but not near a bonus, which only the word model sees."""
    a = MARGIN
    while a < len(gaps) - 1:
        b, has_bonus = clause_end(gaps, a), False
        if len(bonuses.first):
            for k in range(bonuses.first[a], bonuses.first[b]):
                has_bonus |= bonuses.values[k] != 0
        if b - a > 1 and not has_bonus:
            settle(lattice, scores[a:b], lead, best, gaps[a:b])
        a = b


@kernel
def decode_jointly(
    lattice_fields: tuple,
    scores: np.ndarray,
    weights: np.ndarray,
    word_unit: float,
    symbols: np.ndarray,
    words: np.ndarray,
    bonus_fields: tuple,
    starts: np.ndarray,
    gaps: np.ndarray,
    limit: int,
    step: float,
    lead: float,
    width: int,
) -> tuple[np.ndarray, np.ndarray]:
    """A batch's cuts, and for each text the most iterations that a clause took, or limit + 1.

    It takes plain tuples, since numba needs longer to recognise a named one than to decode a clause.
    """
    n, lattice, beam = len(gaps), Lattice(*lattice_fields), beam_for_clauses(gaps, width)
    text, longest = WordText(symbols, words, first_words(words, n), Bonuses(*bonus_fields)), len(beam.sizes)
    scratch = _Scratch(
        np.empty((2, lattice.n_states)),
        np.empty((longest, lattice.n_states), np.int16),
        np.empty(longest, np.int16),
        np.empty((longest, len(lattice.edges)), np.float32),
        np.empty(longest, np.uint8),
        np.zeros(n),
        np.ones(n, np.uint8),
        np.ones(n, np.uint8),
    )
    if lead > 0:
        gaps = gaps.copy()
        _settle_clauses(lattice, scores, text.bonuses, lead, np.empty((longest + 3, lattice.n_states)), gaps)
    cuts, iterations = np.ones(n, np.uint8), np.ones(len(starts) - 1, np.int64)
    for k in range(len(starts) - 1):
        a, stop = text_range(starts, k)
        while a < stop:
            b, has_choice = clause_end(gaps, a), False
            for t in range(a, b):
                cuts[t], has_choice = gaps[t] == CUT, has_choice or gaps[t] == FREE
            if has_choice:
                taken = _decode_clause(
                    lattice, scores, weights, word_unit, text, gaps, a, b, limit, step, beam, scratch, cuts
                )
                iterations[k] = max(iterations[k], taken if taken else limit + 1)
            a = b
    return cuts, iterations


@dataclasses.dataclass(frozen=True, eq=False)
class DualModel(Model):
    character: CharacterModel
    word: WordModel
    joint: Joint

    @property
    def kind(self) -> str:
        return "dual"

    @property
    def lexicon(self) -> Lexicon:  # type: ignore[override]
        return self.character.lexicon

    @property
    def n_weights(self) -> int:
        return self.character.n_weights + self.word.n_weights

    def with_words(self, words: Iterable[str]) -> Self:
        words = list(words)
        character = self.character.with_words(words)
        if self.word.lexicon is self.lexicon:
            return type(self)(
                character, dataclasses.replace(self.word, lexicon=character.lexicon), self.joint
            )
        return type(self)(character, self.word.with_words(words), self.joint)

    def _decode(
        self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> tuple[np.ndarray, np.ndarray]:
        character, word, joint = self.character, self.word, self.joint
        text = word_text = character.encoded(batch.codes)
        if word.lexicon is not character.lexicon:
            word_text = Encoded(batch.codes, word.lexicon.alphabet, word.lexicon.table)
        return decode_jointly(
            tuple(character.structure.labels),
            character.label_scores(batch, gaps, text),
            word.table,
            joint.ratio / word.scale,
            word_text.symbols,
            word_text.words,
            tuple(word.scaled(bonuses, 1 / joint.ratio)),  # the word model takes the bonuses for both
            batch.starts,
            gaps,
            joint.iterations,
            joint.step,
            joint.lead,
            word.beam,
        )

    def cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses = NO_BONUSES) -> np.ndarray:
        return cuts_in_chunks(lambda *chunk: self._decode(*chunk)[0], batch, gaps, bonuses)

    def agreement(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses = NO_BONUSES) -> list[Agreement]:
        limit = self.joint.iterations
        return [
            Agreement(min(taken, limit), taken <= limit)
            for taken in self._decode(batch, gaps, bonuses)[1].tolist()
        ]

    def candidates(self, batch: Batch, gaps: np.ndarray, n: int, bonuses: Bonuses = NO_BONUSES) -> np.ndarray:
        return np.concatenate(
            [model.candidates(batch, gaps, 2 * n, bonuses) for model in (self.character, self.word)]
        )

    def rate(
        self, batch: Batch, gaps: np.ndarray, candidates: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> np.ndarray:
        by_word = self.word.rate(batch, gaps, candidates)
        return self.character.rate(batch, gaps, candidates, bonuses) + self.joint.ratio * by_word

    def probabilities(
        self, batch: Batch, gaps: np.ndarray, cuts: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> np.ndarray:
        return self.character.probabilities(batch, gaps, cuts, bonuses)

    def likely_words(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, least: float) -> np.ndarray:
        return self.character.likely_words(batch, gaps, bonuses, least)


def parts_of(model: Model | None) -> tuple[CharacterModel | None, WordModel | None]:
    if isinstance(model, DualModel):
        return model.character, model.word
    if isinstance(model, CharacterModel):
        return model, None
    return None, model if isinstance(model, WordModel) else None
