"""Let spaCy's Chinese pipeline label our words: python -m training.tagging.spacy_teacher WORK

A row has a tag for each word, and a list of entities as (start, end, label).
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from training.corpora import plain_errors
from training.tagging.clusters import word_clusters
from training.tagging.parts import CLUSTERS, SPACY, Text, label_parts, write_part

PIPELINE = "zh_core_web_md"


def labels_of(nlp: Language, texts: Sequence[Text]) -> Iterator[tuple[list[str], list[tuple[int, int, str]]]]:
    docs = (
        Doc(nlp.vocab, [text.plain[start:end] for start, end in text.spans], [False] * len(text.spans))
        for text in texts
    )
    for text, doc in zip(texts, nlp.pipe(docs, batch_size=128), strict=True):
        entities = [(text.spans[e.start][0], text.spans[e.end - 1][1], e.label_) for e in doc.ents]
        yield [token.tag_ for token in doc], entities


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="the folder of the text and its labels")
    parser.add_argument("--pipeline", default=PIPELINE, help="its name or its folder")
    options = parser.parse_args(arguments)
    with plain_errors():
        nlp = spacy.load(options.pipeline, exclude=["parser", "attribute_ruler"])
        if not (options.work / SPACY / CLUSTERS).exists():
            write_part(options.work, SPACY, CLUSTERS, word_clusters(nlp.vocab))
        label_parts(options.work, SPACY, lambda texts: labels_of(nlp, texts))


if __name__ == "__main__":
    main()
