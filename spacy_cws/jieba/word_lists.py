"""Reading jieba's dictionaries. The package's reader does it, once the tags of any case are taken off."""

import io
import itertools
import re
import sys
from collections.abc import Iterable, Iterator
from typing import IO, Any

from spacy_cws.corpora.word_lists.dictionary import read_entries
from spacy_cws.files.binary_kinds import is_parquet, refuse_binary
from spacy_cws.files.limits import read_bounded_chunks
from spacy_cws.files.reading import decode_line_blocks, read_any_chunks, source_name, with_head
from spacy_cws.files.source_kinds import is_file
from spacy_cws.files.tables.opening import holds_workbook
from spacy_cws.text.entries import PATTERN_PREFIX, Entries

re_userdict = re.compile(r"^(?P<word>.+?)(?P<count> [0-9]+)?(?P<tag> [a-z]+)?$")
_TAGGED = re.compile(r"(?P<word>[^\s,;\"]+)(?P<count> +[0-9]+)? +(?P<tag>[A-Za-z][A-Za-z0-9_-]*) *")
_UNMIXED = re.compile("[a-z_]+|[A-Z_]{2,}")


def _is_tag(word: str, count: str | None, last: str) -> bool:
    """Names end in Latin words too, as "Visual Studio", "Windows 11 Pro" and "华为 Mate" do."""
    clues = bool(count) + (not word.isascii()) + bool(_UNMIXED.fullmatch(last))
    return clues >= 2 and not word.startswith(PATTERN_PREFIX)


def _without_tags(lines: Iterable[str], tags: dict[str, str]) -> Iterator[str]:
    for line in lines:
        if (found := _TAGGED.fullmatch(line)) and _is_tag(*found.groups()):
            tags[found["word"]] = found["tag"]
            line = found["word"] + (found["count"] or "")
        yield line


def _by_pattern(lines: Iterable[str], pattern: re.Pattern[str], tags: dict[str, str]) -> Iterator[str]:
    """The groups are a word, a count and a tag, the last two with whatever sets them off."""
    for line in lines:
        if found := pattern.match(line.strip()):
            word, count, tag = found.groups("")
            if tag := re.sub(r"^\W+", "", tag):
                tags[word] = tag
            line = word + "\t" + re.sub(r"\D", "", count)
        yield line


def _file_without_tags(source: Any, pattern: re.Pattern[str], tags: dict[str, str]) -> IO:
    name = source_name(source)
    head, chunks = with_head(read_bounded_chunks(source, "a dictionary", read_any_chunks))
    file: Any
    if holds_workbook(head, name) or is_parquet(head):
        file = io.BytesIO(b"".join(chunks))
    else:
        refuse_binary(head, name)
        lines = itertools.chain.from_iterable(decode_line_blocks(chunks, name, None))
        plain = _without_tags(lines, tags) if pattern is re_userdict else _by_pattern(lines, pattern, tags)
        file = io.StringIO("\n".join(plain))
    file.name = name
    return file


def read_dictionary(source: Any, is_user_dictionary: bool = False) -> tuple[Entries, dict[str, str]]:
    """The entries of a path, an open file or a collection, and the tags of those that have one."""
    tags: dict[str, str] = {}
    # Programs put a pattern of their own there, to have spaces in their words or upper case in their tags.
    pattern = sys.modules["spacy_cws.jieba"].re_userdict if is_user_dictionary else re_userdict
    if is_file(source):
        source = _file_without_tags(source, pattern, tags)
    elif isinstance(source, list | tuple | set) and all(isinstance(line, str) for line in source):
        source = list(_without_tags((line.rstrip("\r\n") for line in source), tags))
    entries = read_entries(source)
    return entries, entries.tags | tags
