"""The first pass of `entities --new-names` and `count --entities`, and the file that --save-names writes."""

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING

from spacy_cws.cli.output import result_output
from spacy_cws.errors import InputError
from spacy_cws.files.formats import format_of

if TYPE_CHECKING:
    from spacy_cws.tagging.entity_finder import EntityFinder

_FORMATS = ("csv", "tsv", "xlsx", "json", "jsonl")  # which --names reads


def check_save_names(options: argparse.Namespace, learns_names: bool, advice: str) -> None:
    """`advice` says how to make the command learn names."""
    path = options.save_names
    if path is None:
        return
    if not learns_names:
        raise InputError(f"--save-names writes the names that are learnt, so {advice}")
    if format_of(path) not in (*_FORMATS, "text"):
        raise InputError(
            f"Cannot save names to {path}. Use .txt, {', '.join(f'.{name}' for name in _FORMATS)}"
        )


def with_new_names(
    finder: "EntityFinder", texts: Iterable[str], options: argparse.Namespace
) -> "EntityFinder":
    finder = finder.with_new_names(texts, options.threads)
    if (path := options.save_names) is not None:
        named = format_of(path)
        with result_output(path, named if named in _FORMATS else "tsv") as write:
            write({"name": str, "label": str}, iter(finder.new_names.items()))
    return finder
