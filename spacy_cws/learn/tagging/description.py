"""What a new tagger or entity model says about itself."""

from collections.abc import Sequence
from typing import Any

from spacy_cws.learn.credits import credited_meta
from spacy_cws.learn.tagging.recipe import ChainRecipe
from spacy_cws.tagging.labelling import Labelling

_CLASSES_LICENSE = "CC-BY-SA-4.0"
_CLASSES_CREDIT = (
    "Its classes of words are spacy-cws's, which are made from open word lists and model-labelled text; "
    "CC BY-SA 4.0. The card of the embedded models credits each source."
)


def labelling_meta(
    recipe: ChainRecipe, paths: Sequence[str], n_sentences: int, base: Labelling | None
) -> dict[str, Any]:
    meta = credited_meta(recipe.kind, recipe.config, paths, base.meta if base else None)
    if recipe.training.word_classes and not base:
        meta["credits"] += f"\n{_CLASSES_CREDIT}"
        meta["license"] = " AND ".join(dict.fromkeys(filter(None, [meta["license"], _CLASSES_LICENSE])))
    meta["training"] = {"sentences": n_sentences}
    return meta
