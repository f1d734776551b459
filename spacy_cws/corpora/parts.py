"""What a caller wants of a corpus, and the three shapes in which its parts are opened."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

TAG_KINDS = ("xpos", "upos")
_SHAPES = {"words": "a list of words", "tags": "a list of (word, tag)", "entities": "a text and its entities"}


class RecordOptions(NamedTuple):
    inclusive_end: bool = False
    tag_names: Sequence[str] = ()  # for entity tags that are numbers

    @classmethod
    def of(cls, inclusive_end: bool, tag_names: str | Iterable[str] | None) -> "RecordOptions":
        """The names may be one string, with commas between them."""
        names = tag_names.replace(",", " ").split() if isinstance(tag_names, str) else tag_names or ()
        return cls(inclusive_end, tuple(map(str, names)))


class Choice(NamedTuple):
    """Which part of a corpus to read, and how."""

    encoding: str | None = None
    split: str | None = None
    column: str | None = None
    usual_split: str = "train"
    tags: str | None = None  # one of TAG_KINDS, or the name of a column
    record_options: RecordOptions = RecordOptions()
    # A hint for recognising the format: 我们/代词 may be a word and its tag, or two words.
    view: Literal["words", "tags", "entities"] = "words"
    is_word_list: bool = False  # whether the source may be a list of words, and not only a corpus

    @property
    def sentence_shape(self) -> str:
        return _SHAPES[self.view]


class Lines(NamedTuple):
    name: str
    lines: list[str]
    column: str | None


class Records(NamedTuple):
    """Sentences that are objects already: JSON, the rows of a table or data set, or a Python list."""

    name: str
    unit: str  # what the numbers count, such as "line" or "row"
    numbered: Iterable[tuple[int, Any]]
    column: str | None

    @property
    def origin(self) -> str:
        return f"{self.name}, {self.unit}"


class Docs(NamedTuple):
    name: str
    numbered: Iterable[tuple[int, Any]]


Part = Lines | Records | Docs
