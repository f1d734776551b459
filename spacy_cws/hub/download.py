"""From an hf:// address to a folder in the Hub client's cache."""

import json
import re
from pathlib import Path
from urllib.parse import unquote

from huggingface_hub import errors, snapshot_download
from huggingface_hub.utils import filter_repo_objects, validate_repo_id

from spacy_cws.errors import InputError, InputTypeError, ModelError
from spacy_cws.hub.cache import current_commit, fetch
from spacy_cws.hub.failures import explain
from spacy_cws.storage.container import MANIFEST
from spacy_cws.storage.file_names import LABELLER_FILES, SEGMENTER_FILES

_COMMIT = re.compile("[0-9a-f]{40}")
_REVISION = re.compile(r"(?!.*\.\.)\w[\w.+!@/-]*")
_MODEL_FILES = (*SEGMENTER_FILES, *LABELLER_FILES)
# Not the wheel, the vectors or other packages' components, which may be far larger than our models.
_PATTERNS = ["config.cfg", *(folder + name for folder in ("", "*/") for name in (MANIFEST, *_MODEL_FILES))]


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


def _parse(address: str, revision: str | None) -> tuple[str, str | None]:
    repo, at, pinned = address.removeprefix("hf://").rstrip("/").partition("@")
    repo = repo.removeprefix("models/") if repo.count("/") == 2 else repo
    if not is_repo_id(repo):
        raise InputError(f"{address} is not the address of a model. Write hf://OWNER/NAME[@REVISION]")
    if at and revision not in (None, unquote(pinned)):
        raise InputError(f"{address} already names a revision, and it is not {revision!r}. Give only one")
    return repo, checked_revision(unquote(pinned) if at else revision)


def _cached(repo: str, revision: str | None) -> Path | None:
    """The folder of an earlier download, if that was finished."""
    try:
        folder = Path(
            snapshot_download(repo, revision=revision, allow_patterns=_PATTERNS, local_files_only=True)
        )
        listed = [
            manifest.parent / name for manifest in folder.rglob(MANIFEST) for name in _listed_files(manifest)
        ]
    except OSError:
        return None
    return folder if listed and all(path.is_file() for path in listed) else None


def _listed_files(manifest: Path) -> list[str]:
    try:
        return [name for name in json.loads(manifest.read_bytes())["files"] if name in _MODEL_FILES]
    except (ValueError, KeyError, TypeError):  # another component's file of the same name
        return []


def _is_manifest(name: str) -> bool:
    return name.rpartition("/")[2] == MANIFEST


def download(address: str, revision: str | None = None) -> Path:
    """The models' files, from the cache if need be. They are links: never write there."""
    repo, revision = _parse(address, revision)
    cached = _cached(repo, revision)
    if cached and _COMMIT.fullmatch(revision or ""):
        return cached  # a commit never changes
    try:
        commit = current_commit(repo, revision)
        # The manifest comes last, so that a download which has it is complete.
        names = sorted(filter_repo_objects(commit.files, allow_patterns=_PATTERNS), key=_is_manifest)
        if any(map(_is_manifest, names)):
            return fetch(repo, revision, commit, names)
    except Exception as error:  # the client lets the errors of its HTTP library through
        if cached is None or isinstance(error, errors.RevisionNotFoundError):
            raise explain(error, repo, revision) from error
        return cached
    raise ModelError(f"hf://{repo} is not a spacy-cws model: it has no tokenizer/{MANIFEST}")
