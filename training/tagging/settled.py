"""The labels that the students learn: what the teachers have together, corrected by our own lists."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import spacy_cws
from spacy_cws.errors import InputError
from spacy_cws.learn.tagging.entities import DOUBTFUL
from training.own.lists import LABELS
from training.own.sentences import SOURCE, Marked, own_sentences
from training.tagging.conventions import DATE, Conventions
from training.tagging.corrections import conventional_jieba_tag, conventional_tags, with_listed_names
from training.tagging.dates import dates_in
from training.tagging.dictionary import Dictionary
from training.tagging.entity_labels import EntityVote, overlaps, without_overlaps
from training.tagging.jieba_labels import jieba_tags
from training.tagging.parts import BERT, PRESENT, Opinion, part_names, read_part
from training.tagging.sentences import Sentence, Span, finished_parts, read_sentences
from training.tagging.treebank_labels import UNSURE, tag_by_spelling, treebank_tags

# BERT overrules the present models where its probability is at least this.
_SURE_OF_A_TAG, _SURE_OF_A_NAME = 0.9, 0.7


class Labelled(NamedTuple):
    source: str
    text: str
    treebank: list[Span]  # the words of `default`
    jieba: list[Span]  # the words of `coarse`
    entities: list[Span]


def with_berts(present: Opinion, berts: Opinion) -> Opinion:
    """A name that BERT sees nothing of is left with no belief."""
    tags = [
        own if own[1] >= _SURE_OF_A_TAG else old for old, own in zip(present.tags, berts.tags, strict=True)
    ]
    suspected = [(start, end, label) for start, end, label, _ in berts.entities]
    kept = [(a, b, label, float(overlaps((a, b, label), suspected))) for a, b, label, _ in present.entities]
    return Opinion(tags, [*berts.entities, *kept])


class Settler:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary, self._conventions = dictionary, Conventions(dictionary)
        self._vote, self._coarse = EntityVote(self._conventions), spacy_cws.load("coarse")
        self._marked = {marked.text: marked for marked in own_sentences()}

    def _tags(self, sentence: Sentence, opinion: Opinion) -> list[str]:
        """The present models have not seen our own sentences, so there the first two teachers count too."""
        tags = [
            tag_by_spelling(w, tag) or tag for w, (tag, _) in zip(sentence.words, opinion.tags, strict=True)
        ]
        if sentence.source != SOURCE:
            return tags
        theirs = treebank_tags(sentence, self._dictionary)
        return [tag if own in (tag, UNSURE) else UNSURE for tag, own in zip(tags, theirs, strict=True)]

    def _entities(self, sentence: Sentence, opinion: Opinion) -> list[Span]:
        """A name of the first two teachers stays if the opinion has some name there, or if the lists have it.

        What only one side suspects is doubtful.
        """
        suspected = [(start, end, label) for start, end, label, _ in opinion.entities]
        sure = without_overlaps(
            span for span, own in zip(suspected, opinion.entities, strict=True) if own[3] >= _SURE_OF_A_NAME
        )
        theirs = [span for span in self._vote.together(sentence) if span[2] != DOUBTFUL]
        listed = self._vote.by_lists(sentence) if theirs else []
        entities = without_overlaps(
            [
                *sorted(self._conventions.applied(sentence, sure)),
                *dates_in(sentence),
                *(span for span in theirs if overlaps(span, suspected) or span in listed),
                *self._conventions.short_places(sentence),
                *((start, end, DOUBTFUL) for start, end, _ in [*suspected, *theirs]),
            ]
        )
        return with_listed_names(sentence, entities)

    def _as_marked(self, sentence: Sentence, opinion: Opinion, marked: Marked) -> Labelled:
        """The marks overrule every teacher. Only dates need no mark."""
        entities = sorted(without_overlaps([*marked.entities, *dates_in(sentence)]))
        tags = conventional_tags(sentence, self._tags(sentence, opinion), entities)
        kinds = {(start, end): kind for start, end, kind in marked.marks}
        for k, (start, end) in enumerate(sentence.spans):
            if kind := kinds.get((start, end)):
                tags[k] = "NT" if LABELS.get(kind) == DATE else "NR" if kind in LABELS else kind
            elif any(a <= start and end <= b and kind == "PER" for a, b, kind in marked.marks):
                tags[k] = "NR"
            elif tags[k] == "NR" and not overlaps((start, end, ""), marked.marks):
                tags[k] = UNSURE
        lac = [span for span in sentence.lac if span[:2] not in kinds]
        words = marked.spans(self._coarse)
        return self._labelled(sentence._replace(lac=lac), tags, entities, words)

    def _labelled(
        self, sentence: Sentence, tags: list[str], entities: list[Span], coarse_words: list[tuple[int, int]]
    ) -> Labelled:
        treebank = dict(zip(sentence.spans, tags, strict=True))
        found = jieba_tags(sentence, coarse_words, tags, entities, self._dictionary)
        jieba = [
            (
                start,
                end,
                conventional_jieba_tag(sentence.plain[start:end], tag, treebank.get((start, end), "")),
            )
            for (start, end), tag in zip(coarse_words, found, strict=True)
        ]
        spans = [(*span, tag) for span, tag in treebank.items()]
        return Labelled(sentence.source, sentence.text, spans, jieba, entities)

    def settled(self, sentence: Sentence, opinion: Opinion) -> Labelled:
        if sentence.source == SOURCE and sentence.text in self._marked:
            return self._as_marked(sentence, opinion, self._marked[sentence.text])
        entities = self._entities(sentence, opinion)
        tags = conventional_tags(sentence, self._tags(sentence, opinion), entities)
        return self._labelled(sentence, tags, entities, self._coarse.spans(sentence.text))


def labelled_text(work: Path, dictionary: Dictionary) -> Iterator[Labelled]:
    settler, by_bert = Settler(dictionary), part_names(work, BERT)
    for name in finished_parts(work):
        if name not in part_names(work, PRESENT):
            raise InputError(
                f"The present models have not labelled all of {work}. Run the command tagging-labels"
            )
        opinions = [Opinion(*row) for row in read_part(work, PRESENT, name)]
        if name in by_bert:
            berts = (Opinion(*row) for row in read_part(work, BERT, name))
            opinions = [with_berts(*pair) for pair in zip(opinions, berts, strict=True)]
        for sentence, opinion in zip(read_sentences(work, name), opinions, strict=True):
            yield settler.settled(sentence, opinion)
