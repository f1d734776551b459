"""The task of words: reading the gold, and aligning a system's output with it."""

import contextlib
import os
import re
import warnings
from collections.abc import Mapping, Set
from typing import Any

from spacy_cws.corpora import reading
from spacy_cws.corpora.datasets import is_dataset
from spacy_cws.errors import CWSError, CWSWarning, InputError
from spacy_cws.evaluation.alignment import Alignment, align, squeeze
from spacy_cws.evaluation.pipelines import Pipeline
from spacy_cws.evaluation.report import render_report
from spacy_cws.evaluation.scores import agreement_scores, calibration, score_alignment
from spacy_cws.evaluation.systems import CutsWords, WordModel
from spacy_cws.evaluation.task import Result, Settings, Task
from spacy_cws.segmenter import Segmenter

_LINES_NAMED = 20
_PATH = re.compile(r".[/\\].|\.[a-z][a-z0-9]{1,5}$")


class WordTask(Task):
    compared = (*Task.compared, "oov_recall", "iv_recall", "crossings", "consistency", "differing_lines")

    def __init__(self, gold: Any, settings: Settings, main_system: Any) -> None:
        self._settings, self._gold_name = settings, reading.corpus_name(gold)
        self._gold, self._lines = reading.read_numbered(gold, **settings.for_gold)
        reading.require_segmented(self._gold, self._gold_name)
        self._texts = list(map(reading.sentence_text, self._gold))
        self._known = _known_words(settings.train_words, main_system, settings.encoding)

    def score(self, system: Any, name: str) -> Result:
        if self._settings.new_words:
            if not isinstance(system, Segmenter):
                raise InputError(f"{name} cannot find new words: only a segmenter of spacy-cws can.")
            system = system.with_new_words(self._texts)
        result = self.score_baseline(system, name)
        if not isinstance(system, WordModel):
            return result
        with contextlib.suppress(CWSError):  # only joint decoding has it
            result.scores["agreement"] = agreement_scores(system.agreement(self._texts))

        def report(scores: dict[str, Any]) -> str:
            with contextlib.suppress(CWSError):  # not every kind of model has probabilities
                scores["calibration"] = calibration(self._gold, list(map(system.confidence, self._texts)))
            return result.report(scores)

        return result._replace(report=report)

    def score_baseline(self, system: Any, name: str) -> Result:
        if isinstance(system, Pipeline | CutsWords):
            sentences, lines = system.cut_batch(self._texts), self._lines
        else:
            sentences, lines = reading.read_numbered(system, **self._settings.for_output)
        alignment = self._aligned(sentences, lines, name)
        scores = score_alignment(alignment, self._known) | {"system": name, "gold": self._gold_name}
        scores["differing_lines"] = [
            {"predicted": lines[k], "gold": self._lines[k]} for k in alignment.differing
        ]
        return Result(scores, alignment.counts, lambda scores: render_report(scores, alignment, self._known))

    def _aligned(self, sentences: list[list[str]], lines: list[int], name: str) -> Alignment:
        if len(sentences) != len(self._gold):
            raise InputError(
                f"{name} has {len(sentences):,} sentences, but {self._gold_name} has {len(self._gold):,}; "
                f"{self._parting(sentences, lines)}. Give one sentence for each of the gold's, in order."
            )
        alignment = align(self._gold, sentences)
        if alignment.shared < 0.5:
            parting = self._parting(sentences, lines)
            raise InputError(
                f"The text of {name} is mostly not that of {self._gold_name}; {parting}. "
                "Check that both hold the same sentences in the same order."
            )
        if differing := [str(lines[index]) for index in alignment.differing]:
            named = ("lines " if len(differing) > 1 else "line ") + ", ".join(differing[:_LINES_NAMED])
            more = f" and {len(differing) - _LINES_NAMED:,} more" if len(differing) > _LINES_NAMED else ""
            warnings.warn(
                f"{name}, {named}{more}: the characters differ from the gold's. "
                "Words are matched by alignment there, and those that differ count as errors.",
                CWSWarning,
                stacklevel=2,
            )
        return alignment

    def _parting(self, sentences: list[list[str]], lines: list[int]) -> str:
        for index, (ours, theirs) in enumerate(zip(sentences, self._gold, strict=False)):
            if "".join(squeeze(ours)) != "".join(squeeze(theirs)):
                return f"they first differ at line {lines[index]} (gold line {self._lines[index]})"
        common = min(len(sentences), len(self._gold))
        if len(sentences) > common:
            return f"line {lines[common]} is past the end of the gold"
        return f"nothing answers to gold line {self._lines[common]}"


def _known_words(train_words: Any, system: Any, encoding: str | None) -> frozenset[str] | None:
    if train_words is None:
        return system.training_words if isinstance(system, WordModel) else None
    if isinstance(train_words, list | tuple) and all(isinstance(item, str) for item in train_words):
        # A misspelt file name must be reported, not taken for a word.
        are_paths = bool(train_words) and all(os.path.isfile(s) or _PATH.search(s) for s in train_words)
        train_words = train_words if are_paths else set(train_words)
    elif isinstance(train_words, Mapping | Set) and not is_dataset(train_words):
        train_words = set(train_words)
    return frozenset(reading.read_words(train_words, encoding))
