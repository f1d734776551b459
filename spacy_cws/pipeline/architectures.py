"""The thinc models of cws_segmenter: Docs in, the offsets of their words out.

thinc's optimizers are dense, so the weights are no thinc parameters. They lie in the Segmenter in `attrs`.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from spacy.tokens import Doc
from spacy.util import registry
from thinc.api import Model

from spacy_cws.errors import ModelError, RecipeError
from spacy_cws.pipeline.doc_notes import text_of
from spacy_cws.pipeline.retokenize import Spans, fixed_edges

if TYPE_CHECKING:
    from spacy_cws.learn.segmenting.recipe import Recipe
    from spacy_cws.segmenter import Segmenter

CRF = "spacy_cws.CRF.v1"
LATENT_CRF = "spacy_cws.LatentCRF.v1"
DUAL_DECOMPOSITION = "spacy_cws.DualDecomposition.v1"
ARCHITECTURES = (CRF, LATENT_CRF, DUAL_DECOMPOSITION)


def _no_backprop(_: Any) -> None:
    raise ModelError("A segmenter's weights are trained by cws_segmenter's update, not by backpropagation")


def _forward(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Spans], Callable]:
    from spacy_cws.loading import load

    segmenter = model.attrs["segmenter"] or load()
    return [segmenter.spans(text_of(doc), set.union(*fixed_edges(doc)) or None) for doc in docs], _no_backprop


def dotted(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _model(name: str, recipe: str, settings: Mapping[str, Any] | None) -> Model:
    attrs = {"recipe": recipe, "settings": dict(dotted(settings or {})), "segmenter": None}
    return Model(name, _forward, attrs=attrs)


@registry.architectures(CRF)
def build_crf(recipe: str = "default", settings: dict[str, Any] | None = None) -> Model:
    """`settings` changes the recipe as `spacy-cws train --set` does, by dotted keys or by sections."""
    return _model(CRF, recipe, settings)


@registry.architectures(LATENT_CRF)
def build_latent_crf(recipe: str = "latent", settings: dict[str, Any] | None = None) -> Model:
    return _model(LATENT_CRF, recipe, settings)


@registry.architectures(DUAL_DECOMPOSITION)
def build_dual_decomposition(recipe: str = "dual", settings: dict[str, Any] | None = None) -> Model:
    return _model(DUAL_DECOMPOSITION, recipe, settings)


def _architecture_for(recipe: "Recipe") -> str | None:
    if not recipe.structure:
        return None
    return DUAL_DECOMPOSITION if recipe.word else LATENT_CRF if recipe.structure.latent_states > 1 else CRF


def recipe_of(model: Model, base: "Segmenter | None") -> "Recipe":
    """What to train. A base model brings its own recipe, which the default architecture takes as it is."""
    from spacy_cws.annotator import engine_of
    from spacy_cws.learn.segmenting.fine_tuning import continued_recipe
    from spacy_cws.learn.segmenting.recipe import load_recipe

    if base:
        recipe = continued_recipe(engine_of(base), model.attrs["settings"])
        if model.name not in (CRF, _architecture_for(recipe)):
            raise ModelError(
                f"{model.name} cannot fine-tune {base!r}, which is another kind of model. Start it from a "
                "model of its own kind, or from nothing: call nlp.initialize with examples and no `model`"
            )
        return recipe
    recipe = load_recipe(model.attrs["recipe"], model.attrs["settings"])
    if (fitting := _architecture_for(recipe)) != model.name:
        advice = f"Use the architecture {fitting}" if fitting else "Train it with `spacy-cws train`"
        raise RecipeError(
            f"The recipe {recipe.name} builds another kind of model than {model.name}. {advice}"
        )
    return recipe
