"""cws_tagger and cws_ner, and the pipeline that a tagger or an entity finder is saved as."""

import itertools
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np
from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.scorer import Scorer, get_ner_prf
from spacy.tokens import Doc
from spacy.training import Example

from spacy_cws.files.notices import write_notices
from spacy_cws.pipeline.annotators import segmenter_before
from spacy_cws.pipeline.model_holder import PicklablePipe, place_for_notices
from spacy_cws.pipeline.retokenize import BEGINS, INSIDE, OUTSIDE, offsets_of

if TYPE_CHECKING:
    from spacy_cws.segmenter import Segmenter
    from spacy_cws.tagging.labeller import Labeller
    from spacy_cws.tagging.labelling import Labelling
    from spacy_cws.tagging.tagger import Tagger


class LabellingComponent(PicklablePipe):
    """Its model comes from a saved pipeline, or else from its config when it is first needed."""

    kind: str

    def __init__(self, nlp: Language, name: str, model: str | None, names: Any = None) -> None:
        self._nlp, self.name, self._model, self._names = nlp, name, model, names
        self._labelling: Labelling | None = None
        self._joined_to: tuple[Any, Any] = (None, None)  # a segmenter, and the model with it

    def _load(self, model: str) -> "Labeller":
        raise NotImplementedError

    def _joined(self, segmenter: "Segmenter") -> "Labeller":
        raise NotImplementedError

    def hold(self, labelling: "Labelling") -> Self:
        self._labelling, self._joined_to = labelling, (None, None)
        return self

    @property
    def labelling(self) -> "Labelling":
        if self._labelling is None:
            from spacy_cws.annotator import engine_of

            self._labelling = engine_of(self._load(self._model or "default")).labelling
        return self._labelling

    @property
    def labeller(self) -> Any:
        """The model with the pipeline's present segmenter, whose dictionaries have their say."""
        from spacy_cws.loading import load

        segmenter = segmenter_before(self, self._nlp) or load()
        if self._joined_to[0] is not segmenter:
            self._joined_to = segmenter, self._joined(segmenter)
        return self._joined_to[1]

    @property
    def hide_labels(self) -> bool:
        """spaCy asks for the labels before it reads a saved model, when the config's paths may be gone."""
        from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES

        return self._labelling is None and (self._model not in EMBEDDED_NAMES or isinstance(self._names, str))

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]] | None = None, *, nlp: Language | None = None
    ) -> None:
        self._nlp = nlp or self._nlp  # a sourced component has moved to another pipeline
        self.hold(self.labelling)

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        from spacy_cws.tagging.model_files import to_bytes

        return to_bytes(self.labelling)

    def from_bytes(self, data: bytes, *, exclude: Sequence[str] = ()) -> Self:
        from spacy_cws.tagging.model_files import from_bytes

        return self.hold(from_bytes(data, self.kind))

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> None:
        from spacy_cws.tagging.model_files import write_folder

        write_folder(self.labelling, Path(path))
        write_notices(self.labelling.meta["credits"], place_for_notices(Path(path), self.name, exclude))

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> Self:
        from spacy_cws.tagging.model_files import read_folder

        return self.hold(read_folder(Path(path), self.kind))

    def _state(self) -> dict[str, Any]:
        return super()._state() | {"_labelling": self.to_bytes(), "_joined_to": (None, None)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.from_bytes(state["_labelling"])


class TaggerComponent(LabellingComponent):
    """Tags whatever tokens a Doc has."""

    kind = "tagger"

    def _load(self, model: str) -> "Labeller":
        from spacy_cws.loading import load_tagger

        return load_tagger(model)

    def _joined(self, segmenter: "Segmenter") -> "Labeller":
        from spacy_cws.tagging.tagger import Tagger

        return Tagger(self.labelling, segmenter)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.labelling.labels))

    def __call__(self, doc: Doc) -> Doc:
        from spacy_cws.annotator import engine_of
        from spacy_cws.text.batch import MARGIN, Batch
        from spacy_cws.text.words import Spans, Words

        if not len(doc):
            return doc
        tagger, strings = cast("Tagger", self.labeller), doc.vocab.strings
        is_word = doc.to_array("IS_SPACE") == 0
        spans = Spans(*((offsets[is_word] + MARGIN).astype(np.int32) for offsets in offsets_of(doc)))
        words = Words(Batch.of_one(doc.text), spans)
        values: Any = np.empty((len(doc), 2), np.uint64)
        values[:] = np.array([strings.add("_SP"), POS_IDS["SPACE"]], np.uint64)
        values[is_word, 0] = _ids(*engine_of(tagger).tags(words), strings.add)
        values[is_word, 1] = _ids(*engine_of(tagger).tags(words, universal=True), _pos_id)
        return doc.from_array(["TAG", "POS"], values)

    def score(self, examples: Iterable[Example], **_: Any) -> dict[str, Any]:
        examples = list(examples)
        return Scorer.score_token_attr(examples, "tag") | Scorer.score_token_attr(examples, "pos")


def _pos_id(name: str) -> int:
    return POS_IDS.get(name, POS_IDS["X"])


def _ids(numbers: np.ndarray, names: Sequence[str], id_of: Callable[[str], int]) -> np.ndarray:
    used, places = np.unique(numbers, return_inverse=True)
    return np.array([id_of(names[number]) for number in used.tolist()], np.uint64)[places]


class EntityComponent(LabellingComponent):
    """Finds entities in a Doc's text, so that they do not depend on another tokenizer's idea of a word."""

    kind = "ner"

    def __init__(self, nlp: Language, name: str, model: str | None, names: Any, split_tokens: bool) -> None:
        super().__init__(nlp, name, model, names)
        self.split_tokens = split_tokens

    def _load(self, model: str) -> "Labeller":
        from spacy_cws.loading import load_ner

        return load_ner(model, names=self._names)

    def _joined(self, segmenter: "Segmenter") -> "Labeller":
        from spacy_cws.tagging.entity_finder import EntityFinder

        return EntityFinder(self.labelling, segmenter)

    @property
    def labels(self) -> tuple[str, ...]:
        from spacy_cws.tagging.name_lists import NOT_A_NAME

        labels = dict.fromkeys([*self.labelling.labels, *self.labelling.names.values()])
        return tuple(label for label in labels if label != NOT_A_NAME)

    def __call__(self, doc: Doc) -> Doc:
        if not len(doc):
            return doc
        entities = self.labeller.find(doc.text)
        if self.split_tokens:
            _split_at(doc, [offset for entity in entities for offset in (entity.start, entity.end)])
        starts, ends = offsets_of(doc)
        values: Any = doc.to_array(["ENT_IOB", "ENT_TYPE"])
        # A token that an earlier component has blocked begins an entity without a label.
        is_taken = (values[:, 0] == BEGINS) | (values[:, 0] == INSIDE)
        values[~is_taken, 0] = OUTSIDE
        for entity in entities:
            tokens = slice(ends.searchsorted(entity.start, "right"), starts.searchsorted(entity.end))
            if tokens.start < tokens.stop and not is_taken[tokens].any():
                is_taken[tokens] = True
                values[tokens] = np.array([INSIDE, doc.vocab.strings.add(entity.label)], np.uint64)
                values[tokens.start, 0] = BEGINS
        return doc.from_array(["ENT_IOB", "ENT_TYPE"], values)

    def score(self, examples: Iterable[Example], **_: Any) -> dict[str, Any]:
        return get_ner_prf(examples)


def _split_at(doc: Doc, offsets: list[int]) -> None:
    """The parts inherit their token's tags. An earlier entity's tokens stay whole."""
    starts, ends = offsets_of(doc)
    inner: dict[int, list[int]] = {}
    for offset in sorted(set(offsets)):
        index = int(starts.searchsorted(offset, "right")) - 1
        if starts[index] < offset < ends[index] and doc[index].ent_iob not in (BEGINS, INSIDE):
            inner.setdefault(index, []).append(offset - int(starts[index]))
    with doc.retokenize() as retokenizer:
        for index, cuts in inner.items():
            token = doc[index]
            parts = [token.text[a:b] for a, b in itertools.pairwise([0, *cuts, len(token)])]
            head: Any = (token, 0) if token.head == token else token.head
            inherited = {"TAG": token.tag, "POS": token.pos, "DEP": token.dep}
            attributes: Any = {name: [value] * len(parts) for name, value in inherited.items()}
            retokenizer.split(token, parts, [head] * len(parts), attributes)
