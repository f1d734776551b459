"""Corpora in other libraries' objects: DataFrames, Arrow tables, DocBins and Docs."""

import sys
from collections.abc import Iterator
from typing import Any

from spacy_cws.corpora.parts import Choice, Docs
from spacy_cws.corpora.sentence import EntitySpan, Sentence


def _is_a(source: object, module: str, name: str) -> bool:
    """Whoever holds one has imported the library."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def is_table(source: object) -> bool:
    is_arrow = _is_a(source, "pyarrow", "Table") or _is_a(source, "pyarrow", "RecordBatch")
    return is_arrow or _is_a(source, "pandas", "DataFrame") or _is_a(source, "polars", "DataFrame")


def rows_of(table: Any) -> Iterator[dict[Any, Any]]:
    """As a data set gives them: with lists for arrays, and None for any kind of missing value."""
    if not _is_a(table, "pandas", "DataFrame"):
        yield from table.to_dicts() if _is_a(table, "polars", "DataFrame") else table.to_pylist()
        return
    columns = [
        [None if missing else _plain(value) for value, missing in zip(column, column.isna(), strict=True)]
        for _, column in table.items()
    ]
    for values in zip(*columns, strict=True):
        yield dict(zip(table.columns, values, strict=True))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return value.tolist() if hasattr(value, "tolist") else value


def is_docbin(source: object) -> bool:
    return _is_a(source, "spacy.tokens", "DocBin")


def docs_of(docbin: Any) -> Iterator[Any]:
    from spacy.vocab import Vocab

    return docbin.get_docs(Vocab())


def is_doc(item: object) -> bool:
    return _is_a(item, "spacy.tokens", "Doc") or _is_a(item, "spacy.tokens", "Span")


def sentence_spans(doc: Any) -> list[Any]:
    """The sentences of a Doc, or all of it if none are marked. A Span is one sentence."""
    has_sentences = _is_a(doc, "spacy.tokens", "Doc") and doc.has_annotation("SENT_START")
    spans = list(doc.sents) if has_sentences else [doc]
    # A treebank without heads is converted to Docs in which each token is a sentence.
    return [doc] if len(spans) == len(doc) else spans


def doc_sentences(doc: Any) -> list[list[str]]:
    """The words of each sentence."""
    return [[word for token in span if (word := token.text.strip())] for span in sentence_spans(doc)]


def read_docs(docs: Docs, choice: Choice) -> list[Sentence]:
    """Entities may cross the ends of sentences, so for them a Doc stays whole."""
    origin = f"{docs.name}, Doc"
    if choice.view == "entities":
        return [Sentence(origin, n, [], doc.text, entities=_entities(doc)) for n, doc in docs.numbered]
    return [
        Sentence(
            origin,
            number,
            [token.text.strip() for token in span],
            span.text,
            tags=[token.tag_.strip("_") for token in span],
            universals=[token.pos_ for token in span],
            may_lack_tags=True,
        )
        for number, doc in docs.numbered
        for span in sentence_spans(doc)
    ]


def _entities(doc: Any) -> list[EntitySpan]:
    offset = getattr(doc, "start_char", 0)  # a Span's entities count from the start of its Doc
    spans = doc.ents or getattr(doc, "spans", {}).get("sc", ())
    return [EntitySpan(s.start_char - offset, s.end_char - offset, s.label_) for s in spans if s.label_]
