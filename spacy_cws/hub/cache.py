"""Fetching files into the Hub client's cache, so that a failure leaves what was there usable.

The cache has a folder for each commit, and for each branch or tag a small file, its ref, that names a commit.
The client moves the ref before it downloads, and waits for its listings without a time limit. So the commit
is looked up here, its files are asked for by that commit, and the ref is moved last.
"""

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from huggingface_hub import HfApi, constants, hf_hub_download

from spacy_cws import __version__

CLIENT: dict[str, Any] = {"library_name": "spacy-cws", "library_version": __version__}


class Commit(NamedTuple):
    sha: str
    files: list[str]


def current_commit(repo: str, revision: str | None, repo_type: str = "model") -> Commit:
    info: Any = HfApi(**CLIENT).repo_info(
        repo, revision=revision or "main", repo_type=repo_type, timeout=constants.HF_HUB_ETAG_TIMEOUT
    )
    return Commit(str(info.sha), [file.rfilename for file in info.siblings or ()])


def fetch(
    repo: str, revision: str | None, commit: Commit, names: Sequence[str], repo_type: str = "model"
) -> Path:
    """Download one or more files in order, let `revision` stand for their commit, and return its folder."""
    paths = [
        hf_hub_download(repo, name, repo_type=repo_type, revision=commit.sha, **CLIENT) for name in names
    ]
    folder = Path(paths[0]).parents[names[0].count("/")]
    if revision != commit.sha:
        _move_ref(folder.parents[1] / "refs" / (revision or "main"), commit.sha)
    return folder


def _move_ref(ref: Path, sha: str) -> None:
    with contextlib.suppress(OSError):  # a read-only cache still serves its files
        if ref.is_file() and ref.read_text() == sha:
            return
        ref.parent.mkdir(parents=True, exist_ok=True)
        # In one step, since another process may be reading it.
        temporary = ref.with_name(f".{os.urandom(6).hex()}.tmp")
        temporary.write_text(sha)
        os.replace(temporary, ref)
