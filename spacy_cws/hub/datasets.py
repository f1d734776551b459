"""Fetching a data set, or one file of it, from the Hub."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from huggingface_hub import errors, hf_hub_download

from spacy_cws.errors import HubError, InputError
from spacy_cws.hub.cache import Commit, current_commit, fetch
from spacy_cws.hub.download import checked_revision
from spacy_cws.hub.failures import explain, is_outage, summary


def download_dataset(repo: str, inner: str | None, revision: str | None) -> Any:
    """A DatasetDict, or a path if `inner` names a text file of the repository rather than a configuration."""
    revision, commit, outage = checked_revision(revision), None, None
    try:
        commit = current_commit(repo, revision, "dataset")
    except Exception as error:  # the libraries let the errors of their HTTP client and file readers through
        if not is_outage(error):
            raise explain(error, repo, revision, "data set") from error
        outage = error
    try:
        with _offline(outage is not None):
            return _file(repo, inner, revision, commit) or _splits(repo, inner, revision, commit)
    except Exception as error:
        if outage or is_outage(error) or isinstance(error, errors.HfHubHTTPError):
            raise explain(outage or error, repo, revision, "data set") from error
        raise _unusable(error, repo, inner) from error


def _file(repo: str, inner: str | None, revision: str | None, commit: Commit | None) -> Any:
    """Without a commit, the Hub is out of reach and only the cache is asked."""
    if inner is None or not {".", "/"} & set(inner):
        return None
    try:
        if commit:
            path = fetch(repo, revision, commit, [inner], "dataset") / inner
        else:
            path = Path(
                hf_hub_download(repo, inner, repo_type="dataset", revision=revision, local_files_only=True)
            )
    except errors.EntryNotFoundError:
        if "/" in inner:
            raise
        return None  # a configuration's name may have a dot too
    if not inner.endswith(".parquet"):
        return path
    import datasets
    import pyarrow.parquet

    return datasets.Dataset(pyarrow.parquet.read_table(path))


def _splits(repo: str, config: str | None, revision: str | None, commit: Commit | None) -> Any:
    import datasets

    # Offline, the library takes the last revision that it cached, whichever was asked for: keep them apart.
    cache = revision and os.path.join(datasets.config.HF_DATASETS_CACHE, "pinned", quote(revision, safe=""))
    # It would prefer a local folder of the same name.
    name = f"hf://datasets/{repo}" if os.path.isdir(repo) else repo
    # Given a commit, it does not consult the data set viewer, which mirrors lack.
    return datasets.load_dataset(name, config, revision=commit.sha if commit else revision, cache_dir=cache)


@contextlib.contextmanager
def _offline(is_offline: bool) -> Iterator[None]:
    """Send the library straight to its cache. It would try each request again for minutes."""
    if not is_offline:
        yield
        return
    from datasets import config

    before, config.HF_HUB_OFFLINE = config.HF_HUB_OFFLINE, True
    try:
        yield
    finally:
        config.HF_HUB_OFFLINE = before


def _unusable(error: Exception, repo: str, inner: str | None) -> Exception:
    text, address = str(error), f"hf://datasets/{repo}"
    if "Config name is missing" in text or "BuilderConfig" in text and "not found" in text:
        names = text[text.find("[") + 1 : text.find("]")].replace("'", "")[:300]
        cause = f"has no configuration or file {inner!r}" if inner else "has several configurations"
        return InputError(f"The data set {repo} {cause}. Write {address}/CONFIG, with one of: {names}.")
    if "gated dataset" in text:
        return HubError(
            f"The data set {repo} is gated. Accept its terms on the Hub, and run `hf auth login`."
        )
    cause = summary(error.__cause__ or error).rstrip(".")
    return HubError(
        f"Cannot load the data set {repo}: {cause}. To read one of its files, write {address}/FILE."
    )
