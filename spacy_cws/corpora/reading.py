"""Segmented corpora from files, folders, Python objects and the Hub."""

import itertools
import os
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spacy_cws.corpora import datasets as corpus_datasets
from spacy_cws.corpora import formats as corpus_formats
from spacy_cws.corpora.formats import FORMATS
from spacy_cws.corpora.records import Numbered, doc_sentences, is_doc, record_words, sentence_text
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files.limits import read_bounded_chunks
from spacy_cws.files.reading import Source, decode_line_blocks, source_name

__all__ = ["corpus_name", "read_corpus", "read_numbered", "read_words", "require_segmented", "sentence_text"]

_NOT_CORPUS = re.compile(
    r"(?i)(?:readme|licen[cs]e|changelog|contributing)\b.*|.*\.(?:md|log|xml|ya?ml|cfg|py)"
)
_HAN = re.compile("[\u3400-\u9fff\U00020000-\U0003ffff]")
_CLAUSE_END = re.compile("[，。！？；]")
_COUNT_AND_TAG = re.compile(r"(?: [0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?){0,2}(?: [A-Za-z]{1,5})?")
_SPLITS = {"train", "dev", "valid", "validation", "test"}


@dataclass(frozen=True)
class _Options:
    encoding: str | None
    split: str | None
    column: str | None
    format: str | None
    usual_split: str
    is_word_list: bool = False


def read_corpus(
    source: Any,
    *,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    format: str | None = None,
) -> list[list[str]]:
    """The sentences of a corpus, each a non-empty list of non-empty words. See docs/files.md."""
    return read_numbered(source, encoding=encoding, split=split, column=column, format=format)[0]


def read_numbered(
    source: Any,
    *,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    format: str | None = None,
    usual_split: str = "train",
) -> tuple[list[list[str]], list[int]]:
    """The sentences, and for each the line (or row) of its own file on which it starts."""
    if format is not None and format not in FORMATS:
        raise InputError(f"Unknown corpus format {format!r}. Choose among: {', '.join(FORMATS)}.")
    return _collect(source, _Options(encoding, split, column, format, usual_split))


def _collect(source: Any, options: _Options) -> tuple[list[list[str]], list[int]]:
    sentences, numbers = [], []
    for number, words in _read(source, options):
        if words:
            sentences.append(words)
            numbers.append(number)
    if not sentences:
        raise InputError(f"{corpus_name(source)} is empty: it holds no sentences.")
    return sentences, numbers


def corpus_name(source: Any) -> str:
    """What to call a corpus in a message."""
    if _is_file(source):
        return source_name(source)
    if isinstance(source, list | tuple) and 0 < len(source) <= 3 and all(map(_is_file, source)):
        return ", ".join(map(source_name, source))
    return "the data set" if corpus_datasets.is_dataset(source) else "the corpus"


def read_words(source: Any, encoding: str | None = None) -> set[str]:
    """The distinct words of a word list, with or without counts and tags, or of any corpus."""
    if isinstance(source, set | frozenset):
        return set(source)
    sentences, _ = _collect(source, _Options(encoding, None, None, None, "train", is_word_list=True))
    if sum(map(_is_entry, sentences)) >= 0.9 * len(sentences):
        sentences = [fields[:1] if _is_entry(fields) else fields for fields in sentences]
    return set(itertools.chain.from_iterable(sentences))


def _is_entry(fields: list[str]) -> bool:
    return (
        len(fields) == 1 or len(fields) <= 4 and bool(_COUNT_AND_TAG.fullmatch(" ".join(["", *fields[1:]])))
    )


def require_segmented(sentences: Sequence[Sequence[str]], name: str) -> None:
    """Refuse raw text, and text cut into single characters, which a model would learn without complaint."""
    sample = sentences[:: max(1, len(sentences) // 2000)]
    sized = [(len(_HAN.findall(word)), word, len(words)) for words in sample for word in words]
    total = sum(size for size, _, _ in sized)
    # A few long names can fill a tiny corpus, but not a larger one.
    too_long = 8 if total >= 200 else 16
    unsegmented = [
        (size, word)
        for size, word, neighbours in sized
        if size >= too_long or size >= 5 and neighbours == 1 or size >= 2 and _CLAUSE_END.search(word)
    ]
    advice = "Put spaces between the words, or use one of the tagged formats."
    if sum(size for size, _ in unsegmented) > total / 2:
        example = max(unsegmented)[1][:20]
        raise InputError(f"{name} is not segmented: {example!r} stands as one word. {advice}")
    if len(sentences) >= 20 and all(len(words) == 1 for words in sentences):
        raise InputError(f"{name} is not segmented: no line has more than one word. {advice}")
    if total >= 200 and all(len(word) == 1 for words in sentences for word in words if not word.isascii()):
        raise InputError(f"{name} is not segmented into words: every character stands alone. {advice}")


def _is_file(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) or hasattr(source, "read")


def _read(source: Any, options: _Options) -> Numbered:
    choice = options.split, options.column, options.usual_split
    if isinstance(source, str) and source.startswith("hf://"):

        def read_file(file: os.PathLike[str], column: str | None) -> Iterator[tuple[int, list[str]]]:
            sentences, numbers = read_numbered(file, encoding=options.encoding, column=column)
            return zip(numbers, sentences, strict=True)

        return corpus_datasets.read_hub_dataset(source, *choice, read_file)
    if isinstance(source, str | os.PathLike) and source != "-" and os.path.isdir(source):
        if any(Path(source, marker).is_file() for marker in ("dataset_dict.json", "dataset_info.json")):
            return corpus_datasets.read_saved_dataset(os.fspath(source), *choice)
        return _read_items(_files_in(Path(source), options.split, options.usual_split), options)
    if _is_file(source):
        return _read_file(source, options)
    if corpus_datasets.is_dataset(source):
        return corpus_datasets.read_dataset(source, corpus_name(source), *choice)
    if is_doc(source):
        return _read_items([source], options)
    if isinstance(source, bytes | Mapping) or not isinstance(source, Iterable):
        raise InputTypeError(
            f"Expected a corpus (paths, lists of words, Docs or a Dataset), not {type(source).__name__}."
        )
    return _read_items(source, options)


def _read_items(items: Iterable[Any], options: _Options) -> Numbered:
    for number, item in enumerate(items, 1):
        is_sentence = isinstance(item, str) and _HAN.search(item) and not re.search(r"[./\\]", item)
        if is_sentence and not os.path.exists(item):
            raise InputError(f"{item:.60}: no such file. Strings are paths; a sentence is a list of words.")
        if _is_file(item) or corpus_datasets.is_dataset(item):
            yield from _read(item, options)
        elif is_doc(item):
            yield from ((number, words) for words in doc_sentences(item))
        else:
            yield number, record_words(item, options.column, f"the corpus, sentence {number}")


def _files_in(folder: Path, split: str | None, usual_split: str) -> list[Path]:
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


def _read_file(source: Source, options: _Options) -> Numbered:
    name = source_name(source)
    rest = read_bounded_chunks(source, "a corpus file")
    head = next(rest, b"")
    chunks = itertools.chain([head], rest)
    if options.format == "spacy" or options.format is None and _is_docbin(head):
        return _read_items(_docs(b"".join(chunks), name), options)
    lines = list(itertools.chain.from_iterable(decode_line_blocks(chunks, name, options.encoding)))
    sentences = corpus_formats.parse(lines, name, options.format, options.column)
    return sentences if options.is_word_list else _with_text(sentences, name)


def _with_text(sentences: Numbered, name: str) -> Numbered:
    """Refuse a file of ids or numbers alone, on which any segmenter would score full marks."""
    held = []
    for number, words in sentences:
        if words:
            held.append((number, words))
        may_be_a_header = len(held) == len(words) == 1
        if not may_be_a_header and any(
            char.isalpha() and not char.isascii() for word in words for char in word
        ):
            break
    else:
        words = [word for _, sentence in held for word in sentence]
        with_digits = sum(any(map(str.isdigit, word)) for word in words)
        is_ascii_column = len(words) == len(held) > 1 and words[0].isascii()
        if words and words[-1].isascii() and (is_ascii_column or with_digits >= len(words) / 2):
            raise InputError(
                f"{name} holds no Chinese text, only ids, numbers or the like, such as {words[-1]!r:.40}. "
                "If it is a table, its column of text is missing, or --column must name it."
            )
    yield from held
    yield from sentences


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
