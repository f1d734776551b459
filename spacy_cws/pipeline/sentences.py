"""cws_sentences, which marks the tokens that start a sentence."""

import warnings

from spacy.attrs import IS_SPACE, SENT_START
from spacy.pipeline.senter import senter_score
from spacy.tokens import Doc

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.output.doc_arrays import mark_sentences
from spacy_cws.pipeline.doc_batches import BatchedPipe, DocBatch, rows_of
from spacy_cws.pipeline.doc_notes import text_of
from spacy_cws.text.sentences import split_sentences


class Sentences(BatchedPipe):
    """The component saves no files: its settings are in the pipeline's config."""

    def __init__(self, name: str, line_breaks: bool, max_quote_length: int) -> None:
        if max_quote_length < 0:
            raise InputError(f"The max_quote_length of {name} must be 0 or more, not {max_quote_length}")
        self.name, self.line_breaks, self.max_quote_length = name, line_breaks, max_quote_length
        self.scorer = senter_score

    def annotate(self, docs: list[Doc]) -> list[Doc]:
        starts = [
            (k, start)
            for k, doc in enumerate(docs)
            for start, _ in split_sentences(
                text_of(doc), line_breaks=self.line_breaks, max_quote_length=self.max_quote_length
            )[1:]  # whitespace at the Doc's start stays with the first sentence
        ]
        batch = DocBatch(docs, [IS_SPACE, SENT_START])
        marks = batch.empty_rows(1)
        had_marks = mark_sentences(batch.tokens, rows_of(starts, 2), marks)
        if had_marks and any(len(doc) and doc.has_annotation("DEP") for doc in docs):
            return self._beside_parser(docs)
        return batch.write([SENT_START], marks)

    def _beside_parser(self, docs: list[Doc]) -> list[Doc]:
        if len(docs) > 1:
            return list(map(self, docs))
        warnings.warn(
            f"{self.name} does nothing after a parser, since the parse has settled the sentences. "
            'Put it first, as with nlp.add_pipe("cws_sentences", before="parser")',
            CWSWarning,
            stacklevel=4,
        )
        return docs

    def __reduce__(self) -> tuple[type, tuple]:
        return Sentences, (self.name, self.line_breaks, self.max_quote_length)
