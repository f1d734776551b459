"""The tasks of tags and of entities: reading the gold, and getting a system's output for it."""

import functools
from collections.abc import Sequence
from typing import Any

from spacy_cws.corpora.parts import RecordOptions
from spacy_cws.corpora.reading import read_entity_corpus, read_tagged_sentences
from spacy_cws.corpora.sentence import EntitySpan
from spacy_cws.errors import InputError
from spacy_cws.evaluation.entities import score_entities
from spacy_cws.evaluation.label_report import render_report
from spacy_cws.evaluation.outcome import Outcome
from spacy_cws.evaluation.pipelines import Pipeline
from spacy_cws.evaluation.tags import Tagged, Tagging, score_output, score_tagging
from spacy_cws.evaluation.task import Result, Settings, Task
from spacy_cws.tagging.entity_finder import EntityFinder
from spacy_cws.tagging.tagger import Tagger


class TagTask(Task):
    compared = ("accuracy", *Task.compared)

    def __init__(self, gold: Any, settings: Settings, main_system: Any) -> None:
        self._settings = settings
        self._gold = read_tagged_sentences(gold, settings.tags, **settings.for_gold)
        self._texts = [sentence.text for sentence in self._gold]
        self._words = [[word.word for word in sentence.words] for sentence in self._gold]

    def score(self, system: Any, name: str) -> Result:
        if isinstance(system, Tagger):
            return _result(score_tagging(self._tagging(system), self._gold, name))
        if isinstance(system, Pipeline):
            return _result(score_tagging(system.tagging(self._texts, self._words), self._gold, name))
        kind = "upos" if self._settings.tags == "upos" else None
        output = read_tagged_sentences(system, kind, **self._settings.for_output)
        ours, theirs = (["".join(s.text.split()) for s in side] for side in (output, self._gold))
        _require_same_texts(ours, theirs, [f"{name}, line {sentence.line}" for sentence in output], name)
        return _result(score_output(output, self._gold))

    def _tagging(self, tagger: Tagger) -> Tagging:
        def tagged(universal: bool) -> Tagged:
            on_gold_words = [tagger.tag_words(words, universal=universal) for words in self._words]
            return Tagged(tagger.tag_batch(self._texts, universal=universal), on_gold_words)

        has_universal = any(tag.universal not in ("", "X") for tag in tagger.tags.values())
        return Tagging(tagger.tags.keys(), tagged(False), tagged(True) if has_universal else None)


class EntityTask(Task):
    def __init__(self, gold: Any, settings: Settings, main_system: Any) -> None:
        self._settings = settings
        self._options = RecordOptions.of(settings.inclusive_end, settings.tag_names)
        self._gold = read_entity_corpus(gold, record_options=self._options, **settings.for_gold)

    def score(self, system: Any, name: str) -> Result:
        texts = [text.text for text in self._gold]
        if isinstance(system, EntityFinder):
            found = [[EntitySpan(e.start, e.end, e.label) for e in each] for each in system.find_batch(texts)]
            labels = set(system.labels)
        elif isinstance(system, Pipeline):
            found, labels = system.entities(texts)
        else:
            output = read_entity_corpus(system, record_options=self._options, **self._settings.for_output)
            _require_same_texts([text.text for text in output], texts, [text.place for text in output], name)
            found = [text.entities for text in output]
            labels = {entity.label for each in found for entity in each}
        return _result(score_entities(self._gold, found, labels, self._settings.labels))


def _result(outcome: Outcome) -> Result:
    return Result(outcome.scores, outcome.counts, functools.partial(render_report, mistakes=outcome.mistakes))


def _require_same_texts(texts: Sequence[str], gold: Sequence[str], places: Sequence[str], name: str) -> None:
    advice = "Give one sentence for each of the gold's, in order."
    for text, wanted, place in zip(texts, gold, places, strict=False):
        if text != wanted:
            raise InputError(f"{place}: the text is not the gold's, which is {wanted!r:.40}. {advice}")
    if len(texts) != len(gold):
        raise InputError(f"{name} has {len(texts):,} sentences, but the gold has {len(gold):,}. {advice}")
