"""What the formats are recognised by: samples of lines, the names of columns, and the look of tags."""

import itertools
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from spacy_cws.corpora.parts import TAG_KINDS
from spacy_cws.corpora.sentence import ENTITY_TAG, POSITION_TAG, Sentence
from spacy_cws.errors import InputError

Item = TypeVar("Item")

SAMPLE_SIZE = 500
TEXT_COMMENT = re.compile(r"#\s*text\s*=(.*)")
TAG_MARKS = "/|／_"  # between a word and its tag

TOKEN_LIST_NAMES = ("words", "tokens", "segments", "segmented", "chars", "characters")
TOKEN_NAMES = ("word", "token", "form", "orth", "词", "词语", "詞", "詞語", "char", "character", "字", "字符")
TEXT_NAMES = ("text", "sentence")
_TAG_NAMES = (
    *("xpos", "xpos_tags", "pos_tags", "postags", "tags", "tag", "flag", "pos", "pos_tag"),
    *("词性", "詞性", "labels", "label", "标签"),
)
_UNIVERSAL_NAMES = ("upos", "upos_tags", "universal", "pos", "pos_tags")
_OTHER_TAG_NAME = re.compile(r"(?i)\w*(?:tag|label)s?|ner")
_USUAL_TAG = re.compile(r"[A-Za-z][A-Za-z$]{0,5}[0-9]?|.{1,4}[词詞]|标点|標點")
_MOST_TAGS = 150


def mostly(items: Sequence[Item], test: Callable[[Item], object], share: float = 0.5) -> bool:
    return sum(1 for item in items if test(item)) > share * len(items)


def sample(lines: Iterable[str]) -> list[str]:
    """The first lines that are not blank."""
    return list(itertools.islice(filter(str.strip, lines), SAMPLE_SIZE))


def sample_rows(lines: Iterable[str]) -> list[str]:
    """The sample without comments. A plain corpus of hashtags has no rows left, and stays plain."""
    return [line for line in sample(lines) if not line.startswith("#")]


def with_head(sentences: Iterable[Sentence]) -> tuple[list[Sentence], Iterable[Sentence]]:
    """The first sentences that have tokens, and all of them. A large corpus streams through its view."""
    rest = filter(operator.attrgetter("tokens"), sentences)
    head = list(itertools.islice(rest, SAMPLE_SIZE))
    return head, itertools.chain(head, rest)


def first_named(names: Iterable[Any], wanted: Iterable[str]) -> Any:
    """The first of the `wanted` names that a column has, in any case, as that column spells it. Or None."""
    known = {str(name).strip().lower(): name for name in names}
    return next((known[name] for name in wanted if name in known), None)


def word_column(names: Iterable[Any], chosen: str | None = None) -> Any:
    usual = (*TOKEN_NAMES, *TOKEN_LIST_NAMES, *TEXT_NAMES)
    return first_named(names, [chosen.strip().lower()] if chosen else usual)


def tag_columns(names: Iterable[Any], chosen: str | None = None) -> tuple[Any, Any]:
    """The names of the columns of fine tags and of universal ones. Either may be None."""
    names = list(names)
    fine = first_named(names, _TAG_NAMES if chosen is None or chosen in TAG_KINDS else [chosen.lower()])
    return fine, first_named((name for name in names if name != fine), _UNIVERSAL_NAMES)


def names_tags(name: str, chosen: str | None) -> bool:
    return any(tag_columns([name], chosen)) or bool(_OTHER_TAG_NAME.fullmatch(name))


def no_column(place: str, holding: str, chosen: str | None, names: Iterable[str]) -> InputError:
    """`holding` is "words" or "tags"."""
    is_named = chosen and (holding == "words" or chosen not in TAG_KINDS)
    missing = f"no column {chosen!r}" if is_named else f"no column of {holding} that is known by name"
    option = "--tags" if holding == "tags" else "--column"
    return InputError(f"{place}: {missing}. With {option}, choose the column among: {', '.join(names):.200}.")


def has_mark(token: str) -> bool:
    return any(mark in token[1:-1] for mark in TAG_MARKS)


def are_usual_tags(tags: Sequence[str]) -> bool:
    """Whether they look like NN, v or 名词."""
    return mostly(tags, _USUAL_TAG.fullmatch)


def are_few(tags: Sequence[str], words: Sequence[str]) -> bool:
    """Tags with any names show by being far fewer than the words beside them."""
    return 1 < len(set(tags)) <= min(0.6 * len(set(words)), _MOST_TAGS) and len(set(words)) > 5


def are_positions(tags: Sequence[str], tokens: Sequence[str]) -> bool:
    """Whether the tokens are characters, and the tags say where each stands in its word."""
    if "O" in tags and mostly(tags, ENTITY_TAG.fullmatch, 0.99):
        return False
    return mostly(tags, POSITION_TAG.fullmatch) and mostly(tokens, lambda token: len(token) <= 1)
