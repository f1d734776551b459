"""Corpora from the `datasets` library and the Hugging Face Hub."""

import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import parse_qsl, unquote

from spacy_cws.errors import HubError, InputError
from spacy_cws.text.corpus_records import record_words

_ADDRESS = re.compile(
    r"hf://datasets/(?P<repo>\w[\w.-]*/\w[\w.-]*)(?:@(?P<revision>refs/(?:pr|convert)/[\w.-]+|[^/?]+))?"
    r"(?:/(?P<config>[^/?]+))?/?(?:\?(?P<query>.*))?"
)
_USAGE = "hf://datasets/OWNER/NAME[@REVISION][/CONFIG][?split=SPLIT&column=COLUMN]"


def is_dataset(source: object) -> bool:
    datasets = sys.modules.get("datasets")  # whoever holds one has imported the library
    kinds = ("Dataset", "IterableDataset", "DatasetDict", "IterableDatasetDict")
    return isinstance(source, tuple(getattr(datasets, kind) for kind in kinds if hasattr(datasets, kind)))


def read_dataset(
    dataset: Any, name: str, split: str | None, column: str | None, usual_split: str
) -> Iterator[tuple[int, list[str]]]:
    if isinstance(dataset, Mapping):
        split = split or (next(iter(dataset)) if len(dataset) == 1 else usual_split)
        if split not in dataset:
            raise InputError(f"{name} has no split {split!r}. Choose the split among: {', '.join(dataset)}.")
        dataset = dataset[split]
    # Tags are usually stored as numbers, with their names in the features.
    tag_names = {
        key: names
        for key, feature in (dataset.features or {}).items()
        if (names := getattr(getattr(feature, "feature", None), "names", None))
    }
    for number, row in enumerate(dataset.with_format(None), 1):
        for key, names in tag_names.items():
            row[key] = [names[tag] if tag is not None and tag >= 0 else None for tag in row[key] or ()]
        yield number, record_words(row, column, f"{name}, row {number}")


def read_hub_dataset(
    address: str, split: str | None, column: str | None, usual_split: str
) -> Iterator[tuple[int, list[str]]]:
    """What the address says of split and column goes before the arguments, which hold for every source."""
    parts = _ADDRESS.fullmatch(address)
    query = dict(parse_qsl(parts["query"] or "", keep_blank_values=True)) if parts else {}
    if not parts or not query.keys() <= {"split", "column"}:
        raise InputError(f"{address} is not the address of a data set. Write {_USAGE}.")
    revision = unquote(parts["revision"]) if parts["revision"] else None
    dataset = _download(parts["repo"], parts["config"], revision)
    return read_dataset(
        dataset, address, query.get("split") or split, query.get("column") or column, usual_split
    )


def read_saved_dataset(
    folder: str, split: str | None, column: str | None, usual_split: str
) -> Iterator[tuple[int, list[str]]]:
    import datasets

    try:
        dataset = datasets.load_from_disk(folder)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{folder} is not a complete saved data set: {_first_line(error)}") from None
    return read_dataset(dataset, folder, split, column, usual_split)


def _download(repo: str, config: str | None, revision: str | None) -> Any:
    import datasets

    try:
        return datasets.load_dataset(repo, config, revision=revision)
    except Exception as error:  # the library lets the errors of its HTTP client and file readers through
        raise _explain(error, repo, revision) from error


def _explain(error: BaseException, repo: str, revision: str | None) -> HubError:
    kinds: set[str] = set()
    cause: BaseException | None = error
    while cause is not None:
        kinds.update(kind.__name__ for kind in type(cause).__mro__)
        cause = cause.__cause__
    if "RevisionNotFoundError" in kinds:
        return HubError(f"The data set {repo} has no revision {revision!r}. Check its branches and tags.")
    if "GatedRepoError" in kinds:
        return HubError(
            f"The data set {repo} is gated. Accept its terms on the Hub, and run `hf auth login`."
        )
    if kinds & {"DatasetNotFoundError", "RepositoryNotFoundError"}:
        return HubError(
            f"The Hub has no data set {repo}. Check the name; if it is private, run `hf auth login`."
        )
    if kinds & {"ConnectionError", "TransportError", "TimeoutError", "OfflineModeIsEnabled"}:
        return HubError(
            f"Cannot reach the Hub, and the data set {repo} is not in the cache. "
            "Check the network, or set HF_ENDPOINT to a mirror."
        )
    return HubError(f"Cannot load the data set {repo}: {_first_line(error)}")


def _first_line(error: BaseException) -> str:
    return " ".join(str(error).strip().splitlines()[:2]) or type(error).__name__
