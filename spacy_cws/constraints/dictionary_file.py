"""The lines of a user dictionary or a word list: ours, jieba's and pkuseg's."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from spacy_cws.errors import CWSWarning, InputError, InputTypeError
from spacy_cws.files.reading import read_lines, source_name

MAX_ENTRIES = 20_000_000
MAX_ENTRY_LENGTH = 500
PATTERN_PREFIX = "re:"

_JIEBA_TAGS = frozenset(
    "a ad ag an b c d df dg e eng f g h i j k l m mg mq n ng nr nrfg nrt ns nt nw nx nz o p q r rg "  # noqa: SIM905
    "rr rz s t tg u ud ug uj ul uv uz v vd vg vi vn vq w x xc y z zg PER LOC ORG TIME".split()
)
_BAR = re.compile(r"(?<!\\)\|")


class Entries(NamedTuple):
    """`words` maps an entry's text to the offsets at which it is cut, which for a plain word are none.

    `counts` has those entries that came with a count.
    """

    words: dict[str, tuple[int, ...]]
    patterns: tuple[str, ...]
    counts: dict[str, int]

    def overridden_by(self, later: "Entries") -> "Entries":
        """All the entries of both. Where they differ on a word, `later` holds."""
        counts = {word: count for word, count in self.counts.items() if word not in later.words}
        patterns = tuple(dict.fromkeys(self.patterns + later.patterns))
        return Entries(self.words | later.words, patterns, counts | later.counts)

    def lines(self) -> Iterator[str]:
        """In a form that reads back the same."""
        for text, offsets in self.words.items():
            pieces = (text[a:b] for a, b in zip((0, *offsets), (*offsets, len(text)), strict=True))
            yield "|".join(escaped(piece) for piece in pieces) + f"\t{self.counts.get(text, '')}"
        yield from (f"{PATTERN_PREFIX}{pattern}\t" for pattern in self.patterns)


def escaped(word: str) -> str:
    return word.replace("|", "\\|")


def _is_count(field: str) -> bool:
    return field.isascii() and field.isdigit()


def split_fields(line: str) -> tuple[str, int | None, str]:
    """The entry, its count if it has one, and its tag."""
    entry, tab, rest = line.lstrip().partition("\t")
    if tab:
        fields = rest.split()
        count = fields.pop(0) if fields and _is_count(fields[0]) else ""
        return entry.rstrip(), int(count[:18]) if count else None, fields[0] if fields else ""
    entry, count, tag = entry.rstrip(), "", ""
    fields = entry.rsplit(None, 2)
    if len(fields) > 1 and not entry.startswith(PATTERN_PREFIX):
        last, has_count = fields[-1], len(fields) == 3 and _is_count(fields[1])
        if last in _JIEBA_TAGS or (has_count and last.isascii() and last.isalpha() and last.islower()):
            entry, tag = entry.rsplit(None, 1)
            fields = entry.rsplit(None, 1)
        if len(fields) > 1 and _is_count(fields[-1]):
            entry, count = entry.rsplit(None, 1)
    return entry, int(count[:18]) if count else None, tag


def numbered_lines(source: Any, encoding: str | None = None) -> Iterator[tuple[str, int, str]]:
    """(name, line number, line) from a path, an open file, or a collection of lines and Path objects."""
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        name = source_name(source)
        for number, line in enumerate(read_lines(source, encoding), 1):
            yield name, number, line
        return
    if isinstance(source, bytes) or not isinstance(source, Iterable):
        raise InputTypeError(f"A dictionary is a path or a list of entries, not {type(source).__name__}")
    for number, item in enumerate(source, 1):
        if isinstance(item, os.PathLike):
            yield from numbered_lines(item, encoding)
        elif isinstance(item, str):
            yield "the dictionary", number, item.rstrip("\r\n")
        else:
            raise InputTypeError(f"Entry {number} of the dictionary must be a str, not {type(item).__name__}")


def _forced_cuts(entry: str) -> tuple[str, tuple[int, ...]]:
    if not entry.strip("|"):
        return entry, ()
    pieces = [piece.replace("\\|", "|") for piece in _BAR.split(entry)]
    if not all(pieces):
        raise ValueError("a | needs text on both sides. Write \\| for the character itself")
    offsets, start = set(), 0
    for piece in pieces:  # whitespace beside a cut belongs to no word
        offsets |= {start, start + len(piece) - len(piece.lstrip()), start + len(piece.rstrip())}
        start += len(piece)
    return "".join(pieces), tuple(sorted(offsets - {0, start}))


def _checked_pattern(pattern: str) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"the pattern is not a regular expression: {error}") from None
    if not pattern:
        raise ValueError("the pattern is empty")
    return pattern


def read_entries(source: Any, encoding: str | None = None) -> Entries:
    words: dict[str, tuple[int, ...]] = {}
    patterns: dict[str, None] = {}
    counts: dict[str, int] = {}
    for name, number, line in numbered_lines(source, encoding):
        entry, count = (line, None) if line.isalpha() else split_fields(line)[:2]
        try:
            if "\n" in entry or "\r" in entry:
                raise ValueError("an entry cannot hold a line break")
            if entry.startswith(PATTERN_PREFIX):
                patterns[_checked_pattern(entry.removeprefix(PATTERN_PREFIX))] = None
            elif entry:
                text, offsets = _forced_cuts(entry) if "|" in entry else (entry, ())
                if len(text) > MAX_ENTRY_LENGTH:
                    raise ValueError(
                        f"an entry has at most {MAX_ENTRY_LENGTH} characters. Is this running text?"
                    )
                if count is not None:
                    counts[text] = count
                earlier = words.setdefault(text, offsets)
                if earlier != offsets:
                    if earlier and offsets:
                        raise ValueError(f"an earlier line cuts {text} in another way")
                    words[text] = earlier or offsets
                    message = f"{name}, line {number}: {text} is listed both whole and cut. The cut holds."
                    warnings.warn(message, CWSWarning, stacklevel=2)
            if number > MAX_ENTRIES:
                raise ValueError(f"a dictionary has at most {MAX_ENTRIES:,} lines")
        except ValueError as error:
            raise InputError(f"{name}, line {number}: {error}") from None
    return Entries(words, tuple(patterns), counts)
