"""What scoring tags and scoring entities have in common."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spacy_cws.evaluation.mistakes import MistakeTally
from spacy_cws.evaluation.scores import intervals, shares

Marked = set[tuple[int, int, str]]  # the start, end and label of each thing that is marked in one sentence


class Outcome(NamedTuple):
    scores: dict[str, Any]
    counts: NDArray[np.int64]  # for each sentence: correct, predicted and gold
    mistakes: dict[str, MistakeTally]  # by the title of their section in the report


def score_marks(
    pairs: Iterable[tuple[Marked, Marked]], unit: str
) -> tuple[dict[str, Any], NDArray[np.int64]]:
    """From each sentence's gold and predicted marks, the scores in all and by label, and the counts."""
    by_label: list[Counter[str]] = [Counter(), Counter(), Counter()]
    rows = []
    for gold, predicted in pairs:
        sides = gold & predicted, predicted, gold
        rows.append(list(map(len, sides)))
        for counter, marks in zip(by_label, sides, strict=True):
            counter.update(label for _, _, label in marks)
    counts = np.array(rows, np.int64)
    right, guessed, wanted = by_label
    labels = {
        label: shares(right[label], guessed[label], wanted[label])
        | {"gold": wanted[label], "predicted": guessed[label], "correct": right[label]}
        for label in sorted(wanted | guessed, key=lambda label: (-wanted[label], label))
    }
    scores = {
        **shares(right.total(), guessed.total(), wanted.total()),
        "confidence_intervals": intervals(counts),
        "labels": labels,
        "sentences": len(counts),
        f"gold_{unit}": wanted.total(),
        f"predicted_{unit}": guessed.total(),
        f"correct_{unit}": right.total(),
    }
    return scores, counts
