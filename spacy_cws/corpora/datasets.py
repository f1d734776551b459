"""Corpora from the `datasets` library and the Hugging Face Hub."""

import os
import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, unquote

from spacy_cws.corpora.parts import Choice, Records
from spacy_cws.errors import InputError

_ADDRESS = re.compile(
    r"hf://datasets/(?P<repo>\w[\w.-]*/\w[\w.-]*)(?:@(?P<revision>refs/(?:pr|convert)/[\w.-]+|[^/?]+))?"
    r"(?:/(?P<inner>[^/?]+(?:/[^/?]+)*))?/?(?:\?(?P<query>.*))?"
)
_USAGE = "hf://datasets/OWNER/NAME[@REVISION][/CONFIG|/FILE][?split=SPLIT&column=COLUMN]"
_SYNONYMS = {"validation": ("validation", "dev", "valid")}
_ROWS_AT_ONCE = 1000


class HubFile(NamedTuple):
    path: os.PathLike[str]
    column: str | None


def is_dataset(source: object) -> bool:
    datasets = sys.modules.get("datasets")  # whoever holds one has imported the library
    kinds = ("Dataset", "IterableDataset", "DatasetDict", "IterableDatasetDict")
    return isinstance(source, tuple(getattr(datasets, kind) for kind in kinds if hasattr(datasets, kind)))


def open_dataset(dataset: Any, name: str, choice: Choice) -> Records:
    if isinstance(dataset, Mapping):
        usual = next((s for s in _SYNONYMS.get(choice.usual_split, ()) if s in dataset), choice.usual_split)
        split = choice.split or (next(iter(dataset)) if len(dataset) == 1 else usual)
        if split not in dataset:
            raise InputError(f"{name} has no split {split!r}. Choose the split among: {', '.join(dataset)}.")
        dataset = dataset[split]
    return Records(name, "row", enumerate(_rows_with_names(dataset), 1), choice.column)


def _rows_with_names(dataset: Any) -> Iterator[dict[str, Any]]:
    """Tags are usually stored as numbers, with their names in the features."""
    coded = {key: feature for key, feature in (dataset.features or {}).items() if _has_names(feature)}
    for row in _rows(dataset):
        for key in coded.keys() & row.keys():
            row[key] = _named(row[key], coded[key])
        yield row


def _inner(feature: Any) -> Any:
    """What a list holds, or else the feature itself."""
    return feature[0] if isinstance(feature, list) else getattr(feature, "feature", feature)


def _has_names(feature: Any) -> bool:
    inner = _inner(feature)
    return any(map(_has_names, inner.values())) if isinstance(inner, dict) else hasattr(inner, "names")


def _named(value: Any, feature: Any) -> Any:
    inner = _inner(feature)
    if isinstance(value, list):
        return [_named(item, inner) for item in value]
    if isinstance(value, dict) and isinstance(inner, dict):
        return {key: _named(item, inner.get(key)) for key, item in value.items()}
    names = getattr(inner, "names", ())
    return names[value] if isinstance(value, int) and 0 <= value < len(names) else value


def _rows(dataset: Any) -> Iterator[dict[str, Any]]:
    # Without a format, except for a transform: that may be what makes the words.
    is_transformed = getattr(dataset, "format", {}).get("type") == "custom"
    for batch in (dataset if is_transformed else dataset.with_format(None)).iter(_ROWS_AT_ONCE):
        for values in zip(*batch.values(), strict=True):
            # The library's text loader keeps a file's byte-order mark.
            clean = (value.lstrip("\ufeff") if isinstance(value, str) else value for value in values)
            yield dict(zip(batch, clean, strict=True))


def open_hub_dataset(address: str, choice: Choice) -> Records | HubFile:
    """What the address says of split and column goes before the arguments, which hold for every source."""
    parts = _ADDRESS.fullmatch(address)
    query = dict(parse_qsl(parts["query"] or "", keep_blank_values=True)) if parts else {}
    if not parts or not query.keys() <= {"split", "column"}:
        raise InputError(f"{address} is not the address of a data set. Write {_USAGE}.")
    from spacy_cws.hub.datasets import download_dataset

    choice = choice._replace(
        split=query.get("split") or choice.split, column=query.get("column") or choice.column
    )
    revision = unquote(parts["revision"]) if parts["revision"] else None
    found = download_dataset(parts["repo"], parts["inner"], revision)
    if isinstance(found, os.PathLike):
        return HubFile(found, choice.column)
    return open_dataset(found, address, choice)


def open_saved_dataset(folder: str, choice: Choice) -> Records:
    import datasets

    from spacy_cws.hub.failures import summary

    try:
        dataset = datasets.load_from_disk(folder)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{folder} is not a complete saved data set: {summary(error)}") from None
    return open_dataset(dataset, folder, choice)
