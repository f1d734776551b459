"""What the student learns: the corpus, and the text that the teacher has labelled."""

import itertools
from collections.abc import Sequence

import numpy as np

from training.embedded.gold import Sentences
from training.embedded.labels import Labelled
from training.embedded.student import interleaved

OUTPUT = 0  # the teacher's output that learns the corpus's standard


def _teachers_words(line: Labelled) -> list[str]:
    starts = 1 + np.flatnonzero(line.cuts[1:, OUTPUT] > 0.5)
    return [line.text[a:b] for a, b in itertools.pairwise([0, *starts.tolist(), len(line.text)])]


def lessons_of(gold: Sentences, labelled: Sequence[Labelled]) -> Sentences:
    """Every fold has some of each kind. Counting the gold sentences three times gained nothing."""
    by_source = sorted(labelled, key=lambda line: line.source)
    return interleaved([[[words] for words in gold], [[_teachers_words(line)] for line in by_source]])
