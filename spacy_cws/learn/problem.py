"""All that a trainer sees of a model and its corpus, be it a segmenter's or a tagger's."""

from typing import Any, Protocol

import numpy as np

from spacy_cws.learn.gradient import Objective, Update


class Problem(Protocol):
    """The weights are one float32 vector of rows. A feature owns one or more consecutive rows."""

    row_size: int
    samples: Any  # the corpus, in a form that only `ascend` reads
    base: Any  # the model that is fine-tuned, or None
    stiffness: np.ndarray | None  # in fine-tuning, how much each row resists change

    @property
    def n_samples(self) -> int: ...

    def row_owners(self) -> np.ndarray:
        """For each row, the first row of the feature that it belongs to."""
        ...

    def ascend(
        self, samples: Any, order: np.ndarray, weights: np.ndarray, objective: Objective, update: Update
    ) -> float:
        """Update by the gradient of log P(gold) for each sample in `order`. Return the sum of the losses."""
        ...
