"""cws_sentences, which marks the tokens that start a sentence."""

import warnings
from typing import Any

import numpy as np
from spacy.pipeline import Pipe
from spacy.pipeline.senter import senter_score
from spacy.tokens import Doc

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.text.sentences import split_sentences

_STARTS, _UNDECIDED, _GOES_ON = 1, 0, -1  # spaCy's values of SENT_START


class Sentences(Pipe):
    """It has nothing to save but its settings, which are in the pipeline's config."""

    def __init__(self, name: str, line_breaks: bool, max_quote_length: int) -> None:
        if max_quote_length < 0:
            raise InputError(f"The max_quote_length of {name} must be 0 or more, not {max_quote_length}")
        self.name, self.line_breaks, self.max_quote_length = name, line_breaks, max_quote_length
        self.scorer = senter_score

    def __call__(self, doc: Doc) -> Doc:
        if not len(doc):
            return doc
        if doc.has_annotation("DEP"):
            warnings.warn(
                f"{self.name} does nothing after a parser, since the parse has settled the sentences. "
                'Put it first, as with nlp.add_pipe("cws_sentences", before="parser")',
                CWSWarning,
                stacklevel=2,
            )
            return doc
        offsets, is_space, marks = doc.to_array(["IDX", "IS_SPACE", "SENT_START"]).astype(np.int64).T
        visible = np.flatnonzero(is_space == 0)
        spans = split_sentences(
            doc.text, line_breaks=self.line_breaks, max_quote_length=self.max_quote_length
        )
        # Whitespace stays with the sentence before it, and at the Doc's start with the first sentence.
        firsts = offsets[visible].searchsorted([start for start, _ in spans[1:]])
        ours = np.full(len(doc), _GOES_ON)
        ours[0] = ours[visible[firsts[(firsts > 0) & (firsts < len(visible))]]] = _STARTS
        merged: Any = np.where(marks == _UNDECIDED, ours, marks).astype(np.uint64)
        return doc.from_array(["SENT_START"], merged)

    def __reduce__(self) -> tuple[type, tuple]:
        return Sentences, (self.name, self.line_breaks, self.max_quote_length)
