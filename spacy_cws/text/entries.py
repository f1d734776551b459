"""The entries of a dictionary, and the form in which a model saves them."""

import json
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spacy_cws.errors import InputError

PATTERN_PREFIX = "re:"
MAX_ENTRY_LENGTH = 500
Categories = dict[str, tuple[str, ...]]  # of each word that is to be counted, in the order of its list

_LINE_BREAK_OR_TAB = re.compile(r"[\t\n\r]")
_BAR = re.compile(r"(?<!\\)\|")


class Entries(NamedTuple):
    """`words` maps an entry's text to the offsets at which it is cut, which for a plain word are none.

    `counts` has those entries that came with a count, and `tags` those that came with a tag. In `tags`, a
    pattern has its prefix.
    """

    words: dict[str, tuple[int, ...]]
    patterns: tuple[str, ...]
    counts: dict[str, int]
    tags: dict[str, str] = {}

    def overridden_by(self, later: "Entries") -> "Entries":
        """All the entries of both. Where they differ, `later` holds. A tag stays until replaced."""
        counts = {word: count for word, count in self.counts.items() if word not in later.words}
        patterns = tuple(dict.fromkeys(self.patterns + later.patterns))
        return Entries(self.words | later.words, patterns, counts | later.counts, self.tags | later.tags)

    def tag_lines(self) -> Iterator[str]:
        """In the form that `read_saved_tags` reads: an entry and its tag, as JSON."""
        return (json.dumps(pair, ensure_ascii=False) for pair in self.tags.items())

    def lines(self) -> Iterator[str]:
        """In the form that `read_saved_entries` reads.

        A line is the entry as a user would write it, a tab, and its count if it has one.
        The rare entry that cannot be written so is a tab and then JSON.
        """
        for text, offsets in self.words.items():
            count = self.counts.get(text)
            if (entry := text if text.isalnum() and not offsets else _written(text, offsets)) is None:
                yield "\t" + json.dumps({"word": text, "cuts": offsets, "count": count})
            else:
                yield f"{entry}\t{'' if count is None else count}"
        for pattern in self.patterns:
            if _LINE_BREAK_OR_TAB.search(pattern):
                yield "\t" + json.dumps({"pattern": pattern})
            else:
                yield f"{PATTERN_PREFIX}{pattern}\t"


def _written(text: str, offsets: tuple[int, ...]) -> str | None:
    """None if it would not read back the same."""
    pieces = (text[a:b] for a, b in zip((0, *offsets), (*offsets, len(text)), strict=True))
    entry = "|".join(map(escaped, pieces))
    if not entry or entry.startswith(PATTERN_PREFIX) or _LINE_BREAK_OR_TAB.search(entry):
        return None
    try:
        return entry if forced_cuts(entry) == (text, offsets) else None
    except ValueError:
        return None


def escaped(word: str) -> str:
    return word.replace("|", "\\|")


def forced_cuts(entry: str) -> tuple[str, tuple[int, ...]]:
    if "|" not in entry or not entry.strip("|"):
        return entry, ()
    pieces = [piece.replace("\\|", "|") for piece in _BAR.split(entry)]
    if not all(pieces):
        raise ValueError("a | needs text on both sides. Write \\| for the character itself")
    offsets, start = set(), 0
    for piece in pieces:  # whitespace beside a cut belongs to no word
        offsets |= {start, start + len(piece) - len(piece.lstrip()), start + len(piece.rstrip())}
        start += len(piece)
    return "".join(pieces), tuple(sorted(offsets - {0, start}))


def checked_pattern(pattern: str) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"the pattern is not a regular expression: {error}") from None
    if not pattern:
        raise ValueError("the pattern is empty")
    return pattern


def read_saved_entries(lines: Iterable[str]) -> Entries:
    """What `Entries.lines` wrote, with no guessing at comments, headers or the like."""
    words: dict[str, tuple[int, ...]] = {}
    patterns, counts = [], {}
    for line in lines:
        entry, _, rest = line.partition("\t")
        if entry.startswith(PATTERN_PREFIX):
            patterns.append(checked_pattern(entry.removeprefix(PATTERN_PREFIX)))
            continue
        if entry:
            (text, offsets), count = forced_cuts(entry), int(rest) if rest else None
        elif "pattern" in (record := json.loads(rest)):
            patterns.append(checked_pattern(record["pattern"]))
            continue
        else:
            text, offsets, count = record["word"], tuple(record["cuts"]), record["count"]
        # The kernels trust these bounds.
        if (
            not 0 < len(text) <= MAX_ENTRY_LENGTH
            or offsets
            and not 0 < min(offsets) <= max(offsets) < len(text)
        ):
            raise InputError(f"The saved dictionary has an impossible entry: {line!r:.60}")
        words[text] = offsets
        if count is not None:
            counts[text] = int(count)
    return Entries(words, tuple(patterns), counts)


def read_saved_tags(lines: Iterable[str]) -> dict[str, str]:
    tags = dict(json.loads(f"[{','.join(lines)}]"))
    if not all(isinstance(part, str) and part for pair in tags.items() for part in pair):
        raise InputError("The saved dictionary has a tag or an entry that is not text")
    return tags
