"""Corpora with a sentence a line, in which each word has its tag after it: word/TAG or word_TAG."""

import re
from collections.abc import Iterator

from spacy_cws.corpora import plain
from spacy_cws.corpora.records import Numbered, join_characters
from spacy_cws.corpora.rows import mostly, sample
from spacy_cws.errors import InputError

Pairs = list[tuple[str, str]]  # words and their tags

LATIN_TAG = r"[A-Za-z][A-Za-z0-9$!-]*"
_PRONUNCIATION = re.compile(r"(?<=.)\{[a-z]+[0-5]?\}$")  # People's Daily


def first_tokens(lines: list[str]) -> list[str]:
    return [token for line in lines for token in line.split(maxsplit=200)[:200]]


def find_separator(lines: list[str]) -> str | None:
    """For a file that may have no tags at all, where only Latin letters count as one."""
    tokens = first_tokens(lines)
    for separator in "/_":
        tagged = re.compile(rf"(?!\w+://).+{separator}{LATIN_TAG}\]?\w*").fullmatch
        # TCP/IP and km/h look tagged too, so some of the tagged words must be Chinese.
        if mostly(tokens, tagged) and any(not token.isascii() and tagged(token) for token in tokens):
            return separator
    return None


def read_pairs(lines: list[str], name: str, separator: str, tag: str) -> Iterator[tuple[int, Pairs]]:
    """Each line's number and pairs. `tag` is the pattern of a tag."""
    simple = re.compile(rf"(.+){re.escape(separator)}({tag})").fullmatch
    closing = re.compile(rf"(.+?){re.escape(separator)}({LATIN_TAG})(?:\]/?[A-Za-z]*)+").fullmatch
    for number, line in enumerate(lines, 1):
        tokens = line.split()
        if tokens and plain.PARAGRAPH_ID.fullmatch(tokens[0]):
            del tokens[0]
        pairs, open_compounds, untagged = [], 0, None
        # From the right, since "[" opens a compound only if a later word closes one.
        for token in reversed(tokens):
            if "]" in token and (match := closing(token)):
                open_compounds += token.count("]", match.end(2))
            elif not (match := simple(token)):
                untagged = token
                continue
            word = match[1]
            while open_compounds and word.startswith("[") and len(word) > 1:
                word, open_compounds = word[1:], open_compounds - 1
            pairs.append((_PRONUNCIATION.sub("", word) if "{" in word else word, match[2]))
        if untagged:
            raise InputError(
                f"{name}, line {number}: {untagged!r:.40} has no tag, in a word{separator}TAG file."
            )
        yield number, pairs[::-1]


def read_words(lines: list[str], name: str) -> Numbered:
    separator = find_separator(sample(lines)) or "/"
    sentences = list(read_pairs(lines, name, separator, LATIN_TAG + "|#"))  # HKCanCor tags with # too
    by_character = _tags_are_positions([pairs for _, pairs in sentences])
    for number, pairs in sentences:
        if by_character:
            yield number, join_characters((f"{name}, line {number}", *pair) for pair in pairs)
        else:
            yield number, [word for word, _ in pairs]


def _tags_are_positions(sentences: list[Pairs]) -> bool:
    """Whether the file is of the kind 音/B 乐/E."""
    if not all(len(word) == 1 and tag in "BMIESbmies" for pairs in sentences for word, tag in pairs):
        return False
    return any(tag in "Bb" for pairs in sentences for _, tag in pairs)
