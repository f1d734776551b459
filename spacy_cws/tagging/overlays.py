"""Laying the entities of a rule over those of a model. A list's spans are in order and never overlap."""

from typing import NamedTuple

import numpy as np

from spacy_cws.text.words import Spans

_BEYOND = np.array([np.iinfo(np.int32).max], np.int32)


class Found(NamedTuple):
    spans: Spans
    numbers: np.ndarray  # of the labels

    def where(self, choice: np.ndarray) -> "Found":
        return Found(Spans(self.spans.starts[choice], self.spans.ends[choice]), self.numbers[choice])

    def overlaid_by(self, others: "Found") -> "Found":
        """The others, and those of these entities that overlap none of them."""
        kept = self.where(first_reaching(self.spans, others.spans).starts >= self.spans.ends)
        spans = Spans(*map(np.concatenate, zip(kept.spans, others.spans, strict=True)))
        return Found(spans, np.concatenate([kept.numbers, others.numbers])).where(spans.starts.argsort())


def first_reaching(spans: Spans, others: Spans) -> Spans:
    """For each span, the first of the others that ends after its start, or an empty one beyond the text."""
    numbers = others.ends.searchsorted(spans.starts, "right")
    return Spans(
        np.concatenate([others.starts, _BEYOND])[numbers], np.concatenate([others.ends, _BEYOND])[numbers]
    )


def are_within(spans: Spans, others: Spans) -> np.ndarray:
    """Whether each span lies within one of the others, or is the same."""
    around = first_reaching(spans, others)
    return np.asarray((around.starts <= spans.starts) & (spans.ends <= around.ends))
