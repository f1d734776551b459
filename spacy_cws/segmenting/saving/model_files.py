"""What a segmenter puts into the container."""

import dataclasses
import functools
from collections.abc import Iterator

import safetensors
import safetensors.numpy

from spacy_cws.errors import ModelError
from spacy_cws.segmenting.constraints.rules import LATER_RULES, Rules
from spacy_cws.segmenting.constraints.soft_dictionary import SoftDictionary, Strength
from spacy_cws.segmenting.constraints.user_dictionary import UserDictionary
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.models.dual import parts_of
from spacy_cws.segmenting.saving.tensors import TextReaders, put_together, take_apart
from spacy_cws.settings import build
from spacy_cws.storage import container
from spacy_cws.storage.file_names import (
    CERTAIN_ENTRIES,
    DICTIONARY_TAGS,
    FAMILIAR_ENTRIES,
    LEXICONS,
    RECIPE,
    SEGMENTER_FILES,
    SOFT_DICTIONARY,
    USER_DICTIONARY,
    WEIGHTS,
)
from spacy_cws.text.entries import Entries, read_saved_entries, read_saved_tags
from spacy_cws.text.list_folds import list_fold, model_fold

# The rest of an embedded model's lexicon, which the embedded models share. The path is from the manifest's
# folder.
SHARED_WORDS = "../../word_lists.tsv.gz"
_MATCHES_AS_COUNTS = "soft_dict_matches_as_counts"  # else it matches by the model's own folds


def _dictionary_files(name: str, entries: Entries) -> container.Files:
    files = {name: container.line_file(entries.lines())}
    return (
        files | {DICTIONARY_TAGS[name]: container.line_file(entries.tag_lines())} if entries.tags else files
    )


def _dictionary_entries(files: container.Files, name: str) -> Entries:
    tags = read_saved_tags(container.lines_in(files.get(DICTIONARY_TAGS.get(name, ""), b"")))
    return read_saved_entries(container.lines_in(files[name]))._replace(tags=tags)


def write_files(engine: WordEngine, lexicon_files: dict[str, bytes] | None = None) -> dict[str, bytes]:
    """`lexicon_files` stand in for the plain lexicon, as an embedded model's two files do."""
    description, arrays, lexicons = take_apart(engine.model)
    files = {WEIGHTS: safetensors.numpy.save(arrays), RECIPE: engine.recipe.encode("utf-8", "replace")}
    files |= lexicon_files or {f"{name}.tsv": text for name, text in lexicons.items()}
    if engine.dictionary:
        files |= _dictionary_files(USER_DICTIONARY, engine.dictionary.entries)
    if engine.soft_dictionary:
        files |= _dictionary_files(SOFT_DICTIONARY, engine.soft_dictionary.entries)
        files |= _dictionary_files(
            FAMILIAR_ENTRIES, Entries(dict.fromkeys(engine.soft_dictionary.familiar, ()), (), {})
        )
        if certain := engine.soft_dictionary.certain:
            files |= _dictionary_files(CERTAIN_ENTRIES, Entries(dict.fromkeys(certain, ()), (), {}))
        description["soft_dict"] = dataclasses.asdict(engine.soft_dictionary.strength)
        description[_MATCHES_AS_COUNTS] = engine.soft_dictionary.list_fold is list_fold()
    return container.with_manifest(
        files, description, meta=engine.meta, rules=dataclasses.asdict(engine.rules)
    )


def _lexicon_text(files: dict[str, bytes]) -> Iterator[bytes]:
    """From a lexicon's files, in their order."""
    for name, data in files.items():
        yield from container.gunzipped(data, "its lexicon") if name.endswith(".gz") else [data]


def _lexicon_readers(files: dict[str, bytes]) -> TextReaders:
    readers: TextReaders = {}
    for lexicon in LEXICONS:
        own = [name for name in (f"{lexicon}.tsv.gz", f"{lexicon}.tsv") if name in files][:1]
        if own:
            names = own + [SHARED_WORDS] * (lexicon == "lexicon" and SHARED_WORDS in files)
            readers[lexicon] = functools.partial(_lexicon_text, {name: files[name] for name in names})
    return readers


def read_files(read: container.Reader, name: str, is_embedded: bool = False) -> WordEngine:
    """`name` is for messages.

    A lexicon is checked by building its tables. For an embedded model that waits until they are needed.
    """
    manifest = container.read_manifest(read, name)
    if manifest["kind"] != container.SEGMENTER:
        raise ModelError(f"The model {name} is no segmenter. Open it with load_tagger or load_ner")
    with container.checking(name):
        files = container.checked_files(read, manifest, (*SEGMENTER_FILES, SHARED_WORDS))
        arrays = safetensors.numpy.load(files.pop(WEIGHTS))
        model = put_together(manifest["model"], arrays, _lexicon_readers(files))
        for part in () if is_embedded else filter(None, parts_of(model)):
            _ = part.merged or part.lexicon.table
        user = soft = None
        if files.get(USER_DICTIONARY):
            user = UserDictionary(_dictionary_entries(files, USER_DICTIONARY))
        if files.get(SOFT_DICTIONARY):
            strength = build(Strength, manifest["model"]["soft_dict"], "soft_dict")
            entries, familiar = (
                _dictionary_entries(files, name) for name in (SOFT_DICTIONARY, FAMILIAR_ENTRIES)
            )
            is_as_counts = manifest["model"].get(_MATCHES_AS_COUNTS, False)
            fold = list_fold() if is_as_counts else model_fold(model.lexicon.alphabet.folds)
            certain = _dictionary_entries(files, CERTAIN_ENTRIES).words if CERTAIN_ENTRIES in files else {}
            soft = SoftDictionary(entries, fold, strength, familiar.words, certain)
        return WordEngine(
            model=model,
            rules=build(Rules, dict.fromkeys(LATER_RULES, False) | manifest["rules"], "rules"),
            meta=container.checked_meta(manifest["meta"]),
            recipe=files[RECIPE].decode("utf-8"),
            dictionary=user,
            soft_dictionary=soft,
        )


def to_bytes(engine: WordEngine) -> bytes:
    return container.packed(write_files(engine))


def from_bytes(data: bytes) -> WordEngine:
    return read_files(container.bytes_reader(data), container.IN_BYTES)
