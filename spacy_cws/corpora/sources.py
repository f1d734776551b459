"""Opening a corpus, wherever it is kept. It comes in parts: lines, records or Docs."""

import itertools
import os
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from spacy_cws.corpora import containers
from spacy_cws.corpora import datasets as corpus_datasets
from spacy_cws.corpora.parts import Choice, Docs, Lines, Part, Records
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files.limits import read_bounded_chunks
from spacy_cws.files.reading import decode_line_blocks, source_name
from spacy_cws.files.source_kinds import Source, is_file
from spacy_cws.text.han import HAN_CHARACTER

_NOT_CORPUS = re.compile(
    r"(?i)(?:readme|licen[cs]e|changelog|contributing)\b.*|.*\.(?:md|log|xml|ya?ml|cfg|py)"
)
_WORD_AND_TAG = re.compile(r"[^/]+/[A-Za-z]{1,5}")
_SPLITS = {"train", "dev", "valid", "validation", "test"}


def corpus_name(source: Any) -> str:
    """What to call a corpus in a message."""
    if is_file(source):
        return source_name(source)
    if isinstance(source, list | tuple) and 0 < len(source) <= 3 and all(map(is_file, source)):
        return ", ".join(map(source_name, source))
    if containers.is_table(source):
        return "the table"
    return "the data set" if corpus_datasets.is_dataset(source) else "the corpus"


def parts_of(source: Any, choice: Choice) -> Iterator[Part]:
    """A part for each file, data set, or run of Python objects. Use each up before asking for the next."""
    if isinstance(source, str) and source.startswith("hf://"):
        found = corpus_datasets.open_hub_dataset(source, choice)
        yield found if isinstance(found, Records) else _file(found.path, choice._replace(column=found.column))
    elif isinstance(source, str | os.PathLike) and source != "-" and os.path.isdir(source):
        if any(Path(source, marker).is_file() for marker in ("dataset_dict.json", "dataset_info.json")):
            yield corpus_datasets.open_saved_dataset(os.fspath(source), choice)
        else:
            yield from (_file(path, choice) for path in _files_in(Path(source), choice))
    elif is_file(source):
        yield _file(source, choice)
    elif corpus_datasets.is_dataset(source):
        yield corpus_datasets.open_dataset(source, corpus_name(source), choice)
    elif containers.is_table(source):
        yield Records(corpus_name(source), "row", enumerate(containers.rows_of(source), 1), choice.column)
    elif containers.is_docbin(source):
        yield Docs(corpus_name(source), enumerate(containers.docs_of(source), 1))
    elif containers.is_doc(source):
        yield from _items([source], choice)
    elif isinstance(source, bytes | Mapping) or not isinstance(source, Iterable):
        raise InputTypeError(
            f"Expected a corpus (paths, lists of words, Docs or a Dataset), not {type(source).__name__}."
        )
    else:
        yield from _items(source, choice)


def _kind(item: Any) -> str:
    if type(item) is list:  # the usual case, which is worth a shortcut
        return "record"
    if is_file(item) or corpus_datasets.is_dataset(item):
        return "source"
    if containers.is_table(item) or containers.is_docbin(item):
        return "source"
    return "doc" if containers.is_doc(item) else "record"


def _is_like_sentence(text: str) -> bool:
    """The slashes of word/TAG are not those of a path."""
    is_tagged = all(_WORD_AND_TAG.fullmatch(item) for item in text.split())
    return bool(HAN_CHARACTER.search(text)) and (is_tagged or not re.search(r"[./\\]", text))


def _items(items: Iterable[Any], choice: Choice) -> Iterator[Part]:
    for kind, numbered in itertools.groupby(enumerate(items, 1), lambda pair: _kind(pair[1])):
        if kind == "doc":
            yield Docs("the corpus", numbered)
        elif kind == "record":
            yield Records("the corpus", "sentence", numbered, choice.column)
        else:
            for _, item in numbered:
                if isinstance(item, str) and _is_like_sentence(item) and not os.path.exists(item):
                    shape = choice.sentence_shape
                    raise InputError(f"{item:.60}: no such file. Strings are paths; a sentence is {shape}.")
                yield from parts_of(item, choice)


def _files_in(folder: Path, choice: Choice) -> list[Path]:
    split, usual_split = choice.split, choice.usual_split
    labels = {}
    for path in sorted(folder.rglob("*")):
        inner = path.relative_to(folder)
        hidden = any(part.startswith((".", "__")) for part in inner.parts)
        if path.is_file() and not hidden and not _NOT_CORPUS.fullmatch(path.name):
            labels[path] = set(re.split(r"[\W_]+", str(inner).lower().replace("training", "train")))
    found = [
        path for path in labels if split is None or split.lower().replace("training", "train") in labels[path]
    ]
    # Nobody who names a treebank's folder means to train on its test set.
    if split is None and any(usual_split in names for names in labels.values()):
        found = [path for path in found if usual_split in labels[path] or not labels[path] & _SPLITS]
    if not found:
        raise InputError(
            f"{folder} holds no corpus files" + (f" with {split!r} in their names." if split else ".")
        )
    return found


def _file(source: Source, choice: Choice) -> Lines | Docs:
    name = source_name(source)
    rest = read_bounded_chunks(source, "a corpus file")
    head = next(rest, b"")
    chunks = itertools.chain([head], rest)
    if _is_docbin(head):
        return Docs(name, enumerate(_docs(b"".join(chunks), name), 1))
    blocks = decode_line_blocks(chunks, name, choice.encoding)
    return Lines(name, list(itertools.chain.from_iterable(blocks)), choice.column)


def _is_docbin(head: bytes) -> bool:
    """A DocBin is a zlib stream of a msgpack map."""
    try:
        return b"\x80" <= zlib.decompressobj().decompress(head, 1) < b"\x90"
    except zlib.error:
        return False


def _docs(data: bytes, name: str) -> Iterator[Any]:
    from spacy.tokens import DocBin
    from spacy.vocab import Vocab

    try:
        yield from DocBin().from_bytes(data).get_docs(Vocab())
    except (ValueError, KeyError, TypeError, IndexError, AssertionError, zlib.error):
        raise InputError(
            f"{name} is not a complete .spacy file. Write it again with DocBin.to_disk."
        ) from None
