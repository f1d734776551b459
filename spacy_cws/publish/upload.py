"""One commit that makes a repository hold a release, and the tag that pins it."""

import hashlib
import json
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from huggingface_hub import CommitOperationAdd, CommitOperationDelete, HfApi, errors
from huggingface_hub.hf_api import RepoFile

from spacy_cws.errors import CWSError, HubError
from spacy_cws.hub.cache import CLIENT
from spacy_cws.hub.failures import explain, summary
from spacy_cws.publish.release import LICENCE_FILES, Release

_IN_A_NEW_REPOSITORY = {".gitattributes", ".gitignore", "README.md", *LICENCE_FILES}


class _State(NamedTuple):
    commit: str | None
    private: bool | None
    files: dict[str, RepoFile]


def _state(api: HfApi, repo: str, revision: str) -> _State:
    try:
        info = api.model_info(repo, revision=revision)
    except errors.RevisionNotFoundError:
        return _State(None, None, {})
    tree = api.list_repo_tree(repo, revision=info.sha, recursive=True)
    return _State(info.sha, info.private, {item.path: item for item in tree if isinstance(item, RepoFile)})


def _is_same(path: Path, remote: RepoFile | None) -> bool:
    if remote is None or remote.size != path.stat().st_size:
        return False
    with path.open("rb") as file:
        if remote.lfs:
            return hashlib.file_digest(file, "sha256").hexdigest() == remote.lfs.sha256
        blob = hashlib.sha1(b"blob %d\0" % remote.size, usedforsecurity=False)
        return hashlib.file_digest(file, lambda: blob).hexdigest() == remote.blob_id


def _previous_meta(api: HfApi, repo: str, main: _State) -> dict[str, Any] | None:
    """That of the pipeline which the repository holds, if it holds one."""
    if not {"meta.json", "config.cfg"} <= main.files.keys():
        return None
    with tempfile.TemporaryDirectory() as cache:
        path = api.hf_hub_download(repo, "meta.json", revision=main.commit, cache_dir=cache)
        try:
            meta = json.loads(Path(path).read_bytes())
        except ValueError:
            return None
    return meta if isinstance(meta, dict) else None


def _stale(remote: dict[str, RepoFile], files: dict[str, Path], previous: dict[str, Any]) -> list[str]:
    """The previous pipeline's files that this one lacks. What people added by hand stays."""
    parts = ["tokenizer", "vocab", *(previous.get("components") or ())]
    parts += [f"{part}{ending}" for part in parts for ending in (".json", ".jsonl")]  # as the sentencizer's
    wheel = f"{previous.get('lang')}_{previous.get('name')}-".lower()
    return [
        name
        for name in sorted(remote.keys() - files.keys())
        if name.split("/")[0] in parts or name.lower().startswith(wheel) and name.endswith(".whl")
    ]


def _commit(
    api: HfApi, release: Release, files: dict[str, Path], repo: str, main: _State, overwrite: bool
) -> str | None:
    previous = _previous_meta(api, repo, main)
    foreign = sorted(main.files.keys() - _IN_A_NEW_REPOSITORY)
    if previous is None and foreign and not overwrite:
        raise HubError(
            f"{repo} holds something other than a spaCy pipeline ({foreign[0]!r}), "
            "whose card would be replaced. Choose another repository, or give --overwrite"
        )
    operations: list[Any] = [
        CommitOperationDelete(name) for name in _stale(main.files, files, previous or {})
    ]
    changed = [name for name, path in files.items() if not _is_same(path, main.files.get(name))]
    operations += [CommitOperationAdd(name, files[name]) for name in changed]
    if not operations:
        return main.commit
    message = f"Publish {release.package} {release.meta['version']}"
    return api.create_commit(repo, operations, commit_message=message, parent_commit=main.commit).oid


def _upload(release: Release, files: dict[str, Path], repo: str, private: bool, overwrite: bool) -> bool:
    api = HfApi(**CLIENT)
    api.create_repo(repo, private=private or None, exist_ok=True)
    main, tagged = _state(api, repo, "main"), _state(api, repo, release.tag)
    if private and main.private is False:
        raise HubError(
            f"{repo} exists and is public, so nothing was uploaded. "
            "Make it private in its settings, or leave --private out"
        )
    if all(_is_same(path, tagged.files.get(name)) for name, path in files.items()):
        return False
    if tagged.files and not overwrite:
        raise HubError(
            f"{repo} already has the version {release.meta['version']}, with other contents, "
            "and users may have pinned it. Give a new --version, or --overwrite to replace it"
        )
    commit = _commit(api, release, files, repo, main, overwrite)
    try:
        if tagged.files:
            api.delete_tag(repo, tag=release.tag)
        api.create_tag(repo, tag=release.tag, revision=commit)
    except Exception as error:
        raise HubError(
            f"{repo} was uploaded, but not tagged {release.tag} ({summary(error)}). Publish again"
        ) from error
    return True


def upload(release: Release, files: dict[str, Path], repo: str, private: bool, overwrite: bool) -> bool:
    """Returns whether the repository changed."""
    try:
        return _upload(release, files, repo, private, overwrite)
    except CWSError:
        raise
    except Exception as error:  # the client lets the errors of its HTTP library through
        raise explain(error, repo, upload=True) from error
