"""The open text that people labelled: GSDSimp's training set, with Universal NER's entities."""

from pathlib import Path
from typing import NamedTuple

from spacy_cws.corpora.reading import read_entity_corpus, read_tagged_corpus
from training.tagging.conventions import PERSON
from training.tagging.sentences import Span


class Gold(NamedTuple):
    text: str
    entities: list[Span]
    universals: list[Span]  # empty if the two corpora spell the sentence differently


def _universals_by_text(file: Path) -> dict[str, list[Span]]:
    by_text = {}
    for words in read_tagged_corpus(file, tags="upos"):
        spans, start = [], 0
        for word, tag, _ in words:
            spans.append((start, start + len(word), tag))
            start += len(word)
        by_text["".join(word for word, _, _ in words)] = spans
    return by_text


def read_gold(data: Path) -> list[Gold]:
    universals = _universals_by_text(data / "ud/zh_gsdsimp-ud-train.conllu")
    return [
        Gold(
            item.text,
            [(start, end, PERSON if label == "PER" else label) for start, end, label in item.entities],
            universals.get(item.text, []),
        )
        for item in read_entity_corpus(data / "ner/zh_gsdsimp-ud-train.iob2")
    ]
