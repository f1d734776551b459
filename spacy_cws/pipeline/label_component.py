"""What cws_tagger and cws_ner share: a model that is loaded or trained, and saved with the pipeline."""

import dataclasses
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example, validate_examples

from spacy_cws.errors import CWSWarning
from spacy_cws.files.notices import write_notices
from spacy_cws.pipeline.architectures import dotted
from spacy_cws.pipeline.doc_batches import BatchedPipe
from spacy_cws.pipeline.model_holder import place_for_notices
from spacy_cws.pipeline.trainable import DUMMY_WORDS, LAG, training_paths
from spacy_cws.pipeline.word_probabilities import segmenter_before

if TYPE_CHECKING:
    from spacy_cws.learn.tagging.fit import Task
    from spacy_cws.learn.tagging.incremental import ChainLearner
    from spacy_cws.learn.tagging.recipe import ChainRecipe
    from spacy_cws.segmenter import Segmenter
    from spacy_cws.tagging.labeller import Labeller
    from spacy_cws.tagging.labelling import Labelling

LabellerType = TypeVar("LabellerType", bound="Labeller[Any]")
Sample = TypeVar("Sample", bound=Hashable)  # what is learnt from a gold Doc, or from a sentence of one


# Generic comes first, since the `Pipe` of spaCy 3.8.2 does not pass `__init_subclass__` on.
class LabelComponent(Generic[LabellerType, Sample], BatchedPipe):
    """Its model comes from a saved pipeline, from training, or else from its config when it is first needed.

    Training starts only in `initialize`, which spaCy does not call for a frozen or a sourced component.
    """

    kind: str
    what_it_learns: str  # for messages
    # These defaults also serve the pickles that are older than the attributes.
    _learner: "ChainLearner[Sample] | None" = None
    _base: "Labelling | None" = None
    _built_at = 0  # how many samples had been learnt when `_labelling` was made
    _is_in_step = _is_sourced = _has_warned = False

    def __init__(self, nlp: Language, name: str, model: str | None) -> None:
        self._nlp, self.name, self._model = nlp, name, model
        self._labelling: Labelling | None = None
        self._joined_to: tuple[Segmenter, LabellerType] | tuple[None, None] = (None, None)

    def _load(self, model: str) -> "Labelling":
        raise NotImplementedError

    def _joined(self, labelling: "Labelling", segmenter: "Segmenter") -> LabellerType:
        raise NotImplementedError

    def _samples_of(self, gold: Doc) -> list[Sample]:
        raise NotImplementedError

    def _task_of(self, recipe: "ChainRecipe", samples: list[Sample]) -> "Task":
        raise NotImplementedError

    def _has_labels(self, samples: list[Sample]) -> bool:
        return bool(samples)

    def _hold(self, labelling: "Labelling") -> None:
        self._labelling, self._joined_to = labelling, (None, None)

    def _trained(self, learner: "ChainLearner[Sample]") -> "Labelling":
        from spacy_cws.learn.tagging.description import labelling_meta

        labelling = learner.labelling()
        meta = labelling_meta(learner.recipe, training_paths(self._nlp), len(learner.samples), self._base)
        return dataclasses.replace(labelling, meta=meta)

    @property
    def labelling(self) -> "Labelling":
        if learner := self._learner:
            # An annotating component is called in each step, and making a model takes many steps' time.
            may_lag = self._is_in_step and learner.seen < LAG * self._built_at
            if self._labelling is None or (learner.seen != self._built_at and not may_lag):
                self._hold(self._trained(learner))
                self._built_at = learner.seen
        elif self._labelling is None:
            self._hold(self._load(self._model or "default"))
        assert self._labelling
        return self._labelling

    @property
    def segmenter(self) -> "Segmenter":
        """The pipeline's present one, whose dictionaries have their say."""
        if segmenter := segmenter_before(self, self._nlp):
            return segmenter
        from spacy_cws.loading import load

        return load()

    @property
    def labeller(self) -> LabellerType:
        labelling, segmenter = self.labelling, self.segmenter
        joined_to, labeller = self._joined_to
        if labeller is None or joined_to is not segmenter:
            labeller = self._joined(labelling, segmenter)
            self._joined_to = segmenter, labeller
        return labeller

    def is_in_pipeline_of(self, doc: Doc) -> bool:
        return self._nlp.vocab is doc.vocab and any(part is self for _, part in self._nlp.components)

    @property
    def hide_labels(self) -> bool:
        """spaCy asks for the labels before it reads a saved model, when the config's paths may be gone."""
        return self._labelling is None and self._learner is None and self._needs_files()

    def _needs_files(self) -> bool:
        from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES

        return self._model not in EMBEDDED_NAMES

    @property
    def is_trainable(self) -> bool:
        return self._learner is not None

    @property
    def model(self) -> "ChainLearner[Sample] | None":
        """spaCy calls `finish_update` only of a component that has this."""
        return self._learner

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]] | None = None,
        *,
        nlp: Language | None = None,
        base: str | None = None,
        settings: dict[str, Any] | None = None,
    ) -> None:
        """Labelled examples start a new model. Without them, the present one stays.

        The new model starts from `base`, or else from a `model` of the config other than "default".
        `settings` changes the recipe as `--set` does.
        """
        self._is_sourced |= nlp is not None and nlp is not self._nlp
        self._nlp = nlp or self._nlp
        samples, has_examples = [], False
        if get_examples and not self._is_sourced:
            for example in get_examples():
                samples += self._samples_in([example], "initialize")
                has_examples = has_examples or [token.text for token in example.reference] != DUMMY_WORDS
        if self._has_labels(samples):
            self._start_training(samples, base, settings or {})
            return
        if has_examples:
            self._warn_that_it_stays(f"the examples have no {self.what_it_learns}")
        self._hold(self.labelling)

    def _start_training(self, samples: list[Sample], base: str | None, settings: dict[str, Any]) -> None:
        from spacy_cws.learn.tagging.incremental import ChainLearner
        from spacy_cws.learn.tagging.recipe import load_recipe

        recipe = load_recipe(self.kind, dict(dotted(settings)))
        base = base or (None if self._model == "default" else self._model)
        self._base = None if base is None else self._load(base)
        self._learner = ChainLearner(recipe, samples, lambda known: self._task_of(recipe, known))
        self._labelling, self._built_at = None, 0

    def _samples_in(self, examples: Iterable[Example], method: str) -> list[Sample]:
        examples = list(examples)
        validate_examples(examples, f"{self.name}.{method}")
        return [sample for example in examples for sample in self._samples_of(example.reference)]

    def _warn_that_it_stays(self, reason: str) -> None:
        self._has_warned = True
        warnings.warn(f"{self.name} is not trained, and keeps its model: {reason}.", CWSWarning, stacklevel=3)

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Any = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        """Learn the references' labels. The recipe's trainer stands in for `drop` and `sgd`."""
        losses = {} if losses is None else losses
        if self._learner:
            loss = self._learn(self._learner, self._samples_in(examples, "update"))
            losses[self.name] = losses.get(self.name, 0.0) + loss
            self._is_in_step = not sgd
        elif not self._has_warned and self._has_labels(self._samples_in(examples, "update")):
            self._warn_that_it_stays(
                "it was sourced or loaded, and not initialized with examples. To fine-tune its model, "
                "name that as the `model` of a new component. To silence this, freeze it"
            )
        return losses

    def _learn(self, learner: "ChainLearner[Sample]", samples: list[Sample]) -> float:
        return learner.learn(samples)

    def finish_update(self, sgd: Any) -> None:
        self._is_in_step = False

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        from spacy_cws.tagging.model_files import to_bytes

        return to_bytes(self.labelling)

    def from_bytes(self, data: bytes, *, exclude: Sequence[str] = ()) -> Self:
        from spacy_cws.tagging.model_files import from_bytes

        self._learner = None
        self._hold(from_bytes(data, self.kind))
        return self

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> None:
        from spacy_cws.tagging.model_files import write_folder

        write_folder(self.labelling, Path(path))
        write_notices(self.labelling.meta["credits"], place_for_notices(Path(path), self.name, exclude))

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> Self:
        from spacy_cws.tagging.model_files import read_folder

        self._learner = None
        self._hold(read_folder(Path(path), self.kind))
        return self

    def _state(self) -> dict[str, Any]:
        """The model as it is now, without what only the training needs."""
        left_out = {"_joined_to": (None, None), "_learner": None, "_base": None}
        return super()._state() | left_out | {"_labelling": self.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.from_bytes(state["_labelling"])
