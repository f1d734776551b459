"""Finding a model on disk, and writing a directory so that it is never left half done."""

import contextlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.storage.container import MANIFEST, NER, SEGMENTER, TAGGER, Files
from spacy_cws.storage.file_names import CHAIN_WEIGHTS, WEIGHTS

TOKENIZER = "tokenizer"


def component_name(kind: str) -> str:
    """That of a tagger's or an entity model's spaCy component, and of its folder in a saved pipeline."""
    return f"cws_{kind}"


# In the order of a pipeline: entities may split tokens, whose parts are then tagged.
LABELLER_COMPONENTS = (component_name(NER), component_name(TAGGER))


def pipeline_meta(directory: Path) -> dict[str, Any]:
    """What the directory's meta.json says, or nothing if that is missing or damaged."""
    try:
        meta = json.loads((directory / "meta.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return meta if isinstance(meta, dict) else {}


def _kind_in(folder: Path) -> str | None:
    """That of the model in a folder. One that is too damaged to tell is "unknown"."""
    if not any(os.path.exists(folder / name) for name in (MANIFEST, WEIGHTS, CHAIN_WEIGHTS)):
        return None
    try:
        return str(json.loads((folder / MANIFEST).read_bytes()).get("kind", SEGMENTER))
    except (OSError, ValueError, AttributeError, RecursionError):
        return "unknown"


def folder_of(directory: Path, kind: str) -> Path | None:
    """The first folder of a pipeline directory with a model of this kind, or failing that a damaged one."""
    kinds = {f: _kind_in(f) for f in [directory / TOKENIZER, directory, *sorted(directory.glob("*/"))]}
    return next((f for wanted in (kind, "unknown") for f in kinds if kinds[f] == wanted), None)


@contextlib.contextmanager
def staged(directory: Path) -> Iterator[Path]:
    """An empty directory. On success it becomes `directory`, or its entries replace their namesakes there."""
    target = Path(os.path.realpath(directory))
    stage = (target if target.is_dir() else target.parent) / f".spacy-cws-{os.urandom(6).hex()}.tmp"
    try:
        (stage / "new").mkdir(parents=True)
        yield stage / "new"
        if target.is_dir():
            _swap_entries(stage / "new", target, stage / "old")
        else:
            os.rename(stage / "new", target)
    except OSError as error:
        raise InputError(f"Cannot write {directory}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _swap_entries(new: Path, target: Path, old: Path) -> None:
    old.mkdir()
    done: list[tuple[Path, Path]] = []
    try:
        for name in os.listdir(new):
            for source, destination in ((target / name, old / name), (new / name, target / name)):
                if os.path.lexists(source):
                    os.rename(source, destination)
                    done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            os.rename(destination, source)
        raise


def replace_files(folder: Path, files: Files, all_names: Iterable[str]) -> None:
    """Write a model's files. Of `all_names` that such a model may have, remove those that this one lacks."""
    if folder.is_file():  # where spaCy's own tokenizer was saved
        folder.unlink()
    with staged(folder) as stage:
        for name, data in files.items():
            (stage / name).write_bytes(data)
    for name in set(all_names) - set(files):
        (folder / name).unlink(missing_ok=True)


def check_output(directory: Any) -> Path:
    """Refuse a place where a model cannot be saved, or where saving it would spoil another pipeline."""
    if not isinstance(directory, str | os.PathLike) or not os.fspath(directory):
        raise InputTypeError(f"A model is saved to a directory, not to {directory!r:.40}")
    path = Path(directory).expanduser()
    nearest = next(place for place in (path, *path.absolute().parents) if os.path.exists(place))
    if not nearest.is_dir():
        raise InputError(f"Cannot save a model to {path}: {nearest} is a file")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"Cannot save a model to {path}: {nearest} is read-only")
    if path.is_dir() and any(
        os.path.lexists(path / name) for name in (TOKENIZER, "config.cfg", "meta.json", "vocab")
    ):
        has_other_components = any(
            name not in LABELLER_COMPONENTS for name in pipeline_meta(path).get("components") or ()
        )
        if has_other_components or not (path / TOKENIZER / MANIFEST).is_file():
            raise InputError(
                f"{path} holds another pipeline, or files of the same names, that saving would spoil. "
                "Choose a new directory"
            )
    return path
