"""The labels that the students learn: what BERT and the first two teachers have together."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import spacy_cws
from spacy_cws.errors import InputError
from spacy_cws.learn.tagging.entities import DOUBTFUL
from training.tagging.conventions import Conventions
from training.tagging.dates import dates_in
from training.tagging.dictionary import Dictionary
from training.tagging.entity_labels import EntityVote, overlaps, without_overlaps
from training.tagging.jieba_labels import jieba_tags
from training.tagging.parts import BERT, Opinion, part_names, read_part
from training.tagging.sentences import Sentence, Span, read_sentences
from training.tagging.treebank_labels import tag_by_spelling, treebank_tags

# BERT overrules the other teachers where its probability is at least this.
_SURE_OF_A_TAG, _SURE_OF_A_NAME = 0.7, 0.35


class Labelled(NamedTuple):
    source: str
    text: str
    treebank: list[Span]  # the words of `default`
    jieba: list[Span]  # the words of `coarse`
    entities: list[Span]


class Settler:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary, self._conventions = dictionary, Conventions(dictionary)
        self._vote, self._coarse = EntityVote(self._conventions), spacy_cws.load("coarse")

    def _tags(self, sentence: Sentence, opinion: Opinion) -> list[str]:
        rows = zip(sentence.words, treebank_tags(sentence, self._dictionary), opinion.tags, strict=True)
        return [
            (tag_by_spelling(word, berts) or berts) if belief >= _SURE_OF_A_TAG or not theirs else theirs
            for word, theirs, (berts, belief) in rows
        ]

    def _entities(self, sentence: Sentence, opinion: Opinion) -> list[Span]:
        """A name of the others stays if BERT sees some name there, or if the word lists have it.

        What only one side suspects is doubtful.
        """
        suspected = [(start, end, label) for start, end, label, _ in opinion.entities]
        sure = (
            span for span, own in zip(suspected, opinion.entities, strict=True) if own[3] >= _SURE_OF_A_NAME
        )
        theirs = [span for span in self._vote.together(sentence) if span[2] != DOUBTFUL]
        listed = self._vote.by_lists(sentence)
        return without_overlaps(
            [
                *sorted(self._conventions.applied(sentence, sure)),
                *dates_in(sentence),
                *(span for span in theirs if overlaps(span, suspected) or span in listed),
                *self._conventions.short_places(sentence),
                *((start, end, DOUBTFUL) for start, end, _ in [*suspected, *theirs]),
            ]
        )

    def settled(self, sentence: Sentence, opinion: Opinion) -> Labelled:
        tags, entities = self._tags(sentence, opinion), sorted(self._entities(sentence, opinion))
        spans = self._coarse.spans(sentence.text)
        coarse_tags = jieba_tags(sentence, spans, tags, entities, self._dictionary)
        return Labelled(
            sentence.source,
            sentence.text,
            [(*span, tag) for span, tag in zip(sentence.spans, tags, strict=True)],
            [(*span, tag) for span, tag in zip(spans, coarse_tags, strict=True)],
            entities,
        )


def labelled_text(work: Path, dictionary: Dictionary) -> Iterator[Labelled]:
    """All that BERT has labelled so far, which is a fair sample."""
    names, settler = part_names(work, BERT), Settler(dictionary)
    if not names:
        raise InputError(f"{work} has no text that BERT labelled. Run the command tagging-bert first")
    for name in names:
        for sentence, row in zip(read_sentences(work, name), read_part(work, BERT, name), strict=True):
            yield settler.settled(sentence, Opinion(*row))
