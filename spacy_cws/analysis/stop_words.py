"""The words that a count leaves out."""

import functools
import itertools
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from spacy_cws.errors import InputTypeError
from spacy_cws.files.binary_kinds import is_parquet, is_workbook
from spacy_cws.files.limits import read_bounded_lines
from spacy_cws.files.own_results import is_result
from spacy_cws.files.reading import can_read_again, read_any_chunks
from spacy_cws.files.source_kinds import is_file
from spacy_cws.text.folding import folded

_FUNCTION_WORDS_FILE = Path(__file__).parents[1] / "data" / "function_words.txt"
_WHAT = "a list of stop words"
_MOST_COLUMNS = 8  # a longer line is a list of words, though "word" be among them
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")


@functools.cache
def function_words() -> frozenset[str]:
    return frozenset(_FUNCTION_WORDS_FILE.read_text("utf-8").partition("\n")[2].split())


def is_punctuation(word: str) -> bool:
    """Signs and emoji count as such."""
    return not (word.isalnum() or _LETTER_OR_DIGIT.search(word))


def read_stop_words(source: Any, encoding: str | None = None) -> frozenset[str]:
    """The folded words of "default" (the function words), "none" or None, a file, or a list of words."""
    if source is None or isinstance(source, str) and source in ("default", "none"):
        return function_words() if source == "default" else frozenset()
    if is_file(source):
        source = (
            _words_of_table(source, encoding)
            if _is_table(source, encoding)
            else _listed_words(source, encoding)
        )
    if isinstance(source, bytes) or not isinstance(source, Iterable):
        raise InputTypeError(f"stop_words is a path, a list of words or None, not {type(source).__name__}")
    words = list(source)
    for word in words:
        if not isinstance(word, str):
            raise InputTypeError(f"A stop word must be a str, not {type(word).__name__}")
    return frozenset(folded(word.strip()) for word in words)


def _is_table(source: Any, encoding: str | None) -> bool:
    """A workbook, a Parquet file or text with a header, whose other columns are no stop words."""
    from spacy_cws.corpora.word_lists.columns import names_words

    if not can_read_again(source):
        return False
    head = next(read_any_chunks(source), b"")
    if is_workbook(head) or is_parquet(head) or is_result(head):
        return True
    lines = list(itertools.islice(read_bounded_lines(source, encoding, _WHAT), 2))
    names = [name.strip('" ') for name in re.split("[,;\t]", lines[0])] if len(lines) > 1 else []
    return 1 < len(names) <= _MOST_COLUMNS and any(names_words(name) and len(name) > 1 for name in names)


def _words_of_table(source: Any, encoding: str | None) -> Iterable[str]:
    from spacy_cws.corpora.word_lists.reading import placed_entries

    return (entry for _, _, entry, _, _ in placed_entries(source, encoding))


def _listed_words(source: Any, encoding: str | None) -> Iterable[str]:
    """A stop list is full of signs, so it is not read as a dictionary, where | and # have meanings."""
    for line in read_bounded_lines(source, encoding, _WHAT):
        if not re.match(r"#\s+\S", line):
            yield line
            yield from re.split(r"""[\s,，、;；"'\u200b]+""", line)
