"""Describe a segmenter, tagger and entity model: their size, scores, licence and credits."""

import argparse
import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spacy_cws.loading import OpenModel

_NAMES = {"segmenter": "segmenter", "tagger": "tagger", "ner": "entity model"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", nargs="?", default="default")
    parser.add_argument("--revision", metavar="R", help="the tag, branch or commit of an hf:// model")
    parser.add_argument(
        "--kind", choices=_NAMES, help="describe only this one of the models that MODEL holds"
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument(
        "--json", action="store_true", help="print one JSON object, of the segmenter unless --kind is given"
    )
    output.add_argument("--recipe", action="store_true", help="print the segmenter's recipe, ready to edit")


def _shown(key: str, value: object) -> str:
    if key == "rules" and isinstance(value, dict):
        off = [rule for rule, is_on in value.items() if not is_on]
        return f"all but {', '.join(off)}" if off else "all"
    if key == "scores" and isinstance(value, list):
        return "\n".join(f"F {100 * score['f']:.2f} on {score['data']}" for score in value)
    if isinstance(value, dict):
        return ", ".join(f"{name.replace('_', ' ')}: {_shown(name, inner)}" for name, inner in value.items())
    if isinstance(value, list):
        return " ".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else str(value)


def _held_models(model: str, revision: str | None) -> "dict[str, OpenModel]":
    """By kind. An embedded tagger or entity model goes by the name of its segmenter."""
    from spacy_cws.loading import locate, open_model
    from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
    from spacy_cws.storage.directory import folder_of
    from spacy_cws.tagging.embedded import EMBEDDED_BY_KIND

    directory = locate(model, revision)
    if model in EMBEDDED_NAMES:
        kinds = ["segmenter", *(kind for kind, names in EMBEDDED_BY_KIND.items() if model in names)]
        return {kind: open_model(kind, model) for kind in kinds}
    # Where there is none, `load` says what is wrong.
    kinds = [kind for kind in _NAMES if folder_of(directory, kind)] or ["segmenter"]
    return {kind: open_model(kind, directory) for kind in kinds}


def _print_fields(fields: dict[str, Any]) -> None:
    for key, value in fields.items():
        for k, line in enumerate(_shown(key, value).splitlines()):
            printable = "".join(sign if sign.isprintable() else " " for sign in line)
            print(f"{'' if k else key.replace('_', ' '):<19}{printable}")


def run(options: argparse.Namespace) -> None:
    from spacy_cws.annotator import engine_of
    from spacy_cws.errors import ModelError
    from spacy_cws.preparing import state_of_kernels

    models = _held_models(options.model, options.revision)
    kind = options.kind or ("segmenter" if options.recipe else next(iter(models)))
    if kind not in models:
        raise ModelError(f"{options.model} has no {_NAMES[kind]}")
    if options.recipe:
        if kind != "segmenter":
            raise ModelError("Only a segmenter has a recipe")
        print(engine_of(models[kind].segmenter).recipe)
    elif options.json:
        print(json.dumps(models[kind].info, ensure_ascii=False))
    else:
        for described in [kind] if options.kind else models:
            _print_fields({"model": _NAMES[described]} | models[described].info)
            print()
        _print_fields({"kernels": state_of_kernels()})
