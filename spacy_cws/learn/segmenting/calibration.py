"""The two numbers that are fitted on development data once the weights are known."""

import dataclasses

import numpy as np

from spacy_cws.learn.segmenting.folded_corpus import Gold
from spacy_cws.segmenting.models.character import CharacterModel
from spacy_cws.segmenting.models.dual import DualModel, Joint
from spacy_cws.segmenting.models.probabilities import word_probabilities
from spacy_cws.segmenting.models.word import WordModel

_MOST_CHARACTERS = 60_000
_RATIO_FACTORS = (0.35, 0.5, 0.7, 1, 1.4, 2, 2.8)


def calibrated(model: CharacterModel, temperature: float) -> CharacterModel:
    """The model with all its scores divided by `temperature`."""
    return dataclasses.replace(model, scale=model.scale * temperature)


def joined(character: CharacterModel, word: WordModel, joint: Joint, dev: Gold | None) -> DualModel:
    """The two models decoded jointly, with the ratio that suits `dev` if `joint` asks for that."""
    model = DualModel(character, word, joint)
    return _with_ratio(model, _fit_ratio(model, dev)) if dev and joint.fit_ratio else model


def _with_ratio(model: DualModel, ratio: float) -> DualModel:
    return dataclasses.replace(model, joint=dataclasses.replace(model.joint, ratio=ratio))


def fit_temperature(model: CharacterModel, dev: Gold) -> float:
    """The divisor of all scores under which the words' probabilities best predict which of them are right.

    Training with a margin or dropout leaves the scores too large. Dividing them changes no best path.
    """
    if model.kind == "latent" and model.structure.decoder == "summed":
        return 1.0  # dividing its scores would change its sums over paths, and so its cuts
    batch, part = next(dev.batch.chunks(_MOST_CHARACTERS))
    sample = Gold(batch, dev.cuts[part], dev.gaps[part])
    cuts, scores = model.cuts(batch, sample.gaps), model.scores(batch.codes)
    is_right, starts = sample.correct_words(cuts), np.flatnonzero(cuts)[:-1]
    if np.count_nonzero(~is_right) < 20:
        return 1.0

    def loss(log_temperature: float) -> float:
        cooled, found = scores / np.float32(np.exp(log_temperature)), np.ones(len(cuts))
        for path in map(batch.path, range(len(sample))):
            found[path] = word_probabilities(
                model.structure.lattice, cooled[path], sample.gaps[path], cuts[path]
            )
        return -float(np.log(np.where(is_right, found[starts], 1 - found[starts]) + 1e-9).sum())

    grid = np.linspace(-0.5, 2.0, 11)
    losses = np.array([loss(point) for point in grid])
    middle = int(np.clip(losses.argmin(), 1, len(grid) - 2))
    curve, slope, _ = np.polyfit(grid[middle - 1 : middle + 2], losses[middle - 1 : middle + 2], 2)
    best = -slope / (2 * curve) if curve > 0 else grid[losses.argmin()]
    return round(float(np.exp(np.clip(best, grid[0], grid[-1]))), 3)


def _fit_ratio(model: DualModel, dev: Gold) -> float:
    """The ratio with the best F, each F being averaged with its neighbours' since they differ by little."""
    ratios = [model.joint.ratio * factor for factor in _RATIO_FACTORS]
    scores = [dev.f_score(dev.decoded_by(_with_ratio(model, ratio))) for ratio in ratios]
    smoothed = np.convolve(np.pad(scores, 1, "edge"), (1, 2, 1), "valid")
    return model.joint.ratio if np.ptp(scores) == 0 else round(ratios[int(smoothed.argmax())], 4)
