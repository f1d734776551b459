"""Training the embedded taggers and the embedded entity model on the settled labels."""

import collections
import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import spacy_cws
from spacy_cws.learn.tagging.entities import DOUBTFUL, Example, fit_entities
from spacy_cws.learn.tagging.recipe import load_recipe
from spacy_cws.learn.tagging.tags import fit_tagger
from spacy_cws.storage.container import NER, TAGGER
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.probabilities import Calibration
from spacy_cws.tagging.word_classes import WordClasses
from training.embedded.script import ALL_HAN, simplified
from training.own.lists import LABELS, own_words
from training.own.sentences import SOURCE, Marked, own_sentences
from training.tagging.classes import TagCounts
from training.tagging.conventions import DATE, Conventions
from training.tagging.dates import dates_in
from training.tagging.dictionary import Dictionary
from training.tagging.drawn_names import DrawnNames
from training.tagging.entity_labels import without_overlaps
from training.tagging.generated import Generator, OrdinaryWords
from training.tagging.gold import read_gold
from training.tagging.own_copies import OwnCopies
from training.tagging.phrases import Phrases
from training.tagging.sentences import Sentence
from training.tagging.settled import Labelled
from training.tagging.universal import with_universals

# Each template that joins words costs a look-up for every word, so the embedded models have few.
_LEFT_OUT = {"templates.usual-1 word": "", "templates.word usual+1": "", "training.most_weights": 600_000}
TAGGER_SETTINGS = _LEFT_OUT | {"templates.word-1 word": "", "trainer.passes": 3}
NER_SETTINGS = _LEFT_OUT | {"templates.usual-1 usual usual+1": "", "trainer.passes": 4}
_TAGGED_COPIES, _ENTITY_COPIES, _GOLD_COPIES = 0.4, 0.5, 5
_OWN_TAGGED_COPIES, _OWN_ENTITY_COPIES = 12, 40
_SENTENCES_FOR_LOOSE_WORDS, _SENTENCES_FOR_A_LIST, _SPACED_COPIES = 15, 60, 0.01
_SENTENCES_FOR_A_PHRASE = 20
_SEEN_IN_OUR_LISTS = 4  # a listed word counts as seen so often with its tag
# Fitted by `fitted_calibration` on development sets that this workflow may not fetch: see docs/benchmarks.md.
_CALIBRATION = Calibration(temperature=2.5, slope=0.578, shift=0.086)


def tag_counts(text: Sequence[Labelled], dictionary: Dictionary) -> TagCounts:
    """A name's tag is its label. A word of `coarse` that `default` lacks counts under jieba's tag."""
    counts: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    for labelled in text:
        folded = simplified(labelled.text)
        names = {(start, end): label for start, end, label in labelled.entities if label != DATE}
        tags = {(start, end): tag for start, end, tag in [*labelled.jieba, *labelled.treebank]}
        for (start, end), tag in tags.items():
            word = folded[start:end]
            if tag and (ALL_HAN.fullmatch(word) or not any(map(str.isalnum, word))):
                counts[word][names.get((start, end)) or tag.partition("/")[0]] += 1
    for word, entry in (own_words("terms") | own_words("recent")).items():
        counts[word][entry.tags[0].treebank] += _SEEN_IN_OUR_LISTS
    for word, known in dictionary.items():
        if known.own and (known.own.is_certain or word not in counts):
            counts[word] = collections.Counter(
                {LABELS[known.own.kind] or "NR": max(counts[word].total(), _SEEN_IN_OUR_LISTS)}
            )
    return counts


def _some(text: Sequence[Labelled], share: float) -> Iterator[Labelled]:
    return itertools.islice(itertools.cycle(text), int(share * len(text)))


def _own_in(text: Sequence[Labelled]) -> list[tuple[Labelled, Marked]]:
    marked = {own.text: own for own in own_sentences()}
    return [(own, marked[own.text]) for own in text if own.source == SOURCE and own.text in marked]


class School:
    def __init__(self, data: Path, dictionary: Dictionary, classes: WordClasses) -> None:
        self._data, self._classes, self._conventions = data, classes, Conventions(dictionary)
        self._names, self._ordinary = DrawnNames(data, dictionary), OrdinaryWords(dictionary)

    def tagger(
        self, text: Sequence[Labelled], tag_set: str, settings: dict[str, Any] = TAGGER_SETTINGS
    ) -> Labelling:
        """`tag_set` is a field of `Labelled`."""
        generator = Generator(self._names, self._ordinary)
        lessons = [[(own.text[start:end], tag) for start, end, tag in getattr(own, tag_set)] for own in text]
        lessons += [generator.tagged_copy(own, tag_set) for own in _some(text, _TAGGED_COPIES)]
        copies = OwnCopies(self._names, self._ordinary)
        lessons += [copies.tagged_copy(*own, tag_set) for own in _own_in(text) * _OWN_TAGGED_COPIES]
        phrases = Phrases(self._ordinary)
        lessons += [phrases.draw(tag_set) for _ in range(len(text) // _SENTENCES_FOR_A_PHRASE)]
        sentences = [with_universals(pairs) for pairs in lessons if pairs]
        return fit_tagger(load_recipe(TAGGER, settings), sentences, classes=self._classes)[0]

    def _gold_examples(self) -> Iterator[Example]:
        """The corpus marks no dates, so the certain ones are added, and the others are doubtful."""
        segmenter = spacy_cws.load()
        for gold in read_gold(self._data):
            whole = [(0, len(gold.text), DATE)] * 2  # as if both teachers believed every date
            sure = Sentence("", gold.text, gold.text, segmenter.spans(gold.text), [], [], [])
            doubted = (
                (start, end, DOUBTFUL) for start, end, _ in dates_in(sure._replace(spacy_entities=whole))
            )
            names = sorted(self._conventions.applied(sure, gold.entities))
            yield gold.text, without_overlaps([*names, *dates_in(sure), *doubted])

    def entity_model(self, text: Sequence[Labelled], settings: dict[str, Any] = NER_SETTINGS) -> Labelling:
        generator = Generator(self._names, self._ordinary)
        examples: list[Example] = [(own.text, own.entities) for own in text]
        examples += map(generator.entity_copy, _some(text, _ENTITY_COPIES))
        examples += [generator.loose_words() for _ in range(len(text) // _SENTENCES_FOR_LOOSE_WORDS)]
        examples += [generator.list_of_names() for _ in range(len(text) // _SENTENCES_FOR_A_LIST)]
        examples += [generator.chatter() for _ in range(len(text) // _SENTENCES_FOR_A_LIST)]
        examples += map(generator.spaced_copy, text[:: round(1 / _SPACED_COPIES)])
        copies = OwnCopies(self._names, self._ordinary)
        examples += [copies.entity_copy(*own) for own in _own_in(text) * _OWN_ENTITY_COPIES]
        examples += list(self._gold_examples()) * _GOLD_COPIES
        model, _ = fit_entities(load_recipe(NER, settings), spacy_cws.load(), examples, classes=self._classes)
        return dataclasses.replace(model, calibration=_CALIBRATION)
