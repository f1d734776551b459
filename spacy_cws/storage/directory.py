"""Finding a model on disk, and writing a directory so that it is never left half done."""

import configparser
import contextlib
import dataclasses
import json
import os
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from spacy_cws.constraints.rules import Rules
from spacy_cws.errors import InputError, InputTypeError, ModelError
from spacy_cws.models.contents import Contents
from spacy_cws.settings import build
from spacy_cws.storage.model_files import FILE_NAMES, MANIFEST, SHARED_WORDS, read_files, write_files

TOKENIZER = "tokenizer"


def read_folder(folder: Path, name: str | None = None, is_embedded: bool = False) -> Contents:
    """From the folder that holds the manifest."""

    def read(file_name: str) -> bytes | None:
        try:
            return (folder / file_name).read_bytes() if (folder / file_name).is_file() else None
        except OSError as error:
            raise ModelError(f"Cannot read {folder / file_name}: {error.strerror}") from None

    return read_files(read, name or str(folder), is_embedded)


def with_rules(contents: Contents, changes: Mapping[str, Any]) -> Contents:
    rules = build(Rules, dataclasses.asdict(contents.rules) | dict(changes), "rules")
    return contents if rules == contents.rules else dataclasses.replace(contents, rules=rules)


def _configured_rules(path: Path) -> dict[str, Any]:
    """[nlp.tokenizer.rules], read without spaCy, so that both ways of loading agree."""
    config = configparser.ConfigParser(interpolation=None)
    try:
        config.read(path, "utf-8-sig")
        rules = json.loads(config.get("nlp.tokenizer", "rules", fallback="null")) or {}
        section: Mapping[str, str] = dict(config).get("nlp.tokenizer.rules", {})
        return {**rules, **{rule: json.loads(value.lower()) for rule, value in section.items()}}
    except (configparser.Error, ValueError, TypeError):
        raise ModelError(f"{path} is damaged, or one of its rules is neither true nor false") from None


def read_directory(directory: Path) -> Contents:
    """From a pipeline directory, whose tokenizer or else one of whose components is a model."""
    if (directory / TOKENIZER / MANIFEST).exists():
        contents = read_folder(directory / TOKENIZER, str(directory))
        return with_rules(contents, _configured_rules(directory / "config.cfg"))
    for folder in [directory / TOKENIZER, directory, *sorted(directory.glob("*/"))]:
        if any(os.path.exists(folder / name) for name in (MANIFEST, *FILE_NAMES[:1])):
            return read_folder(folder, str(directory))
    raise ModelError(f"{directory} is not a spacy-cws model: it has no {TOKENIZER}/{MANIFEST}")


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


def write_folder(contents: Contents, folder: Path, lexicon_files: dict[str, bytes] | None = None) -> None:
    """Of `lexicon_files`, the shared one is the caller's to write."""
    files = write_files(contents, lexicon_files)
    files.pop(SHARED_WORDS, None)
    if folder.is_file():  # where spaCy's own tokenizer was saved
        folder.unlink()
    with staged(folder) as stage:
        for name, data in files.items():
            (stage / name).write_bytes(data)
    for name in set(FILE_NAMES) - set(files):
        (folder / name).unlink(missing_ok=True)


def check_output(directory: Any) -> Path:
    """Refuse a place where a model cannot be saved, or where saving it would spoil something else."""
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
        try:
            components = json.loads((path / "meta.json").read_bytes()).get("components")
        except (OSError, ValueError, AttributeError):
            components = None
        if components or not (path / TOKENIZER / MANIFEST).is_file():
            raise InputError(
                f"{path} holds another pipeline, or files of the same names, that saving would spoil. "
                "Choose a new directory"
            )
    return path
