"""`spacy_cws.load`, which users call for a segmenter, and spaCy for `spacy.load("spacy_cws")`."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, overload

from spacy_cws import loading
from spacy_cws.errors import InputTypeError
from spacy_cws.files.source_kinds import WordList
from spacy_cws.segmenter import Segmenter

if TYPE_CHECKING:
    from spacy.language import Language
    from spacy.vocab import Vocab

_SPACY_ARGUMENTS = ("vocab", "disable", "enable", "exclude", "config")


@overload
def load(
    model: loading.ModelSource = ...,
    user_dict: WordList | None = ...,
    *,
    soft_dict: WordList | None = ...,
    revision: str | None = ...,
) -> Segmenter: ...


@overload
def load(
    *,
    vocab: "Vocab | bool",
    disable: str | Iterable[str] = ...,
    enable: str | Iterable[str] = ...,
    exclude: str | Iterable[str] = ...,
    config: Mapping[str, Any] = ...,
) -> "Language": ...


def load(
    model: loading.ModelSource = "default",
    user_dict: WordList | None = None,
    *,
    soft_dict: WordList | None = None,
    revision: str | None = None,
    **from_spacy: Any,
) -> "Segmenter | Language":
    """An embedded segmenter ("default", "coarse" or "gsd"), a pipeline directory, or "hf://owner/name".

    `spacy.load(name)` calls the function `load` of the package of that name, with arguments of its own.
    Those give the whole pipeline instead.
    """
    if not from_spacy:
        return loading.load(model, user_dict, soft_dict=soft_dict, revision=revision)
    if unknown := [name for name in from_spacy if name not in _SPACY_ARGUMENTS]:
        raise InputTypeError(f"load() got an unexpected keyword argument {unknown[0]!r}")
    if model != "default" or any(setting is not None for setting in (user_dict, soft_dict, revision)):
        raise InputTypeError(
            f"{next(iter(from_spacy))} is an argument of spacy.load, and cannot go with a model or "
            'dictionaries. Give those in its config, as in config={"initialize.tokenizer.model": "gsd"}'
        )
    from spacy_cws.pipeline.whole import load_whole_pipeline

    return load_whole_pipeline(**from_spacy)
