"""Training the embedded taggers and the embedded entity model on the settled labels."""

import collections
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import spacy_cws
from spacy_cws.learn.tagging.entities import Example, fit_entities
from spacy_cws.learn.tagging.recipe import load_recipe
from spacy_cws.learn.tagging.tags import fit_tagger
from spacy_cws.tagging.labelling import NER, TAGGER, Labelling
from spacy_cws.tagging.word_classes import WordClasses
from training.embedded.script import ALL_HAN, simplified
from training.tagging.classes import TagCounts
from training.tagging.conventions import DATE
from training.tagging.dictionary import Dictionary
from training.tagging.drawn_names import DrawnNames
from training.tagging.generated import Generator, OrdinaryWords
from training.tagging.settled import Labelled
from training.tagging.universal import with_universals


def tag_counts(text: Sequence[Labelled]) -> TagCounts:
    """A name's tag is its label. A word of `coarse` that `default` lacks counts under jieba's tag."""
    counts: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    for labelled in text:
        folded = simplified(labelled.text)
        names = {(start, end): label for start, end, label in labelled.entities if label != DATE}
        tags = {(start, end): tag for start, end, tag in [*labelled.jieba, *labelled.treebank]}
        for (start, end), tag in tags.items():
            word = folded[start:end]
            if tag and (ALL_HAN.fullmatch(word) or not any(map(str.isalnum, word))):
                counts[word][names.get((start, end)) or tag] += 1
    return counts


class School:
    def __init__(self, data: Path, dictionary: Dictionary, classes: WordClasses) -> None:
        self._data, self._classes = data, classes
        self._names, self._ordinary = DrawnNames(data, dictionary), OrdinaryWords(dictionary)

    def tagger(
        self, text: Sequence[Labelled], tag_set: str, settings: dict[str, Any], copied: float = 0.25
    ) -> Labelling:
        generator = Generator(self._names, self._ordinary)
        lessons = [[(own.text[a:b], tag) for a, b, tag in getattr(own, tag_set)] for own in text]
        lessons += [generator.tagged_copy(own, tag_set) for own in text[: int(copied * len(text))]]
        sentences = [with_universals(*zip(*pairs)) for pairs in lessons if pairs]
        return fit_tagger(load_recipe(TAGGER, settings), sentences, classes=self._classes)[0]

    def entity_model(
        self, text: Sequence[Labelled], settings: dict[str, Any], copied: float = 0.5, gold_copies: int = 0
    ) -> Labelling:
        generator = Generator(self._names, self._ordinary)
        examples: list[Example] = [(own.text, own.entities) for own in text]
        examples += [generator.entity_copy(own) for own in text[: int(copied * len(text))]]
        return fit_entities(load_recipe(NER, settings), spacy_cws.load(), examples, classes=self._classes)[0]
