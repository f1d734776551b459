"""Reading and writing a segmenter's folder."""

import configparser
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spacy_cws.errors import ModelError
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.saving.model_files import SHARED_WORDS, read_files, write_files
from spacy_cws.storage.container import MANIFEST, SEGMENTER, folder_reader
from spacy_cws.storage.directory import TOKENIZER, folder_of, replace_files
from spacy_cws.storage.file_names import SEGMENTER_FILES


def read_folder(folder: Path, name: str | None = None, is_embedded: bool = False) -> WordEngine:
    """From the folder that holds the manifest."""
    return read_files(folder_reader(folder), name or str(folder), is_embedded)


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


def read_directory(directory: Path) -> WordEngine:
    """From a pipeline directory, whose tokenizer or else one of whose components is a model."""
    if (directory / TOKENIZER / MANIFEST).exists():
        engine = read_folder(directory / TOKENIZER, str(directory))
        return engine.with_rules(_configured_rules(directory / "config.cfg"))
    if folder := folder_of(directory, SEGMENTER):
        return read_folder(folder, str(directory))
    raise ModelError(f"{directory} is not a spacy-cws model: it has no {TOKENIZER}/{MANIFEST}")


def write_folder(engine: WordEngine, folder: Path, lexicon_files: dict[str, bytes] | None = None) -> None:
    """Of `lexicon_files`, the shared one is the caller's to write."""
    files = write_files(engine, lexicon_files)
    files.pop(SHARED_WORDS, None)
    replace_files(folder, files, SEGMENTER_FILES)
