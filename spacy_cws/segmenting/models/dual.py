"""Decoding a character and a word model jointly, by dual decomposition (Wang, Voigt and Manning 2014)."""

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from spacy_cws.linear.lanes import make_lanes
from spacy_cws.native.arrays import at_least
from spacy_cws.native.vector import LANES
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.features.group import Encoded
from spacy_cws.segmenting.features.lexicon import Lexicon
from spacy_cws.segmenting.models.base import Model
from spacy_cws.segmenting.models.character import CharacterModel
from spacy_cws.segmenting.models.decoding import ScoreRows
from spacy_cws.segmenting.models.joint_decoding import decode_jointly
from spacy_cws.segmenting.models.scoring import CAPACITY, Scorer
from spacy_cws.segmenting.models.settling import settle_clauses
from spacy_cws.segmenting.models.word import WordModel
from spacy_cws.settings import bounded
from spacy_cws.text.batch import Batch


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


class JointDecoder:
    def __init__(self, character: CharacterModel, word: WordModel, joint: Joint) -> None:
        self._word, self._joint, self._shares_words = word, joint, word.lexicon is character.lexicon
        self._rows = rows = ScoreRows(
            character.score_tables, sums_latent_states=True, wants_words=self._shares_words
        )
        self._lanes = [make_lanes(rows.lattice, rows.transitions, backwards) for backwards in (False, True)]
        self._best = np.empty((CAPACITY, LANES), np.float32)

    def write_cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, cuts: np.ndarray) -> np.ndarray:
        """Return the iterations, as `decode_jointly` does."""
        source, word, joint = self._rows, self._word, self._joint
        rows = source.of(batch, gaps)
        text: Scorer | Encoded = source.scorer
        if not self._shares_words or len(gaps) > CAPACITY:
            text = Encoded(batch.codes, word.lexicon.alphabet, word.lexicon.table)
        if joint.lead > 0:
            gaps, best = gaps.copy(), at_least(self._best, len(gaps))
            settle_clauses.ready(*self._lanes, joint.lead * source.scale, best, rows, bonuses, gaps)
        return decode_jointly(
            tuple(source.lattice),
            rows,
            source.transitions,
            source.scale,
            word.table,
            joint.ratio / word.scale,
            text.symbols,
            text.words,
            tuple(word.scaled(bonuses, 1 / joint.ratio)),  # the word model takes the bonuses for both
            batch.starts,
            gaps,
            joint.iterations,
            joint.step,
            word.beam,
            cuts,
        )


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

    def decoder(self) -> "JointDecoder":
        return JointDecoder(self.character, self.word, self.joint)

    def agreement(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses = NO_BONUSES) -> list[Agreement]:
        limit, cuts = self.joint.iterations, np.empty(len(gaps), np.uint8)
        with self.decoders.borrowed(self.decoder) as decoder:
            iterations = decoder.write_cuts(batch, gaps, bonuses, cuts)
        return [Agreement(min(taken, limit), taken <= limit) for taken in iterations.tolist()]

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
