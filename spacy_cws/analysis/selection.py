"""What is counted: all words, those with certain tags, or entities."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from spacy_cws.analysis.numbering import span_keys
from spacy_cws.analysis.vocabulary import chosen_spans
from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.loading import load, locate
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
from spacy_cws.storage.directory import folder_of
from spacy_cws.text.words import Words

UNIVERSAL_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()  # noqa: SIM905
)
Dictionaries = Callable[[Segmenter], Segmenter]


class Selected(NamedTuple):
    words: Words
    keys: np.ndarray  # their `span_keys`, so that the threads share that work too
    places: np.ndarray | None = (
        None  # of the chosen words among all the words, and lastly the number of those
    )
    labels: np.ndarray | None = None  # of entities, as indices into `label_names`
    label_names: tuple[str, ...] = ()


class Selection:
    """Every word."""

    def __init__(self, segmenter: Segmenter) -> None:
        self.segmenter = segmenter

    def select(self, words: Words) -> Selected:
        return Selected(words, span_keys(words.batch.codes, words.spans))


class TaggedWords(Selection):
    """The words that have one of some tags, which may be universal ones or the tagger's own."""

    def __init__(self, tagger: Any, tags: set[str]) -> None:
        super().__init__(tagger.segmenter)
        own = set(engine_of(tagger).own_names.names)
        # Of the universal tags alone, since a model's own may differ only in case: n and N.
        tags = {tag.upper() if tag not in own and tag.upper() in UNIVERSAL_TAGS else tag for tag in tags}
        self._engine, self._tags = engine_of(tagger), tags
        if unknown := sorted(tags - own - UNIVERSAL_TAGS):
            raise InputError(
                f"Unknown tag {unknown[0]!r}. The universal tags are {' '.join(sorted(UNIVERSAL_TAGS))}, "
                f"and this model's own are {' '.join(tagger.tags)}{_advice_on(unknown[0])}"
            )
        self._kinds = [True] * bool(tags & UNIVERSAL_TAGS) + [False] * bool(tags & own)

    def select(self, words: Words) -> Selected:
        is_chosen = np.zeros(len(words.spans.starts), bool)
        for universal in self._kinds:
            numbers, names = self._engine.tags(words, universal)
            is_chosen |= np.array([name in self._tags for name in names], bool)[numbers]
        places = np.flatnonzero(is_chosen)
        chosen = super().select(Words(words.batch, chosen_spans(words.spans, places)))
        return chosen._replace(places=np.append(places, len(is_chosen)))


class Entities(Selection):
    """The entities with one of some labels, or with any."""

    def __init__(self, finder: Any, labels: set[str] | None) -> None:
        super().__init__(finder.segmenter)
        known = finder.labels
        labels = labels and {
            name.upper() if name not in known and name.upper() in known else name for name in labels
        }
        self._engine, self._labels = engine_of(finder), labels
        if unknown := sorted((labels or set()).difference(known)):
            raise InputError(f"Unknown label {unknown[0]!r}. This model's are {' '.join(finder.labels)}")

    def select(self, words: Words) -> Selected:
        spans, labels, names = self._engine.entities(words)
        if self._labels:
            is_chosen = np.array([name in self._labels for name in names], bool)[labels]
            spans, labels = chosen_spans(spans, is_chosen), labels[is_chosen]
        return super().select(Words(words.batch, spans))._replace(labels=labels, label_names=names)


def _advice_on(tag: str) -> str:
    """`tag` shows the tags of `default`, while counts are made with `coarse`, so users mix the two up."""
    from spacy_cws.loading import load_tagger

    for name in ("default", "coarse"):
        if tag in load_tagger(name).tags:
            return f". {tag} is a tag of the model {name}: add --model {name}, or in Python model={name!r}"
    return ""


def _names_in(value: Any, what: str) -> set[str]:
    """Of "NOUN,VERB" or ["NOUN", "VERB"]."""
    listed = value.replace(",", " ").replace("，", " ").split() if isinstance(value, str) else value
    names = list(listed) if isinstance(listed, Iterable) else [listed]
    if not all(isinstance(name, str) for name in names):
        raise InputTypeError(f"{what} must be a list of str, or a str with commas between its parts")
    if not names:
        raise InputError(f"{what} is empty, so nothing would be kept")
    return set(names)


def _opened(model: Any, revision: str | None, kind: str | None) -> tuple[Segmenter, Any]:
    """The model's segmenter, and the model itself if it holds a "tagger" or "ner" too."""
    if isinstance(model, Segmenter):
        return model, None
    if hasattr(model, "segmenter"):  # a Tagger or an EntityFinder
        return model.segmenter, model if model.kind == kind else None
    directory = locate(model, revision)
    if kind is None or model in EMBEDDED_NAMES or not folder_of(directory, kind):
        return load(model, revision=revision), None
    from spacy_cws.loading import load_ner, load_tagger

    labeller = load_tagger(directory) if kind == "tagger" else load_ner(directory)
    return labeller.segmenter, labeller


def tagger_of(model: Any, revision: str | None = None, add: Dictionaries = load) -> Any:
    """The model's own tagger, or else an embedded one on its words."""
    from spacy_cws.loading import load_tagger

    segmenter, own = _opened("coarse" if model is None else model, revision, "tagger")
    # The tagger `default` has learnt fine words, as most standards have them.
    embedded = "coarse" if "coarse" in engine_of(segmenter).meta["name"] else "default"
    return load_tagger(own or embedded, segmenter=add(segmenter))


def selection_of(
    model: Any,
    pos: Any = None,
    entities: Any = False,
    *,
    names: Any = None,
    revision: str | None = None,
    add: Dictionaries = load,
) -> Selection:
    """`model` is None for the usual one. `add` gives its segmenter the user's dictionaries."""
    if entities is False or entities is None:
        if pos is None:
            return Selection(add(_opened("coarse" if model is None else model, revision, None)[0]))
        return TaggedWords(tagger_of(model, revision, add), _names_in(pos, "pos"))
    if pos is not None:
        raise InputError("Entities have no tags, so pos and entities cannot go together")
    from spacy_cws.loading import load_ner

    labels = None if entities is True else _names_in(entities, "entities")
    segmenter, own = _opened("default" if model is None else model, revision, "ner")
    return Entities(load_ner(own or "default", segmenter=add(segmenter), names=names), labels)
