"""Corpora with one character or word a line, its tags beside it, and a blank line after each sentence."""

import itertools
import re
import warnings

from spacy_cws.corpora.clues import SAMPLE_SIZE, TEXT_COMMENT, mostly
from spacy_cws.corpora.parts import Choice, Lines
from spacy_cws.corpora.row_layout import RowLayout, split_row
from spacy_cws.corpora.sentence import ENTITY_TAG, POSITION_TAG, Sentence, tag_or_blank
from spacy_cws.errors import CWSWarning, InputError

_TITLE_LINES = 8
_UPPER_CASE_TAG = re.compile("[A-Z]{1,5}")
_CHARACTER_AND_POSITION = re.compile(r"(.\D*)([0-9]+)")

_Row = tuple[int, str, str, str, str]  # the line, the token, the tag, the universal tag and the entity tag


def read_rows(file: Lines, layout: RowLayout, choice: Choice) -> list[Sentence]:
    origin = f"{file.name}, line"
    blocks: list[tuple[str, list[_Row]]] = []  # each sentence's text and rows
    text, current_id, is_after_gap = "", "", True
    for number, line in itertools.islice(enumerate(file.lines, 1), layout.lines_above, None):
        cells = _cells(line, layout) if line else []
        comment = TEXT_COMMENT.match(line)
        if comment or not any(cells) or line.startswith("-DOCSTART-"):
            text, is_after_gap = comment[1].strip() if comment else text, True
            continue
        token, tag, universal, entity_tag, sentence_id = [
            "" if k is None or k >= len(cells) else cells[k] for k in layout.columns
        ]
        if line[0] == "#" and _is_comment(cells, entity_tag or tag or universal, layout, is_after_gap):
            continue
        if token and not _is_row(cells, tag or universal, entity_tag, layout, choice):
            if blocks or number > _TITLE_LINES or not line.isascii():
                raise InputError(f"{origin} {number}: expected a token and a tag, found {line!r:.40}.")
            warnings.warn(f"{origin} {number}: skipped {line!r:.40} as a heading", CWSWarning, stacklevel=2)
            continue
        # A sentence's number, where there is one, counts for more than a blank line.
        starts_sentence = sentence_id != current_id if sentence_id else is_after_gap
        if starts_sentence:
            blocks.append((text, []))
            text, current_id = "", sentence_id
        blocks[-1][1].append((number, token, tag_or_blank(tag), tag_or_blank(universal), entity_tag))
        is_after_gap = False
    sentences = [_sentence(origin, text, rows) for text, rows in blocks]
    first_tokens = [token for sentence in sentences[:SAMPLE_SIZE] for token in sentence.tokens]
    if len(first_tokens) > 20 and mostly(first_tokens, _UPPER_CASE_TAG.fullmatch, 0.9):
        raise InputError(f"{file.name} has tags where the words should be. Is a column missing?")
    return list(map(_without_positions, sentences)) if _have_positions(sentences) else sentences


def _sentence(origin: str, text: str, rows: list[_Row]) -> Sentence:
    lines, tokens, tags, universals, entity_tags = zip(*rows, strict=True)
    return Sentence(origin, lines[0], list(tokens), text, tags, universals, entity_tags, lines=lines)


def _cells(line: str, layout: RowLayout) -> list[str]:
    cells, token = split_row(line, layout.delimiter), layout.columns.token
    is_bare_delimiter = len(cells) == layout.width + 1 and cells[token : token + 2] == ["", ""] and cells[-1]
    if is_bare_delimiter:  # the token is a comma that nobody quoted
        cells[token : token + 2] = [layout.delimiter.strip()]
    return cells


def _is_comment(cells: list[str], tag: str, layout: RowLayout, is_between_sentences: bool) -> bool:
    """The sign # is a token too, if a tag follows it."""
    if layout.columns.token or not 2 <= len(cells) <= layout.width or " " in cells[0]:
        return True
    is_tag = tag in layout.tags_seen or ENTITY_TAG.fullmatch(tag) or tag.isupper()
    return is_between_sentences and not is_tag


def _is_row(cells: list[str], tag: str, entity_tag: str, layout: RowLayout, choice: Choice) -> bool:
    if layout.delimiter == " " and len(cells) > layout.width and not "".join(cells[layout.width :]).isascii():
        return False  # a line of text, or two rows on one line
    if layout.columns.entity_tag is None or choice.view == "tags":
        return bool(tag)
    is_position = choice.view == "words" and POSITION_TAG.fullmatch(entity_tag)
    return bool(is_position or ENTITY_TAG.fullmatch(entity_tag))


def _have_positions(sentences: list[Sentence]) -> bool:
    """Weibo NER writes each character with its position in the word. A few, such as emoji, are longer."""
    if not all(_CHARACTER_AND_POSITION.fullmatch(token) for each in sentences for token in each.tokens):
        return False
    tokens = [token for sentence in sentences for token in sentence.tokens]
    return mostly(tokens, lambda token: token[1:].isdigit()) and not all(map(str.isascii, tokens))


def _without_positions(sentence: Sentence) -> Sentence:
    matches = list(filter(None, map(_CHARACTER_AND_POSITION.fullmatch, sentence.tokens)))
    positions = ["B", *("B" if match[2] == "0" else "I" for match in matches[1:])]
    return sentence._replace(tokens=[match[1] for match in matches], tags=positions)
