"""Reading the entries of a dictionary from a user's word list."""

import warnings
from collections.abc import Iterator
from typing import Any

from spacy_cws.corpora.word_lists.lines import Fields
from spacy_cws.corpora.word_lists.reading import placed_entries
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.text.entries import (
    MAX_ENTRY_LENGTH,
    PATTERN_PREFIX,
    Entries,
    checked_pattern,
    forced_cuts,
)


def read_word_list(source: Any, encoding: str | None = None) -> Iterator[Fields]:
    """(word, count or None, tag) from any form of dictionary. Bars and `re:` mean nothing here."""
    return ((word, count, tag) for _, _, word, count, tag in placed_entries(source, encoding) if word)


def read_entries(source: Any, encoding: str | None = None) -> Entries:
    """From a path, an open file or a Python collection, in any of the forms of docs/files.md."""
    words: dict[str, tuple[int, ...]] = {}
    patterns: dict[str, None] = {}
    counts: dict[str, int] = {}
    tags: dict[str, str] = {}
    for name, number, entry, count, tag in placed_entries(source, encoding):
        if entry.isalpha() and len(entry) <= MAX_ENTRY_LENGTH and entry not in words:  # nearly every entry
            words[entry] = ()
            if count is not None:
                counts[entry] = count
            if tag:
                tags[entry] = tag
            continue
        try:
            if "\n" in entry or "\r" in entry:
                raise ValueError("an entry cannot hold a line break")
            if entry.startswith(PATTERN_PREFIX):
                patterns[checked_pattern(entry.removeprefix(PATTERN_PREFIX))] = None
                if tag:
                    tags[entry] = tag
            elif entry:
                text, offsets = forced_cuts(entry)
                if len(text) > MAX_ENTRY_LENGTH:
                    raise ValueError(
                        f"an entry has at most {MAX_ENTRY_LENGTH} characters. Is this running text?"
                    )
                if count is not None:
                    counts[text] = count
                if tag and not offsets:
                    tags[text] = tag
                earlier = words.setdefault(text, offsets)
                if earlier != offsets:
                    if earlier and offsets:
                        raise ValueError(f"an earlier line cuts {text} in another way")
                    words[text] = earlier or offsets
                    message = f"{name}, line {number}: {text} is listed both whole and cut. The cut holds."
                    warnings.warn(message, CWSWarning, stacklevel=2)
        except ValueError as error:
            raise InputError(f"{name}, line {number}: {error}") from None
    return Entries(words, tuple(patterns), counts, tags)
