"""Users' lists of names: strings that are entities, with their labels, and strings that are not."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError
from spacy_cws.segmenter import Segmenter
from spacy_cws.tagging.listed import NOT_LISTED, Listed
from spacy_cws.text.entries import MAX_ENTRY_LENGTH, PATTERN_PREFIX, Entries, checked_pattern
from spacy_cws.text.list_folds import ListFold
from spacy_cws.text.words import Spans, Words

NOT_A_NAME = "O"
# So that a dictionary for jieba is a list of names too.
_JIEBA_LABELS = {"nr": "PERSON", "nrt": "PERSON", "nrfg": "PERSON", "ns": "LOC", "nt": "ORG"}


def _checked_pair(name: Any, label: Any, place: str) -> tuple[str, str]:
    if not isinstance(name, str) or not isinstance(label, str):
        raise InputError(
            f"{place}: a name and its label must both be text, not {name!r:.40} and {label!r:.40}"
        )
    name, label = name.strip(), label.strip()
    if not name or not label:
        raise InputError(
            f"{place}: {name or label!r:.40} needs both a name and a label, such as PERSON, or O for no name"
        )
    if len(name) > MAX_ENTRY_LENGTH or "\n" in name or "\r" in name:
        raise InputError(f"{place}: a name is one line of at most {MAX_ENTRY_LENGTH} characters")
    if name.startswith(PATTERN_PREFIX):
        try:
            checked_pattern(name.removeprefix(PATTERN_PREFIX))
        except ValueError as error:
            raise InputError(f"{place}: {error}") from None
    return name, _JIEBA_LABELS.get(label, label)


def read_names(source: Any, encoding: str | None = None) -> dict[str, str]:
    """From a mapping, or from any form of dictionary, in which a name's label stands where a tag would."""
    if isinstance(source, Mapping):
        return dict(_checked_pair(name, label, "The list of names") for name, label in source.items())
    from spacy_cws.corpora.word_lists.reading import placed_entries

    names = {}
    for list_name, line, name, _, label in placed_entries(source, encoding):
        if not label and len(fields := name.rsplit(None, 1)) == 2:  # a dictionary knows only the usual tags
            name, label = fields
        if name:
            name, label = _checked_pair(name, label, f"{list_name}, line {line}")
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


def _first_reaching(spans: Spans, others: Spans) -> np.ndarray:
    """For each span, the number of the first of the others that ends after its start."""
    return np.asarray(others.ends.searchsorted(spans.starts, "right"))


def _chosen(spans: Spans, choice: np.ndarray) -> Spans:
    return Spans(spans.starts[choice], spans.ends[choice])


class NameList:
    def __init__(self, names: Mapping[str, str], labels: Sequence[str], fold: ListFold) -> None:
        self._not_a_name = len(labels)
        numbers = {label: k for k, label in enumerate(labels)} | {NOT_A_NAME: self._not_a_name}
        self._listed = Listed({name: numbers[label] for name, label in names.items()}, fold)

    def corrected(self, words: Words, found: Spans, labels: np.ndarray) -> tuple[Spans, np.ndarray]:
        """The listed names, and those of the model's entities that no entry speaks against.

        A name overrules whatever it overlaps. A string that is no name removes the entities within it.
        """
        codes = words.batch.codes
        matches = self._listed.matches(codes, words.spans, MAX_ENTRY_LENGTH)
        firsts = np.flatnonzero(matches.numbers != NOT_LISTED)
        listed = Spans(words.spans.starts[firsts], words.spans.ends[matches.lasts[firsts]])
        is_name = matches.numbers[firsts] != self._not_a_name
        names, denied = _chosen(listed, is_name), _chosen(listed, ~is_name)

        beyond = len(codes)
        is_kept = np.append(names.starts, beyond)[_first_reaching(found, names)] >= found.ends
        around = _first_reaching(found, denied)
        is_kept &= (np.append(denied.starts, beyond)[around] > found.starts) | (
            np.append(denied.ends, 0)[around] < found.ends
        )
        # An entity may lie inside a word, where no entry was looked for.
        is_kept &= self._listed.matches(codes, found).numbers != self._not_a_name

        both = Spans(*(np.concatenate(pair) for pair in zip(_chosen(found, is_kept), names, strict=True)))
        order = both.starts.argsort()
        return _chosen(both, order), np.concatenate([labels[is_kept], matches.numbers[firsts][is_name]])[
            order
        ]
