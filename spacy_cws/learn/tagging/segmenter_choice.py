"""Which segmenter a new tagger or entity model gets."""

import itertools
import os
from collections.abc import Sequence

from spacy_cws.annotator import engine_of
from spacy_cws.loading import ModelSource, load
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
from spacy_cws.segmenting.saving.pipelines import check_segmenter_stays, holds_segmenter_to_keep
from spacy_cws.storage.directory import check_output, component_name

_SAMPLE = 1000  # sentences
_CLEAR_LEAD = 0.01  # in F, by which another must beat the first choice


def given_segmenter(
    kind: str, named: "ModelSource | None", output: str | os.PathLike[str] | None
) -> Segmenter | None:
    """The one that the user names, or else the one that the output holds already, if any.

    This also checks the output, before any time is spent on training.
    """
    segmenter = None if named is None else load(named)
    if output is None:
        return segmenter
    directory, component = check_output(output), component_name(kind)
    if segmenter is None:
        return load(directory) if holds_segmenter_to_keep(directory, component) else None
    check_segmenter_stays(engine_of(segmenter), directory, component)
    return segmenter


def _spans(words: Sequence[str]) -> set[tuple[int, int]]:
    return set(itertools.pairwise(itertools.accumulate(map(len, words), initial=0)))


def _f_score(segmenter: Segmenter, sentences: Sequence[Sequence[str]]) -> float:
    found = segmenter.cut_batch(list(map("".join, sentences)))
    right = sum(len(_spans(gold) & _spans(words)) for gold, words in zip(sentences, found, strict=True))
    return 2 * right / (sum(map(len, sentences)) + sum(map(len, found)))


def closest_segmenter(sentences: Sequence[Sequence[str]], of_base: Segmenter | None) -> Segmenter:
    """A base's segmenter if its user made that, or else the embedded one that cuts most alike."""
    embedded = list(map(load, EMBEDDED_NAMES))
    if of_base and of_base not in embedded:
        return of_base
    first, sample = of_base or embedded[0], sentences[:: max(len(sentences) // _SAMPLE, 1)]
    return max(
        embedded, key=lambda segmenter: _f_score(segmenter, sample) + _CLEAR_LEAD * (segmenter is first)
    )
