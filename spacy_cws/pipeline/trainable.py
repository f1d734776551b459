"""cws_segmenter: the component that cuts a Doc anew, and that `spacy train` can train."""

import dataclasses
import os
import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from thinc.api import Model

from spacy_cws.corpora.containers import doc_sentences
from spacy_cws.errors import CWSWarning, InputError, RecipeError
from spacy_cws.pipeline.architectures import ARCHITECTURES, build_crf, recipe_of
from spacy_cws.pipeline.doc_batches import BatchedPipe
from spacy_cws.pipeline.model_holder import Component
from spacy_cws.pipeline.retokenize import retokenized
from spacy_cws.pipeline.tokenizer import score_tokens

if TYPE_CHECKING:
    from spacy_cws.learn.segmenting.incremental import Learner
    from spacy_cws.segmenter import Segmenter

DUMMY_WORDS = ["x", "y", "z"]  # what nlp.initialize() makes up when it has no examples
LAG = 1.2  # how much training may have grown before the model that annotates training data is renewed


def training_paths(nlp: Language | None) -> list[str]:
    """For a new model's credits."""
    source = nlp.config.get("paths", {}).get("train") if nlp else None
    return [os.fspath(source)] if isinstance(source, str | os.PathLike) else []


def _sentences(examples: Iterable[Example], method: str) -> list[list[str]]:
    sentences: list[list[str]] = []
    for example in examples:
        validate_examples([example], method)
        sentences += filter(None, doc_sentences(example.reference))
    return sentences


class TrainableSegmenter(Component):
    """Until it is given a model or examples, it has the embedded default."""

    def __init__(self, nlp: Language, name: str, model: Model | str) -> None:
        super().__init__(nlp, name, model if isinstance(model, str) else None)
        self.model = build_crf() if isinstance(model, str) else model
        if self.model.name not in ARCHITECTURES:
            raise RecipeError(
                f"{name} cannot use {self.model.name!r}. Choose from: {', '.join(ARCHITECTURES)}"
            )
        self._learner: Learner | None = None
        self._announced: list[list[str]] = []
        self._dev: list[list[str]] = []
        self._built_at = 0  # how many sentences had been learnt when `_segmenter` was made
        self._is_in_step = False

    @property
    def is_trainable(self) -> bool:
        return True

    def _hold(self, segmenter: "Segmenter") -> None:
        self._segmenter, self._learner, self._built_at = segmenter, None, 0

    def _own(self) -> "Segmenter | None":
        if self._learner and self._learner.seen != self._built_at:
            self._build(self._learner)
        return super()._own()

    def _build(self, learner: "Learner") -> None:
        from spacy_cws.annotator import engine_of
        from spacy_cws.segmenter import Segmenter

        engine = learner.engine()
        if self._segmenter:
            held = engine_of(self._segmenter)
            engine = dataclasses.replace(
                engine, dictionary=held.dictionary, soft_dictionary=held.soft_dictionary
            )
        self._segmenter, self._built_at = Segmenter(engine), learner.seen

    def __call__(self, doc: Doc) -> Doc:
        # As an annotating component it is called in each step, and making a Segmenter takes many steps' time.
        may_lag = self._is_in_step and self._learner and self._learner.seen < LAG * self._built_at
        self.model.attrs["segmenter"] = self._segmenter if may_lag else self.segmenter
        return retokenized(doc, self.model.predict([doc])[0], self.name)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]] | None = None,
        *,
        nlp: Language | None = None,
        model: str | None = None,
        user_dict: str | list[str] | None = None,
        soft_dict: str | list[str] | None = None,
        revision: str | None = None,
        dev: str | None = None,
    ) -> None:
        """Examples without a `model` start a new model. With neither, the present one stays."""
        self._nlp = nlp or self._nlp
        sentences = _sentences(get_examples(), f"{self.name}.initialize") if get_examples else [DUMMY_WORDS]
        if not sentences:
            raise InputError(f"{self.name} was initialized with examples that hold no words")
        if self._learner:
            self._own()
        self._apply(nlp, model, user_dict, revision, soft_dict)
        if sentences == [DUMMY_WORDS]:
            return
        from spacy_cws.corpora.reading import read_corpus

        self._warn_if_not_annotating()
        self._dev = [] if dev is None else read_corpus(dev)
        if model is None and self._named_model is None:
            self._learner = self._new_learner(sentences, None)
            self._build(self._learner)
        else:  # a model that is only used, never updated, needs no preparation
            self._learner, self._built_at, self._announced = None, 0, sentences

    def _new_learner(self, sentences: list[list[str]], base: "Segmenter | None") -> "Learner":
        from spacy_cws.annotator import engine_of
        from spacy_cws.learn.segmenting.incremental import Learner

        engine = engine_of(base) if base else None
        learner = Learner(
            recipe_of(self.model, base), sentences, engine, self._dev, training_paths(self._nlp)
        )
        self._announced = []
        return learner

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Any = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        """Learn the references' tokens. The recipe's trainer stands in for `drop` and `sgd`."""
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        if sentences := _sentences(examples, f"{self.name}.update"):
            if self._learner is None:
                base = self.segmenter
                self._segmenter, self._learner = base, self._new_learner(self._announced or sentences, base)
            losses[self.name] += self._learner.learn(sentences)
        self._is_in_step = not sgd
        return losses

    def finish_update(self, sgd: Any) -> None:
        self._is_in_step = False

    def score(self, examples: Iterable[Example], **_: Any) -> dict[str, Any]:
        examples = list(examples)
        scores = score_tokens(examples, f"{self.name}.score")
        if any(example.reference.has_unknown_spaces for example in examples):
            warnings.warn(
                "token_f leaves out gold Docs that were made without `spaces`. Give each Doc its spaces.",
                CWSWarning,
                stacklevel=2,
            )
        if self._nlp and self.name in self._nlp.config["training"].get("frozen_components", ()):
            self._warn_if_not_annotating()  # spaCy calls nothing else of a frozen component
        return scores

    def _warn_if_not_annotating(self) -> None:
        nlp = self._nlp
        if nlp is None or self.name not in nlp.pipe_names:
            return
        training = nlp.config["training"]
        following = nlp.pipeline[nlp.pipe_names.index(self.name) + 1 :]
        trained = [
            name
            for name, component in following
            if getattr(component, "is_trainable", False)
            and name not in training.get("frozen_components", ())
            and not isinstance(component, BatchedPipe)  # ours learn from the gold Docs alone
        ]
        if trained and self.name not in training.get("annotating_components", ()):
            warnings.warn(
                f"{', '.join(trained)} would be trained on the tokenizer's tokens, but run on those of "
                f"{self.name}. Add it to [training] annotating_components, or in a loop of your own, call "
                f"nlp.update(examples, annotates=[{self.name!r}]).",
                CWSWarning,
                stacklevel=2,
            )

    def _state(self) -> dict[str, Any]:
        """The model as it is now, without what only the training needs."""
        self.model.attrs["segmenter"] = self._own()
        return super()._state() | {"_learner": None, "_announced": [], "_built_at": 0}
