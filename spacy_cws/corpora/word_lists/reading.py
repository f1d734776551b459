"""The entries of a word list in any form, each with its place, its count and its tag."""

import io
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import Any

from spacy_cws.corpora.word_lists.columns import count_known_names, names_total, names_words
from spacy_cws.corpora.word_lists.doubts import FILE_NAME, Doubts
from spacy_cws.corpora.word_lists.lines import Fields, hanlp_fields, is_comment, is_protected, read_line
from spacy_cws.corpora.word_lists.objects import item_fields, items_of
from spacy_cws.corpora.word_lists.tables import Numbered, find_layout, read_table, read_workbook
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files import limits
from spacy_cws.files.binary_kinds import is_parquet, refuse_binary
from spacy_cws.files.frames import is_table
from spacy_cws.files.headers import trimmed
from spacy_cws.files.json_values import json_values, starts_as_json
from spacy_cws.files.layout import SAMPLE_LINES
from spacy_cws.files.reading import decode_line_blocks, read_any_chunks, source_name, with_head
from spacy_cws.files.source_kinds import is_file
from spacy_cws.files.tables.opening import holds_workbook

Placed = tuple[str, int, str, int | None, str]  # the list's name, the line, the entry, its count and its tag

_LIST_NAME = "the dictionary"
JSON_FILE = re.compile(r"(?i).*\.(?:jsonl?|ndjson)(?:\.gz)?")
_PATH = re.compile(rf"{FILE_NAME}|.*[/\\].+")


def placed_entries(source: Any, encoding: str | None) -> Iterator[Placed]:
    if is_file(source):
        return _read_file(source, encoding)
    is_collection = isinstance(source, Iterable) or is_table(source)
    if isinstance(source, bytes) or not is_collection:
        raise InputTypeError(f"A dictionary is a path or a list of entries, not {type(source).__name__}")
    if isinstance(source, Sized) and len(source) > limits.MAX_LINES:
        raise _too_many(_LIST_NAME)
    return _read_collection(source, encoding)


def _too_many(name: str) -> InputError:
    return InputError(f"{name} is too large: a dictionary has at most {limits.MAX_LINES:,} lines.")


def _read_collection(source: Any, encoding: str | None) -> Iterator[Placed]:
    doubts, number = Doubts(_LIST_NAME), 0
    items = iter(items_of(source))
    for number, item in enumerate(itertools.islice(items, limits.MAX_LINES), 1):
        if isinstance(item, str) and item.isalpha():
            yield _LIST_NAME, number, item, None, ""
        elif isinstance(item, str) and not (_PATH.fullmatch(item) and os.path.isfile(item)):
            yield _LIST_NAME, number, *_checked_line(item.rstrip("\r\n"), number, doubts, False)
        elif is_file(item):
            yield from _read_file(item, encoding)
        elif fields := item_fields(item, number, doubts):
            yield _LIST_NAME, number, *fields
        else:
            raise InputTypeError(
                f"Entry {number} of the dictionary must be a str or a (word, count) pair, "
                f"not {type(item).__name__}"
            )
    if list(itertools.islice(items, 1)):
        raise _too_many(_LIST_NAME)
    doubts.warn(number)


def _checked_line(line: str, number: int, doubts: Doubts, is_hanlp_file: bool) -> Fields:
    fields = read_line(line, is_hanlp_file)
    if not fields[0].isalnum() and not is_protected(line):
        doubts.check(number, fields[0])
    return fields


def _read_file(source: Any, encoding: str | None) -> Iterator[Placed]:
    name = source_name(source)
    head, chunks = with_head(limits.read_bounded_chunks(source, "a dictionary", read_any_chunks))
    doubts = Doubts(name)
    if holds_workbook(head, name):
        placed = _placed(read_workbook(io.BytesIO(b"".join(chunks)), doubts), doubts)
    elif is_parquet(head):
        placed = _placed(_read_parquet(b"".join(chunks), name), doubts)
    else:
        refuse_binary(head, name)
        placed = _read_text(itertools.chain.from_iterable(decode_line_blocks(chunks, name, encoding)), doubts)
    return _without_totals(placed)


def _read_text(rest: Iterator[str], doubts: Doubts) -> Iterator[Placed]:
    first_lines = list(itertools.islice(rest, SAMPLE_LINES))
    lines = itertools.chain(first_lines, rest)
    start = "\n".join(line[:2000] for line in first_lines if not is_comment(line)).lstrip()
    if starts_as_json(start) or JSON_FILE.fullmatch(doubts.name) and start.startswith(("[", "{")):
        return _placed(_read_json(lines, doubts), doubts)
    if layout := find_layout(first_lines, doubts.name):
        return _placed(read_table(lines, layout, doubts), doubts)
    return _read_lines(lines, first_lines, doubts)


def _read_parquet(data: bytes, name: str) -> Numbered:
    from spacy_cws.files.tables.parquet import open_parquet, reading_parquet

    with reading_parquet(name):
        file = open_parquet(io.BytesIO(data))
        if file.metadata.num_rows > limits.MAX_LINES:
            raise _too_many(name)
        return enumerate(items_of(file.read()), 1)


def _placed(numbered: Numbered, doubts: Doubts) -> Iterator[Placed]:
    entries = 0
    for number, fields in numbered:
        entries += bool(fields[0])
        doubts.check(number, fields[0])
        yield doubts.name, number, *fields
    doubts.warn(entries, in_lines=False)


def _without_totals(placed: Iterator[Placed]) -> Iterator[Placed]:
    """A row such as "Total" or 合计 is no entry if its count is the sum of those above. Else it is a word."""
    total = at_last_total = n_counts = 0
    for item in placed:
        _, _, entry, count, _ = item
        if count is not None and entry:
            if (count == total or count == total - at_last_total) and n_counts > 1 and names_total(entry):
                at_last_total = total
                continue
            total, n_counts = total + count, n_counts + 1
        yield item


def _read_lines(lines: Iterator[str], first_lines: list[str], doubts: Doubts) -> Iterator[Placed]:
    filled = [(k, line) for k, line in enumerate(first_lines, 1) if line.strip() and not is_comment(line)]
    is_hanlp_file = sum(bool(hanlp_fields(line)) for _, line in filled) > len(filled) / 2
    header_line = filled[0][0] if filled and _is_header(filled[0][1]) else 0
    name, number, empty = doubts.name, 0, 0
    for number, line in itertools.islice(enumerate(lines, 1), header_line, None):
        if line.isalpha():
            yield name, number, line, None, ""
        else:
            entry, count, tag = _checked_line(line, number, doubts, is_hanlp_file)
            empty += not entry
            yield name, number, entry, count, tag
    doubts.warn(number - header_line - empty)


def _is_header(line: str) -> bool:
    """Such as `word freq tag`, with spaces between the names."""
    names = line.split()
    return len(names) > 1 and names_words(names[0]) and count_known_names(names) == len(names)


def _read_json(lines: Iterator[str], doubts: Doubts) -> Numbered:
    """One array or object, or JSON Lines. An entry's number stands for its line."""
    values = [value for _, value in json_values(lines, doubts.name)]
    is_record = isinstance(values[0], Mapping) and any(
        (names_words(key) or key == "name") and isinstance(value, str) and not value.isascii()
        for key, value in values[0].items()
    )
    items = items_of(values[0]) if len(values) == 1 and not is_record else values
    for number, item in enumerate(items, 1):
        if number > limits.MAX_LINES:
            raise _too_many(doubts.name)
        if isinstance(item, str | int | float):
            yield number, (trimmed(str(item)), None, "")
        elif fields := item_fields(item, number, doubts):
            yield number, fields
        elif item is not None:
            raise InputError(f"{doubts.name}, entry {number}: expected a word, found {item!r:.40}.")
