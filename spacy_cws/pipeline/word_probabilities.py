"""cws_confidence and cws_new_words, which judge whatever tokens a Doc has."""

import os
import shutil
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc, Span, SpanGroup, Token
from spacy.training import Example

from spacy_cws.errors import InputError
from spacy_cws.pipeline.doc_notes import text_of
from spacy_cws.pipeline.model_holder import Component
from spacy_cws.pipeline.retokenize import offsets_of
from spacy_cws.pipeline.tokenizer import Tokenizer
from spacy_cws.pipeline.trainable import TrainableSegmenter

if TYPE_CHECKING:
    from spacy_cws.segmenter import Segmenter

CONFIDENCE = "cws_confidence"
NEW_WORD = "NEW_WORD"
_FOLDER = "model"  # one level down, where spacy_cws.load does not mistake it for the pipeline's segmenter


def register_extension() -> None:
    if not Token.has_extension(CONFIDENCE):
        Token.set_extension(CONFIDENCE, default=None)


class _Tokens:
    """A Doc's tokens as the cuts of a batch. `starts` and `ends` are positions in that batch."""

    def __init__(self, doc: Doc) -> None:
        from spacy_cws.text.batch import MARGIN, Batch

        self.batch = Batch.of([text_of(doc)])
        self.offsets, ends = offsets_of(doc)
        self.starts, self.ends = self.offsets + MARGIN, ends + MARGIN
        self.cuts = np.ones(len(self.batch.codes), np.uint8)
        self.cuts[MARGIN:-MARGIN] = 0
        self.cuts[self.starts] = self.cuts[self.ends] = 1

    def probabilities(self, segmenter: "Segmenter") -> np.ndarray:
        from spacy_cws.annotator import engine_of

        return engine_of(segmenter).probabilities(self.batch, self.cuts)[self.starts]


def segmenter_before(component: Any, nlp: Language) -> "Segmenter | None":
    """The model that made the tokens which `component` gets, if it is one of ours."""
    source: Any = nlp.tokenizer
    for _, other in nlp.pipeline:
        if other is component:
            break
        source = other if isinstance(other, TrainableSegmenter) else source
    return source.segmenter if isinstance(source, Tokenizer | TrainableSegmenter) else None


class _TokenJudge(Component):
    """Without a model of its own it saves none, and asks the one that made the tokens."""

    def _fallback(self) -> "Segmenter":
        assert self._nlp is not None
        return segmenter_before(self, self._nlp) or super()._fallback()

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]] | None = None,
        *,
        nlp: Language | None = None,
        model: str | None = None,
        user_dict: str | list[str] | None = None,
        soft_dict: str | list[str] | None = None,
        revision: str | None = None,
    ) -> None:
        self._nlp = nlp or self._nlp
        self._apply(nlp, model, user_dict, revision, soft_dict)

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        return super().to_bytes() if self._own() else b""

    def from_bytes(self, data: bytes, *, exclude: Sequence[str] = ()) -> Self:
        return super().from_bytes(data) if data else self

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> None:
        if self._own():
            super().to_disk(Path(path, _FOLDER), exclude=exclude)
        elif Path(path, _FOLDER, "model.json").exists():  # of a pipeline that was saved here before
            shutil.rmtree(Path(path, _FOLDER))

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> Self:
        return super().from_disk(Path(path, _FOLDER)) if Path(path, _FOLDER).exists() else self


class Confidence(_TokenJudge):
    def __call__(self, doc: Doc) -> Doc:
        register_extension()
        tokens = _Tokens(doc)
        found = np.where(doc.to_array("IS_SPACE"), 1.0, tokens.probabilities(self.segmenter))
        # This is where token._ keeps its values, and writing them through it takes ten times as long.
        keys: list[Any] = [("._.", CONFIDENCE, offset, None) for offset in tokens.offsets.tolist()]
        doc.user_data.update(zip(keys, found.tolist(), strict=True))
        return doc


class NewWords(_TokenJudge):
    def __init__(self, nlp: Language, name: str, model: str | None, threshold: float, spans_key: str) -> None:
        if not 0 <= threshold <= 1:
            raise InputError(f"The threshold of {name} is a probability, from 0 to 1, not {threshold!r}")
        super().__init__(nlp, name, model)
        self.threshold, self.spans_key = threshold, spans_key
        nlp.vocab.strings.add(NEW_WORD)

    def __call__(self, doc: Doc) -> Doc:
        from spacy_cws.analysis.new_words import unknown_words
        from spacy_cws.annotator import engine_of

        segmenter, tokens = self.segmenter, _Tokens(doc)
        probabilities = tokens.probabilities(segmenter)
        unknown = unknown_words(engine_of(segmenter).model.lexicon, tokens.batch.codes, tokens.cuts)
        found = tokens.starts.searchsorted(unknown[:, 0])
        found = found[probabilities[found] > self.threshold]
        spans = [Span(doc, i, i + 1, NEW_WORD) for i in found.tolist()]
        scores = {"scores": probabilities[found].tolist()}
        doc.spans[self.spans_key] = SpanGroup(doc, name=self.spans_key, attrs=scores, spans=spans)
        return doc
