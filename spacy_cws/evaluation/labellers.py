"""Evaluating tags or entities from end to end: reading the gold, getting the output, and reporting."""

import os
from collections.abc import Callable, Sequence
from typing import Any

from spacy_cws.corpora.parts import Choice, RecordOptions
from spacy_cws.corpora.reading import read_entity_corpus, read_tagged_sentences
from spacy_cws.corpora.sentence import EntitySpan
from spacy_cws.corpora.sources import corpus_name
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.evaluation.entities import score_entities
from spacy_cws.evaluation.naming import is_model, name_of, report_file
from spacy_cws.evaluation.outcome import Outcome
from spacy_cws.evaluation.scores import compare_counts
from spacy_cws.evaluation.tags import score_output, score_tagger

Scorer = Callable[[Any, str], Outcome]  # of a system and its name


def evaluate_labels(
    task: str,
    system: Any,
    gold: Any,
    choice: Choice,
    against: Any = None,
    report: str | os.PathLike[str] | None = None,
    *,
    tags: str | None = None,
    labels: Any = None,
    record_options: RecordOptions | None = None,
) -> dict[str, Any]:
    """`task` is "tags" or "entities". A system is a model, or a corpus that holds another tool's output."""
    if is_model(against) and not hasattr(against, "tag_batch" if task == "tags" else "find_batch"):
        raise InputTypeError(f"against must give {task} too, which a {type(against).__name__} does not.")
    with report_file(report, [system, gold, against]) as page:
        score = (
            _tag_scorer(gold, choice, tags)
            if task == "tags"
            else _entity_scorer(gold, choice, labels, record_options)
        )
        name = name_of(system)
        outcome = score(system, name)
        scores = outcome.scores | {"system": name, "gold": corpus_name(gold)}
        if against is not None:
            rival_name = name_of(against, name)
            rival = score(against, rival_name)
            scores["against"] = {
                "system": rival_name,
                **{
                    key: rival.scores[key]
                    for key in ("accuracy", "precision", "recall", "f")
                    if key in scores
                },
                **compare_counts(outcome.counts, rival.counts),
            }
        if page:
            from spacy_cws.evaluation.label_report import render_report

            page.write(render_report(scores, outcome.mistakes).encode("utf-8", "replace"))
    return scores


def _tag_scorer(source: Any, choice: Choice, tags: str | None) -> Scorer:
    gold = read_tagged_sentences(
        source, tags, encoding=choice.encoding, split=choice.split, column=choice.column, usual_split="test"
    )

    def score(system: Any, name: str) -> Outcome:
        if is_model(system):
            return score_tagger(system, gold, name)
        output = read_tagged_sentences(
            system, tags if tags == "upos" else None, encoding=choice.encoding, usual_split="test"
        )
        ours, theirs = (["".join(s.text.split()) for s in side] for side in (output, gold))
        _require_same_texts(ours, theirs, [f"{name}, line {sentence.line}" for sentence in output], name)
        return score_output(output, gold)

    return score


def _entity_scorer(source: Any, choice: Choice, labels: Any, options: RecordOptions | None) -> Scorer:
    gold = read_entity_corpus(
        source,
        encoding=choice.encoding,
        split=choice.split,
        column=choice.column,
        usual_split="test",
        record_options=options,
    )
    texts = [text.text for text in gold]

    def score(system: Any, name: str) -> Outcome:
        if is_model(system):
            found = [[EntitySpan(e.start, e.end, e.label) for e in each] for each in system.find_batch(texts)]
            return score_entities(gold, found, system.labels, labels)
        output = read_entity_corpus(
            system, encoding=choice.encoding, usual_split="test", record_options=options
        )
        _require_same_texts([text.text for text in output], texts, [text.place for text in output], name)
        found = [text.entities for text in output]
        return score_entities(gold, found, {entity.label for each in found for entity in each}, labels)

    return score


def _require_same_texts(texts: Sequence[str], gold: Sequence[str], places: Sequence[str], name: str) -> None:
    advice = "Give one sentence for each of the gold's, in order."
    for text, wanted, place in zip(texts, gold, places, strict=False):
        if text != wanted:
            raise InputError(f"{place}: the text is not the gold's, which is {wanted!r:.40}. {advice}")
    if len(texts) != len(gold):
        raise InputError(f"{name} has {len(texts):,} sentences, but the gold has {len(gold):,}. {advice}")
