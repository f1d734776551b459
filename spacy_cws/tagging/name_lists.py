"""Users' lists of names: strings that are entities, with their labels, and strings that are not."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError
from spacy_cws.segmenter import Segmenter
from spacy_cws.tagging.labelling import NOT_A_NAME
from spacy_cws.tagging.listed import NOT_LISTED, Listed
from spacy_cws.tagging.overlays import Found, are_within
from spacy_cws.text.entries import MAX_ENTRY_LENGTH, PATTERN_PREFIX, Entries, checked_pattern
from spacy_cws.text.list_folds import ListFold
from spacy_cws.text.words import Spans, Words

# So that a dictionary for jieba is a list of names too.
_JIEBA_LABELS = {"nr": "PERSON", "nrt": "PERSON", "nrfg": "PERSON", "ns": "LOC", "nt": "ORG"}


def _checked_pair(name: object, label: object, place: str) -> tuple[str, str]:
    if not isinstance(name, str) or not isinstance(label, str):
        raise InputError(
            f"{place}: a name and its label must both be text, not {name!r:.40} and {label!r:.40}"
        )
    name, label = name.strip(), label.strip()
    if not name or not label:
        raise InputError(
            f"{place}: {name or label!r:.40} needs both a name and a label, such as PERSON, or O for no "
            "name. A list needs no labels only where one label is asked for, as by count --labels PERSON"
        )
    if len(name) > MAX_ENTRY_LENGTH or "\n" in name or "\r" in name:
        raise InputError(f"{place}: a name is one line of at most {MAX_ENTRY_LENGTH} characters")
    if name.startswith(PATTERN_PREFIX):
        try:
            checked_pattern(name.removeprefix(PATTERN_PREFIX))
        except ValueError as error:
            raise InputError(f"{place}: {error}") from None
    return name, _JIEBA_LABELS.get(label, label)


def _is_label(field: str, usual: str) -> bool:
    """Whether the last field of a line is a label, in a list whose names need none, such as New York."""
    return field in (usual, *_JIEBA_LABELS) or field.isascii() and field.isupper()


def read_names(source: Any, encoding: str | None = None, usual: str | None = None) -> dict[str, str]:
    """From a mapping, or from any form of dictionary, in which a name's label stands where a tag would.

    `usual` is the label of the names that have none.
    """
    if isinstance(source, Mapping):
        return dict(_checked_pair(name, label, "The list of names") for name, label in source.items())
    from spacy_cws.corpora.word_lists.reading import placed_entries

    names = {}
    for list_name, line, name, _, label in placed_entries(source, encoding):
        fields = name.rsplit(None, 1)  # a dictionary knows only the usual tags
        if not label and len(fields) == 2 and (usual is None or _is_label(fields[1], usual)):
            name, label = fields
        if name:
            name, label = _checked_pair(name, label or usual or "", f"{list_name}, line {line}")
            names[name] = label
    return names


def knowing_names(segmenter: Segmenter, names: Mapping[str, str]) -> Segmenter:
    """With the names as soft entries, so that words end where they do unless the context forbids."""
    engine = engine_of(segmenter)
    known = engine.soft_dictionary.entries if engine.soft_dictionary else Entries({}, (), {})
    real = [name for name, label in names.items() if label != NOT_A_NAME]
    patterns = [name.removeprefix(PATTERN_PREFIX) for name in real if name.startswith(PATTERN_PREFIX)]
    words = (name for name in real if not name.startswith(PATTERN_PREFIX) and name not in known.words)
    new = Entries(dict.fromkeys(words, ()), tuple(p for p in patterns if p not in known.patterns), {})
    return Segmenter(engine.with_soft_entries(new)) if any(new) else segmenter


class NameList:
    def __init__(self, names: Mapping[str, str], labels: Sequence[str], fold: ListFold) -> None:
        self._not_a_name = len(labels)
        numbers = {label: k for k, label in enumerate(labels)} | {NOT_A_NAME: self._not_a_name}
        self._listed = Listed({name: numbers[label] for name, label in names.items()}, fold)

    def corrected(self, words: Words, found: Found) -> Found:
        """The listed names, and those of the entities that no entry speaks against.

        A name overrules whatever it overlaps. A string that is no name removes the entities within it.
        """
        codes = words.batch.codes
        matches = self._listed.matches(codes, words.spans, MAX_ENTRY_LENGTH)
        firsts = np.flatnonzero(matches.numbers != NOT_LISTED)
        spans = Spans(words.spans.starts[firsts], words.spans.ends[matches.lasts[firsts]])
        listed = Found(spans, matches.numbers[firsts])
        is_name = listed.numbers != self._not_a_name
        names, denied = listed.where(is_name), listed.where(~is_name)

        is_denied = are_within(found.spans, denied.spans)
        # An entity may lie inside a word, where no entry was looked for.
        is_denied |= self._listed.matches(codes, found.spans).numbers == self._not_a_name
        return found.where(~is_denied).overlaid_by(names)
