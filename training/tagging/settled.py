"""The labels that the students learn: what the teachers and BERT have together."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import spacy_cws
from training.tagging.conventions import Conventions
from training.tagging.dates import dates_in
from training.tagging.dictionary import Dictionary
from training.tagging.entity_labels import EntityVote, without_overlaps
from training.tagging.jieba_labels import jieba_tags
from training.tagging.sentences import Sentence, Span, finished_parts, read_sentences
from training.tagging.treebank_labels import treebank_tags


class Labelled(NamedTuple):
    source: str
    text: str
    treebank: list[Span]  # the words of `default`
    jieba: list[Span]  # the words of `coarse`
    entities: list[Span]


class Settler:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary, self._vote = dictionary, EntityVote(Conventions(dictionary))
        self._coarse = spacy_cws.load("coarse")

    def settled(self, sentence: Sentence, opinion) -> Labelled:
        tags = treebank_tags(sentence, self._dictionary)
        entities = without_overlaps([*dates_in(sentence), *self._vote.together(sentence)])
        spans = self._coarse.spans(sentence.text)
        coarse_tags = jieba_tags(sentence, spans, tags, entities, self._dictionary)
        return Labelled(
            sentence.source,
            sentence.text,
            [(*span, tag) for span, tag in zip(sentence.spans, tags, strict=True)],
            [(*span, tag) for span, tag in zip(spans, coarse_tags, strict=True)],
            sorted(entities),
        )


def labelled_text(work: Path, dictionary: Dictionary) -> Iterator[Labelled]:
    settler = Settler(dictionary)
    for name in finished_parts(work):
        for sentence in read_sentences(work, name):
            yield settler.settled(sentence, None)
