"""The linear model over words, as it is saved, and the tables that are made from it."""

import dataclasses
from typing import Any

import numpy as np
import safetensors.numpy

from spacy_cws.lazy import cached_property
from spacy_cws.linear.chain_decoding import FORBIDDEN, Steps, lanes_for
from spacy_cws.native.arrays import aligned_zeros
from spacy_cws.pool import Pool
from spacy_cws.storage.container import checked_array, gunzipped
from spacy_cws.tagging.attributes import N_ATTRIBUTES
from spacy_cws.tagging.entity_states import continuing_states
from spacy_cws.tagging.features import Described, Features
from spacy_cws.tagging.layout import VERSION_3_LAYOUT, Layout
from spacy_cws.tagging.predictor import ChainScratch, Prediction, Predictor, describe_words, predict
from spacy_cws.tagging.templates import (
    HASH_BITS,
    HASH_MASK,
    MAX_TEMPLATES,
    N_WORD_PLACES,
    PLACES,
    REACH,
    Template,
)
from spacy_cws.tagging.word_classes import WordClasses, zipped
from spacy_cws.text.words import Spans, Words

SCALE = 20  # a saved weight is an integer, in units of 0.05
MAX_STATES = 1024
_COMMON_BYTES = 12 << 20  # for the finished blocks of the commonest words
_NO_SPANS, _NO_SCORES = Spans.with_capacity(0), (np.empty((0, 0), np.int16), np.empty(0, np.uint8))


@dataclasses.dataclass(frozen=True, eq=False)
class ChainModel:
    """Feature f has sizes[f] weights. A weight has a place, a state and a value. Zeros are left out."""

    templates: tuple[Template, ...]  # those that look at one word alone come first
    classes: WordClasses
    by_pieces: bool
    layout: Layout
    transitions: np.ndarray  # int16[K + 2, K], as in linear/chain.py
    keys: np.ndarray  # int64[features], sorted
    sizes: np.ndarray  # uint16[features]
    places: np.ndarray  # uint8[weights]
    states: np.ndarray  # uint16[weights]
    values: np.ndarray  # int16[weights]

    @property
    def n_states(self) -> int:
        return self.transitions.shape[1]

    @property
    def n_places(self) -> int:
        return len(PLACES) if self.by_pieces else N_WORD_PLACES

    @cached_property
    def predictor(self) -> Predictor:
        named = {place for template in self.templates for place in template.place_numbers()}
        reach = max((abs(place - REACH) for place in named if place < N_WORD_PLACES), default=0)
        row_places = [*range(REACH - reach, REACH + reach + 1), *range(N_WORD_PLACES, self.n_places)]
        lanes, first_cells = lanes_for(self.n_states), np.zeros(len(PLACES), np.uint16)
        first_cells[row_places] = lanes * np.arange(len(row_places))
        size = lanes * len(row_places)
        codes, spans = self.classes.commonest(_COMMON_BYTES // (2 * size))
        n = len(spans.starts)
        when_parted = np.zeros(lanes, np.int16)
        when_parted[continuing_states(self.n_states) if self.by_pieces else []] = FORBIDDEN
        predictor = Predictor(
            self.classes.tables,
            Features.of(
                self.templates, self.keys, self.sizes, first_cells[self.places] + self.states, self.values
            ),
            Described(aligned_zeros((n, N_ATTRIBUTES), np.int32), aligned_zeros((n, size), np.int16)),
            reach,
            Steps.of(self.transitions),
            self.by_pieces,
            when_parted,
            self.layout.flags(),
        )
        describe_words(predictor, ChainScratch.for_model(predictor), codes, spans)
        return predictor

    @cached_property
    def _scratches(self) -> Pool[ChainScratch]:
        return Pool()

    def buffers(self, n_positions: int) -> Prediction:
        """For texts with at most so many characters, or for a tagger so many words."""
        regroups = self.layout.reads_gaps or self.layout.splits
        return Prediction(
            np.empty(n_positions, np.int32),
            Spans.with_capacity(n_positions) if self.by_pieces else _NO_SPANS,
            Spans.with_capacity(n_positions) if regroups else _NO_SPANS,
            *_NO_SCORES,
        )

    def predict(self, words: Words, with_scores: bool = False) -> Prediction:
        """The buffers that the kernel of this name has filled, cut to the number of positions."""
        codes, predictor = words.batch.codes, self.predictor
        n = len(codes) if self.by_pieces else len(words.spans.starts)
        out = self.buffers(n)
        if with_scores:
            scores = np.empty((n, lanes_for(self.n_states)), np.int16)
            out = out._replace(scores=scores, starts_chain=np.zeros(n, np.uint8))
        with self._scratches.borrowed(lambda: ChainScratch.for_model(predictor)) as scratch:
            n = predict(predictor, scratch, codes, words.spans, words.firsts(), out)
        return Prediction(
            out.states[:n], out.pieces.first(n), _NO_SPANS, out.scores[:n], out.starts_chain[:n]
        )

    def description(self) -> dict[str, Any]:
        return {"templates": list(map(list, self.templates)), "layout": dataclasses.asdict(self.layout)}

    @cached_property
    def data(self) -> bytes:
        """The weights' file. Of a key it has only the hash, since the keys go by template."""
        by_template = np.bincount((self.keys >> HASH_BITS) - 1, minlength=len(self.templates))
        arrays = {
            "by_template": by_template.astype(np.int64),
            "hashes": (self.keys & HASH_MASK).astype(np.uint32),
        }
        return zipped(arrays | {name: getattr(self, name) for name in _SAVED_AS_THEY_ARE})


_SAVED_AS_THEY_ARE = ("transitions", "sizes", "places", "states", "values")


def read_model(
    description: dict[str, Any], data: bytes, classes: WordClasses, n_states: int, by_pieces: bool
) -> ChainModel:
    """Kernels check no bounds, so this checks all that they index by. A failed check raises ValueError."""
    templates = tuple(Template(*pair) for pair in description["templates"])
    if not 0 < len(templates) <= MAX_TEMPLATES or not 0 < n_states <= MAX_STATES:
        raise ValueError("it has no templates or labels, or too many")
    are_local = [template.is_local for template in templates]
    if are_local != sorted(are_local, reverse=True):
        raise ValueError("its templates are out of order")
    layout = Layout.from_json(description["layout"]) if "layout" in description else VERSION_3_LAYOUT
    if not by_pieces and (layout.reads_gaps or layout.splits):
        raise ValueError("a tagger's layout must leave the words as they are")
    arrays = safetensors.numpy.load(b"".join(gunzipped(data, "its file of weights")))
    by_template = checked_array(arrays, "by_template", np.int64, (len(templates),))
    hashes = checked_array(arrays, "hashes", np.uint32, (None,))
    if by_template.min() < 0 or sum(by_template.tolist()) != len(hashes):
        raise ValueError("the array by_template does not count its features")
    sizes = checked_array(arrays, "sizes", np.uint16, hashes.shape)
    shape = (int(sizes.sum(dtype=np.int64)),)
    model = ChainModel(
        templates,
        classes,
        by_pieces,
        layout,
        checked_array(arrays, "transitions", np.int16, (n_states + 2, n_states)),
        np.repeat(np.arange(1, len(templates) + 1) << HASH_BITS, by_template) | hashes,
        sizes,
        checked_array(arrays, "places", np.uint8, shape),
        checked_array(arrays, "states", np.uint16, shape),
        checked_array(arrays, "values", np.int16, shape),
    )
    if model.places.max(initial=0) >= model.n_places or model.states.max(initial=0) >= n_states:
        raise ValueError("one of its weights is for a place or a label that it does not have")
    for template, places in zip(templates, _places_by_template(model), strict=True):
        if not set(places) <= set(template.place_numbers()) <= set(range(model.n_places)):
            raise ValueError(f"the template {template.terms} has weights for other places than its own")
    vars(model)["data"] = data
    return model


def _places_by_template(model: ChainModel) -> list[list[int]]:
    ends = np.concatenate([[0], model.sizes.cumsum(dtype=np.int64)])
    bounds = ends[model.keys.searchsorted(np.arange(2, len(model.templates) + 1) << HASH_BITS)]
    return [np.flatnonzero(np.bincount(part)).tolist() for part in np.split(model.places, bounds)]
