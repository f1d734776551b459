"""Fitting an entity model's probabilities to how often its entities are right on development data."""

from collections.abc import Sequence

import numpy as np

from spacy_cws.annotator import engine_of
from spacy_cws.learn.tagging.entity_gold import Example
from spacy_cws.segmenter import Segmenter
from spacy_cws.tagging.entity_engine import weighed_entities
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.probabilities import Calibration, log_odds
from spacy_cws.text.batch import Batch

_TEMPERATURES = (1.0, 1.25, 1.5, 2.0, 2.5, 3.0)
_MOST_CHARACTERS = 300_000
_FEWEST = 20  # right entities, and wrong ones
_PRIOR = 2.0  # pulls the slope towards 1 and the shift towards 0, which matters only for little data


def _logistic_fit(odds: np.ndarray, is_right: np.ndarray) -> tuple[float, float, float]:
    """The log loss, the slope and the shift, by Newton's method with steps of at most 1."""
    inputs, start = np.stack([odds, np.ones_like(odds)]), np.array([1.0, 0.0])
    point = start / 2
    for _ in range(50):
        p = 0.5 + 0.5 * np.tanh(point @ inputs / 2)
        gradient = inputs @ (p - is_right) + _PRIOR * (point - start)
        step = np.linalg.solve((inputs * (p * (1 - p))) @ inputs.T + _PRIOR * np.eye(2), gradient)
        point = point - step / max(1, np.abs(step).max())
    loss = np.logaddexp(0, np.where(is_right, -1, 1) * (point @ inputs)).sum()
    return float(loss), max(round(float(point[0]), 3), 0.05), round(float(point[1]), 3)


def fitted_calibration(labelling: Labelling, segmenter: Segmenter, dev: Sequence[Example]) -> Calibration:
    """The one with the least log loss, over the labels that `dev` has. Too little data gives the default."""
    size = sum(len(text) for text, _ in dev) * labelling.model.n_states
    sample = dev[:: 1 + size // (_MOST_CHARACTERS * 32)]
    batch = Batch.of([text for text, _ in sample])
    numbers = {label: k for k, label in enumerate(labelling.labels)}
    gold = {
        (origin + start, origin + end, numbers[label])
        for origin, (_, spans) in zip(batch.starts.tolist(), sample, strict=False)
        for start, end, label in spans
        if label in numbers
    }
    words, fits = engine_of(segmenter).words(batch), []
    for temperature in _TEMPERATURES:
        (starts, ends), labels, probabilities = weighed_entities(labelling.model, words, temperature)
        counts = np.isin(labels, list({label for _, _, label in gold}))
        found = zip(starts.tolist(), ends.tolist(), labels.tolist(), strict=True)
        is_right = np.array([entity in gold for entity in found], bool)[counts]
        if min(is_right.sum(), (~is_right).sum()) < _FEWEST:
            return Calibration()
        fits.append((*_logistic_fit(log_odds(probabilities[counts]), is_right), temperature))
    _, slope, shift, temperature = min(fits)
    return Calibration(temperature, slope, shift)
