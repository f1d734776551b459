"""Describe a model: its kind, size, scores, licence and credits."""

import argparse
import json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", nargs="?", default="default")
    parser.add_argument("--revision", metavar="R", help="the tag, branch or commit of an hf:// model")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print one JSON object")
    output.add_argument("--recipe", action="store_true", help="print the model's recipe, ready to edit")


def _shown(key: str, value: object) -> str:
    if key == "rules" and isinstance(value, dict):
        off = [rule for rule, is_on in value.items() if not is_on]
        return f"all but {', '.join(off)}" if off else "all"
    if key == "scores" and isinstance(value, list):
        return "\n".join(f"F {100 * score['f']:.2f} on {score['data']}" for score in value)
    if isinstance(value, dict):
        return ", ".join(f"{name.replace('_', ' ')}: {_shown(name, inner)}" for name, inner in value.items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else str(value)


def run(options: argparse.Namespace) -> None:
    from spacy_cws.loading import load
    from spacy_cws.segmenter import contents_of

    segmenter = load(options.model, revision=options.revision)
    if options.recipe or options.json:
        print(
            contents_of(segmenter).recipe
            if options.recipe
            else json.dumps(segmenter.info, ensure_ascii=False)
        )
        return
    for key, value in segmenter.info.items():
        for k, line in enumerate(_shown(key, value).splitlines()):
            printable = "".join(sign if sign.isprintable() else " " for sign in line)
            print(f"{'' if k else key.replace('_', ' '):<19}{printable}")
