"""Corpora from the `datasets` library and the Hugging Face Hub."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any
from urllib.parse import parse_qsl, unquote

from spacy_cws.corpora.records import record_words
from spacy_cws.errors import InputError

_ADDRESS = re.compile(
    r"hf://datasets/(?P<repo>\w[\w.-]*/\w[\w.-]*)(?:@(?P<revision>refs/(?:pr|convert)/[\w.-]+|[^/?]+))?"
    r"(?:/(?P<inner>[^/?]+(?:/[^/?]+)*))?/?(?:\?(?P<query>.*))?"
)
_USAGE = "hf://datasets/OWNER/NAME[@REVISION][/CONFIG|/FILE][?split=SPLIT&column=COLUMN]"
_SYNONYMS = {"validation": ("validation", "dev", "valid")}
_ROWS_AT_ONCE = 1000


def is_dataset(source: object) -> bool:
    datasets = sys.modules.get("datasets")  # whoever holds one has imported the library
    kinds = ("Dataset", "IterableDataset", "DatasetDict", "IterableDatasetDict")
    return isinstance(source, tuple(getattr(datasets, kind) for kind in kinds if hasattr(datasets, kind)))


def read_dataset(
    dataset: Any, name: str, split: str | None, column: str | None, usual_split: str
) -> Iterator[tuple[int, list[str]]]:
    if isinstance(dataset, Mapping):
        usual = next((s for s in _SYNONYMS.get(usual_split, ()) if s in dataset), usual_split)
        split = split or (next(iter(dataset)) if len(dataset) == 1 else usual)
        if split not in dataset:
            raise InputError(f"{name} has no split {split!r}. Choose the split among: {', '.join(dataset)}.")
        dataset = dataset[split]
    # Tags are usually stored as numbers, with their names in the features.
    tag_names = {
        key: dict(enumerate(names))
        for key, feature in (dataset.features or {}).items()
        if (names := getattr(getattr(feature, "feature", None), "names", None))
    }
    for number, row in enumerate(_rows(dataset), 1):
        for key in tag_names.keys() & row.keys():
            row[key] = [tag_names[key].get(tag, tag) for tag in row[key] or ()]
        yield number, record_words(row, column, f"{name}, row {number}")


def _rows(dataset: Any) -> Iterator[dict[str, Any]]:
    # Without a format, except for a transform: that may be what makes the words.
    is_transformed = getattr(dataset, "format", {}).get("type") == "custom"
    for batch in (dataset if is_transformed else dataset.with_format(None)).iter(_ROWS_AT_ONCE):
        for values in zip(*batch.values(), strict=True):
            # The library's text loader keeps a file's byte-order mark.
            clean = (value.lstrip("\ufeff") if isinstance(value, str) else value for value in values)
            yield dict(zip(batch, clean, strict=True))


def read_hub_dataset(
    address: str,
    split: str | None,
    column: str | None,
    usual_split: str,
    read_file: Callable[[os.PathLike[str], str | None], Iterator[tuple[int, list[str]]]],
) -> Iterator[tuple[int, list[str]]]:
    """What the address says of split and column goes before the arguments, which hold for every source."""
    parts = _ADDRESS.fullmatch(address)
    query = dict(parse_qsl(parts["query"] or "", keep_blank_values=True)) if parts else {}
    if not parts or not query.keys() <= {"split", "column"}:
        raise InputError(f"{address} is not the address of a data set. Write {_USAGE}.")
    from spacy_cws.hub.datasets import download_dataset

    split, column = query.get("split") or split, query.get("column") or column
    revision = unquote(parts["revision"]) if parts["revision"] else None
    found = download_dataset(parts["repo"], parts["inner"], revision)
    if isinstance(found, os.PathLike):
        return read_file(found, column)
    return read_dataset(found, address, split, column, usual_split)


def read_saved_dataset(
    folder: str, split: str | None, column: str | None, usual_split: str
) -> Iterator[tuple[int, list[str]]]:
    import datasets

    from spacy_cws.hub.failures import summary

    try:
        dataset = datasets.load_from_disk(folder)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{folder} is not a complete saved data set: {summary(error)}") from None
    return read_dataset(dataset, folder, split, column, usual_split)
