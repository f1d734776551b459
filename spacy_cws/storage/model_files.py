"""What a segmenter puts into the container."""

import dataclasses
import functools
from collections.abc import Iterator

import safetensors
import safetensors.numpy

from spacy_cws.constraints.entries import Entries, read_saved_entries, read_saved_tags
from spacy_cws.constraints.rules import LATER_RULES, Rules
from spacy_cws.constraints.soft_dictionary import SoftDictionary, Strength
from spacy_cws.constraints.user_dictionary import UserDictionary
from spacy_cws.errors import ModelError
from spacy_cws.models.contents import Contents
from spacy_cws.models.dual import parts_of
from spacy_cws.settings import build
from spacy_cws.storage import container
from spacy_cws.storage.tensors import TextReaders, put_together, take_apart

_WEIGHTS, _RECIPE, _DICTIONARY = "weights.safetensors", "recipe.cfg", "user_dict.txt"
_SOFT_DICTIONARY, _FAMILIAR = "soft_dict.txt", "soft_dict_familiar.txt"
_TAGS = {_DICTIONARY: "user_dict_tags.jsonl", _SOFT_DICTIONARY: "soft_dict_tags.jsonl"}
# The rest of an embedded model's lexicon, which the embedded models share. The path is from the manifest's
# folder.
SHARED_WORDS = "../../word_lists.tsv.gz"
_LEXICONS = ("lexicon", "word_lexicon")
FILE_NAMES = (
    _WEIGHTS,
    _RECIPE,
    _DICTIONARY,
    _SOFT_DICTIONARY,
    _FAMILIAR,
    *_TAGS.values(),
    *(f"{n}.tsv{ending}" for n in _LEXICONS for ending in ("", ".gz")),
)


def _dictionary_files(name: str, entries: Entries) -> container.Files:
    files = {name: container.line_file(entries.lines())}
    return files | {_TAGS[name]: container.line_file(entries.tag_lines())} if entries.tags else files


def _dictionary_entries(files: container.Files, name: str) -> Entries:
    tags = read_saved_tags(container.lines_in(files.get(_TAGS.get(name, ""), b"")))
    return read_saved_entries(container.lines_in(files[name]))._replace(tags=tags)


def write_files(contents: Contents, lexicon_files: dict[str, bytes] | None = None) -> dict[str, bytes]:
    """`lexicon_files` stand in for the plain lexicon, as an embedded model's two files do."""
    description, arrays, lexicons = take_apart(contents.model)
    files = {_WEIGHTS: safetensors.numpy.save(arrays), _RECIPE: contents.recipe.encode("utf-8", "replace")}
    files |= lexicon_files or {f"{name}.tsv": text for name, text in lexicons.items()}
    if contents.dictionary:
        files |= _dictionary_files(_DICTIONARY, contents.dictionary.entries)
    if contents.soft_dictionary:
        files |= _dictionary_files(_SOFT_DICTIONARY, contents.soft_dictionary.entries)
        files |= _dictionary_files(
            _FAMILIAR, Entries(dict.fromkeys(contents.soft_dictionary.familiar, ()), (), {})
        )
        description["soft_dict"] = dataclasses.asdict(contents.soft_dictionary.strength)
    return container.with_manifest(
        files, description, meta=contents.meta, rules=dataclasses.asdict(contents.rules)
    )


def _lexicon_text(files: dict[str, bytes]) -> Iterator[bytes]:
    """From a lexicon's files, in their order."""
    for name, data in files.items():
        yield from container.gunzipped(data, "its lexicon") if name.endswith(".gz") else [data]


def _lexicon_readers(files: dict[str, bytes]) -> TextReaders:
    readers: TextReaders = {}
    for lexicon in _LEXICONS:
        own = [name for name in (f"{lexicon}.tsv.gz", f"{lexicon}.tsv") if name in files][:1]
        if own:
            names = own + [SHARED_WORDS] * (lexicon == "lexicon" and SHARED_WORDS in files)
            readers[lexicon] = functools.partial(_lexicon_text, {name: files[name] for name in names})
    return readers


def read_files(read: container.Reader, name: str, is_embedded: bool = False) -> Contents:
    """`name` is for messages.

    A lexicon is checked by building its tables. For an embedded model that waits until they are needed.
    """
    manifest = container.read_manifest(read, name)
    if manifest["kind"] != container.SEGMENTER:
        raise ModelError(f"The model {name} is no segmenter. Open it with load_tagger or load_ner")
    with container.checking(name):
        files = container.checked_files(read, manifest, (*FILE_NAMES, SHARED_WORDS))
        arrays = safetensors.numpy.load(files.pop(_WEIGHTS))
        model = put_together(manifest["model"], arrays, _lexicon_readers(files))
        for part in () if is_embedded else filter(None, parts_of(model)):
            _ = part.merged or part.lexicon.table
        user = soft = None
        if files.get(_DICTIONARY):
            user = UserDictionary(_dictionary_entries(files, _DICTIONARY))
        if files.get(_SOFT_DICTIONARY):
            strength = build(Strength, manifest["model"]["soft_dict"], "soft_dict")
            entries, familiar = (_dictionary_entries(files, name) for name in (_SOFT_DICTIONARY, _FAMILIAR))
            soft = SoftDictionary(entries, model.lexicon.alphabet.folds, strength, familiar.words)
        return Contents(
            model=model,
            rules=build(Rules, dict.fromkeys(LATER_RULES, False) | manifest["rules"], "rules"),
            meta=container.checked_meta(manifest["meta"]),
            recipe=files[_RECIPE].decode("utf-8"),
            dictionary=user,
            soft_dictionary=soft,
        )


def to_bytes(contents: Contents) -> bytes:
    return container.packed(write_files(contents))


def from_bytes(data: bytes) -> Contents:
    return read_files(container.bytes_reader(data), container.IN_BYTES)
