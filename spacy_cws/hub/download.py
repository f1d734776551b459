"""From an hf:// address to a folder in the Hub client's cache."""

import contextlib
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from huggingface_hub import HfApi, constants, errors, snapshot_download
from huggingface_hub.utils import tqdm, validate_repo_id

from spacy_cws import __version__
from spacy_cws.errors import InputError, InputTypeError, ModelError
from spacy_cws.hub.failures import explain
from spacy_cws.storage.model_files import FILE_NAMES, MANIFEST

CLIENT: dict[str, Any] = {"library_name": "spacy-cws", "library_version": __version__}
_COMMIT = re.compile("[0-9a-f]{40}")
_REVISION = re.compile(r"(?!.*\.\.)\w[\w.+!@/-]*")
# Not the wheel, the vectors or other components, which may be far larger than the segmenter.
_WANTED = ["config.cfg", *(folder + name for folder in ("", "*/") for name in (MANIFEST, *FILE_NAMES))]


def is_repo_id(text: str) -> bool:
    try:
        validate_repo_id(text)
    except ValueError:
        return False
    return "/" in text and text.isascii() and not text.startswith(("datasets/", "spaces/"))


def checked_revision(revision: str | None) -> str | None:
    if revision is not None and not isinstance(revision, str):
        raise InputTypeError(f'A revision is a str, such as "v1.0.0", not {type(revision).__name__}')
    if revision is not None and not _REVISION.fullmatch(revision):
        raise InputError(f"{revision!r} is not the name of a tag, branch or commit")
    return revision


def current_commit(repo: str, revision: str | None, repo_type: str = "model") -> str | None:
    """Asked with a time limit: where the Hub is blocked, the client's own first request would hang."""
    info = HfApi(**CLIENT).repo_info(
        repo, revision=revision or "main", repo_type=repo_type, timeout=constants.HF_HUB_ETAG_TIMEOUT
    )
    return info.sha


def _parse(address: str, revision: str | None) -> tuple[str, str | None]:
    repo, at, pinned = address.removeprefix("hf://").rstrip("/").partition("@")
    repo = repo.removeprefix("models/") if repo.count("/") == 2 else repo
    if not is_repo_id(repo):
        raise InputError(f"{address} is not the address of a model. Write hf://OWNER/NAME[@REVISION]")
    if at and revision not in (None, unquote(pinned)):
        raise InputError(f"{address} already names a revision, and it is not {revision!r}. Give only one")
    return repo, checked_revision(unquote(pinned) if at else revision)


class _NoProgress(tqdm):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options | {"disable": True})


def download(address: str, revision: str | None = None) -> Path:
    """The segmenter's files, from the cache if need be. They are links: never write there."""
    repo, revision = _parse(address, revision)

    def fetch(**options: Any) -> Path:
        return Path(snapshot_download(repo, revision=revision, allow_patterns=_WANTED, **CLIENT, **options))

    cached = None
    with contextlib.suppress(OSError):
        cached = fetch(local_files_only=True)
    try:
        commit = revision if _COMMIT.fullmatch(revision or "") else current_commit(repo, revision)
        folder = fetch(tqdm_class=_NoProgress if cached and cached.name == commit else None)
    except Exception as error:  # the client lets the errors of its HTTP library through
        if cached is None or isinstance(error, errors.RevisionNotFoundError):
            raise explain(error, repo, revision) from error
        folder = cached
    if not any(folder.rglob(MANIFEST)):
        raise ModelError(f"hf://{repo} is not a spacy-cws model: it has no tokenizer/{MANIFEST}")
    return folder
