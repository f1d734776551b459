"""The measures of a segmentation. docs/evaluation.md defines each."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spacy_cws.errors import InputError
from spacy_cws.evaluation.alignment import Alignment, Sentences, align, crossings, squeeze

RESAMPLES = 1000
_LONGEST_LENGTH = 6  # longer words are counted with these


def score(
    gold: Sentences,
    predicted: Sentences,
    train_words: Collection[str] | None = None,
    *,
    resamples: int = RESAMPLES,
    seed: int = 0,
) -> dict[str, Any]:
    """JSON-ready scores, None where one is undefined. `resamples=0` skips the confidence intervals."""
    return score_alignment(align(gold, predicted), train_words, resamples, seed)


def score_alignment(
    alignment: Alignment, train_words: Collection[str] | None, resamples: int = RESAMPLES, seed: int = 0
) -> dict[str, Any]:
    correct, predicted, gold = map(int, alignment.counts.sum(axis=0))
    return {
        **shares(correct, predicted, gold),
        "crossings": 1000 * int(crossings(alignment).sum()) / gold,
        **_vocabulary_scores(alignment, train_words),
        "consistency": _consistency(alignment),
        "confidence_intervals": intervals(alignment.counts, resamples, seed),
        "recall_by_length": _recall_by_length(alignment),
        "sentences": len(alignment.counts),
        "gold_words": gold,
        "predicted_words": predicted,
        "correct_words": correct,
    }


def shares(correct: int, predicted: int, gold: int) -> dict[str, float]:
    return {
        "precision": correct / max(predicted, 1),
        "recall": correct / max(gold, 1),
        "f": 2 * correct / max(predicted + gold, 1),
    }


def paired_bootstrap(
    gold: Sentences, first: Sentences, second: Sentences, *, resamples: int = RESAMPLES, seed: int = 0
) -> dict[str, Any]:
    """The first output's F less the second's, its 95% interval, and a two-sided p-value."""
    return compare_counts(align(gold, first).counts, align(gold, second).counts, resamples, seed)


def compare_counts(
    first: NDArray[np.int64], second: NDArray[np.int64], resamples: int = RESAMPLES, seed: int = 0
) -> dict[str, Any]:
    """Each has a row for each sentence: what is correct, what is predicted, and what the gold has."""
    counts = np.hstack([first, second])
    total = counts.sum(axis=0, keepdims=True)
    difference = float((_f(total[:, :3]) - _f(total[:, 3:]))[0])
    result = {"f_difference": difference, "interval": None, "p_value": None, "resamples": resamples}
    if len(counts) < 2 or not resamples:
        return result
    totals = _resample(counts, resamples, seed)
    differences = _f(totals[:, :3]) - _f(totals[:, 3:])
    # Centred on the observed difference, the resamples stand for two equally good systems.
    as_extreme = int(np.count_nonzero(np.abs(differences - difference) >= abs(difference) - 1e-12))
    return result | {"interval": _middle_95(differences), "p_value": (as_extreme + 1) / (resamples + 1)}


def calibration(
    gold: Sentences, confidences: Sequence[Sequence[tuple[str, float]]], bins: int = 10
) -> dict[str, Any]:
    """Word probabilities (`Segmenter.confidence` of each sentence) against how often the words are right."""
    if bins < 1:
        raise InputError(f"Calibration needs at least one bin, not {bins}.")
    right = align(gold, [[word for word, _ in sentence] for sentence in confidences]).right
    stated = np.array([p for sentence in confidences for word, p in sentence if word.strip()], float)
    bin_of = np.clip((stated * bins).astype(int), 0, bins - 1)
    rows, error = [], 0.0
    for index in range(bins):
        inside = bin_of == index
        words = int(inside.sum())
        probability, precision = _mean(stated[inside]), _mean(right[inside])
        error += words * abs((probability or 0) - (precision or 0))
        limits = {"low": index / bins, "high": (index + 1) / bins}
        rows.append(limits | {"words": words, "probability": probability, "precision": precision})
    return {"expected_error": error / len(stated) if len(stated) else None, "bins": rows}


def agreement_scores(outcomes: Sequence[tuple[int, bool]]) -> dict[str, Any]:
    """A summary of `Segmenter.agreement`."""
    histogram = Counter(int(iterations) for iterations, agreed in outcomes if agreed)
    return {
        "at_once": (histogram[0] + histogram[1]) / len(outcomes),
        "at_all": histogram.total() / len(outcomes),
        "histogram": [{"iterations": key, "sentences": histogram[key]} for key in sorted(histogram)],
        "never": len(outcomes) - histogram.total(),
    }


def _mean(values: NDArray[Any]) -> float | None:
    return float(values.mean()) if len(values) else None


def _vocabulary_scores(alignment: Alignment, train_words: Collection[str] | None) -> dict[str, Any]:
    if not train_words:
        return dict.fromkeys(["oov_rate", "oov_recall", "iv_recall", "oov_words"])
    known = set(squeeze(list(train_words)))
    unknown = np.array([word not in known for word in alignment.words])
    return {
        "oov_rate": _mean(unknown),
        "oov_recall": _mean(alignment.found[unknown]),
        "iv_recall": _mean(alignment.found[~unknown]),
        "oov_words": int(unknown.sum()),
    }


def _consistency(alignment: Alignment) -> float:
    """The entropy in bits of a gold word's inner and outer cuts, given the word (Chang et al. 2008)."""
    cuts, edges = alignment.cuts.tobytes(), alignment.edges.tolist()
    patterns = (cuts[start : end + 1] for start, end in zip(edges, edges[1:], strict=False))
    outcomes, words = Counter(zip(alignment.words, patterns, strict=True)), Counter(alignment.words)
    return sum(n * math.log2(words[word] / n) for (word, _), n in outcomes.items()) / len(alignment.words)


def _recall_by_length(alignment: Alignment) -> list[dict[str, Any]]:
    lengths = np.minimum(np.diff(alignment.edges), _LONGEST_LENGTH)
    return [
        {
            "length": f"{length}+" if length == _LONGEST_LENGTH else str(length),
            "words": int(np.count_nonzero(lengths == length)),
            "recall": _mean(alignment.found[lengths == length]),
        }
        for length in range(1, _LONGEST_LENGTH + 1)
    ]


def intervals(
    counts: NDArray[np.int64], resamples: int = RESAMPLES, seed: int = 0
) -> dict[str, list[float] | None]:
    if len(counts) < 2 or not resamples:
        return dict.fromkeys(["precision", "recall", "f"])
    totals = _resample(counts, resamples, seed)
    return {
        "precision": _middle_95(totals[:, 0] / np.maximum(totals[:, 1], 1)),
        "recall": _middle_95(totals[:, 0] / np.maximum(totals[:, 2], 1)),
        "f": _middle_95(_f(totals)),
    }


def _resample(counts: NDArray[np.int64], resamples: int, seed: int) -> NDArray[np.int64]:
    """Column totals of the sentences drawn with replacement, one row for each resample."""
    # Sentences with equal counts are interchangeable, so the cost hardly grows with the corpus.
    kinds, frequency = np.unique(counts, axis=0, return_counts=True)
    random = np.random.default_rng(seed)
    sizes = [min(100, resamples - done) for done in range(0, resamples, 100)]
    return np.vstack(
        [random.multinomial(len(counts), frequency / len(counts), size) @ kinds for size in sizes]
    )


def _f(totals: NDArray[np.int64]) -> NDArray[np.float64]:
    return 2 * totals[:, 0] / np.maximum(totals[:, 1] + totals[:, 2], 1)


def _middle_95(values: NDArray[np.float64]) -> list[float]:
    return [float(limit) for limit in np.quantile(values, [0.025, 0.975])]
