"""Evaluating a system from end to end: reading the gold, getting the output, scoring and reporting."""

import contextlib
import os
import re
import warnings
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

from spacy_cws.corpora import datasets as corpus_datasets
from spacy_cws.corpora import reading as corpus
from spacy_cws.corpora.parts import Choice, RecordOptions
from spacy_cws.errors import CWSError, CWSWarning, InputError, InputTypeError
from spacy_cws.evaluation.alignment import Alignment, align, squeeze
from spacy_cws.evaluation.labellers import evaluate_labels
from spacy_cws.evaluation.naming import name_of, report_file
from spacy_cws.evaluation.scores import agreement_scores, calibration, compare_counts, score_alignment

_TASKS = {"tagger": "tags", "ner": "entities"}
_LINES_NAMED = 20
_PATH = re.compile(r".[/\\].|\.[a-z][a-z0-9]{1,5}$")


@dataclass(frozen=True)
class _Gold:
    name: str
    sentences: list[list[str]]
    lines: list[int]
    texts: list[str]


@dataclass(frozen=True)
class _Output:
    name: str
    alignment: Alignment
    differing_lines: list[dict[str, int]]


def evaluate(
    seg: Any,
    gold: Any,
    *,
    train_words: Any = None,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    against: Any = None,
    report: str | os.PathLike[str] | None = None,
    new_words: bool = False,
    tags: str | None = None,
    labels: Mapping[str, str] | Iterable[str] | None = None,
    record_options: RecordOptions | None = None,
) -> dict[str, Any]:
    """Score a Segmenter, Tagger or EntityFinder. docs/evaluation.md describes the options and the result."""
    task = "words" if _is_segmenter(seg) else _TASKS.get(getattr(seg, "kind", ""))
    if task is None:
        raise InputTypeError(
            "Expected a Segmenter, Tagger or EntityFinder, as from spacy_cws.load(), "
            f"not {type(seg).__name__}."
        )
    for name, value, owner in [
        ("train_words", train_words, "words"),
        ("new_words", new_words or None, "words"),
        ("tags", tags, "tags"),
        ("labels", labels, "entities"),
    ]:
        if value is not None and task != owner:
            raise InputError(f"{name} is for scoring {owner}, but this model is scored on {task}.")
    if task != "words":
        choice = Choice(encoding, split, column, "test")
        return evaluate_labels(
            task, seg, gold, choice, against, report, tags=tags, labels=labels, record_options=record_options
        )
    return _evaluate(seg, gold, train_words, encoding, split, column, against, report, new_words)


def evaluate_predicted(
    predicted: Any,
    gold: Any,
    *,
    train_words: Any = None,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    against: Any = None,
    report: str | os.PathLike[str] | None = None,
) -> dict[str, Any]:
    """Score any tool's output, in any corpus format, with one sentence for each of the gold's."""
    return _evaluate(predicted, gold, train_words, encoding, split, column, against, report)


def _is_segmenter(system: Any) -> bool:
    return hasattr(system, "cut_batch")


def _evaluate(
    system: Any,
    gold_source: Any,
    train_words: Any,
    encoding: str | None,
    split: str | None,
    column: str | None,
    against: Any,
    report: str | os.PathLike[str] | None,
    new_words: bool = False,
) -> dict[str, Any]:
    with report_file(report, [system, gold_source, train_words, against]) as page:
        gold = _read_gold(gold_source, encoding, split, column)
        known = _known_words(train_words, system, encoding)
        system = system.with_new_words(gold.texts) if new_words else system
        output = _output(system, gold, encoding)
        scores = score_alignment(output.alignment, known)
        scores |= {"system": output.name, "gold": gold.name, "differing_lines": output.differing_lines}
        if _is_segmenter(system):
            with contextlib.suppress(CWSError):  # only joint decoding has it
                scores["agreement"] = agreement_scores(system.agreement(gold.texts))
        if _is_segmenter(system) and page:
            with contextlib.suppress(CWSError):  # not every kind of model has probabilities
                scores["calibration"] = calibration(gold.sentences, list(map(system.confidence, gold.texts)))
        if against is not None:
            rival = _output(against, gold, encoding, name_in_use=output.name)
            theirs = score_alignment(rival.alignment, known, resamples=0)
            scores["against"] = {
                "system": rival.name,
                **{key: theirs[key] for key in ("precision", "recall", "f", "oov_recall", "iv_recall")},
                "crossings": theirs["crossings"],
                "consistency": theirs["consistency"],
                "differing_lines": rival.differing_lines,
                **compare_counts(output.alignment.counts, rival.alignment.counts),
            }
        if page:
            from spacy_cws.evaluation.report import render_report

            page.write(render_report(scores, output.alignment, known).encode("utf-8", "replace"))
    return scores


def _read_gold(source: Any, encoding: str | None, split: str | None, column: str | None) -> _Gold:
    name = corpus.corpus_name(source)
    sentences, lines = corpus.read_numbered(
        source, encoding=encoding, split=split, column=column, usual_split="test"
    )
    corpus.require_segmented(sentences, name)
    return _Gold(name, sentences, lines, list(map(corpus.sentence_text, sentences)))


def _known_words(train_words: Any, system: Any, encoding: str | None) -> frozenset[str] | None:
    if train_words is None:
        return system.training_words if _is_segmenter(system) else None
    if isinstance(train_words, list | tuple) and all(isinstance(item, str) for item in train_words):
        # A misspelt file name must be reported, not taken for a word.
        are_paths = bool(train_words) and all(os.path.isfile(s) or _PATH.search(s) for s in train_words)
        train_words = train_words if are_paths else set(train_words)
    elif isinstance(train_words, Mapping | Set) and not corpus_datasets.is_dataset(train_words):
        train_words = set(train_words)
    return frozenset(corpus.read_words(train_words, encoding))


def _output(system: Any, gold: _Gold, encoding: str | None, name_in_use: str | None = None) -> _Output:
    name = name_of(system, name_in_use)
    if _is_segmenter(system):
        sentences, lines = system.cut_batch(gold.texts), gold.lines
    else:
        sentences, lines = corpus.read_numbered(system, encoding=encoding, usual_split="test")
    if len(sentences) != len(gold.sentences):
        raise InputError(
            f"{name} has {len(sentences):,} sentences, but {gold.name} has {len(gold.sentences):,}; "
            f"{_parting(sentences, lines, gold)}. Give one sentence for each of the gold's, in order."
        )
    alignment = align(gold.sentences, sentences)
    if alignment.shared < 0.5:
        raise InputError(
            f"The text of {name} is mostly not that of {gold.name}; {_parting(sentences, lines, gold)}. "
            "Check that both hold the same sentences in the same order."
        )
    differing = [{"predicted": lines[index], "gold": gold.lines[index]} for index in alignment.differing]
    if differing:
        named = ", ".join(str(pair["predicted"]) for pair in differing[:_LINES_NAMED])
        more = f" and {len(differing) - _LINES_NAMED:,} more" if len(differing) > _LINES_NAMED else ""
        warnings.warn(
            f"{name}, line{'s' * (len(differing) > 1)} {named}{more}: the characters differ from the gold's. "
            "Words are matched by alignment there, and those that differ count as errors.",
            CWSWarning,
            stacklevel=4,
        )
    return _Output(name, alignment, differing)


def _parting(sentences: list[list[str]], lines: list[int], gold: _Gold) -> str:
    for index, (ours, theirs) in enumerate(zip(sentences, gold.sentences, strict=False)):
        if "".join(squeeze(ours)) != "".join(squeeze(theirs)):
            return f"they first differ at line {lines[index]} (gold line {gold.lines[index]})"
    common = min(len(sentences), len(gold.sentences))
    if len(sentences) > common:
        return f"line {lines[common]} is past the end of the gold"
    return f"nothing answers to gold line {gold.lines[common]}"
