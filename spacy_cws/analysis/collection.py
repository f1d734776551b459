"""A collection of documents as a stream of portions, and the one way from those to their words."""

import contextlib
import itertools
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sized
from typing import Any, NamedTuple, TypeVar

import numpy as np

from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files.frames import is_missing, is_table
from spacy_cws.native.threads import stream_on_threads
from spacy_cws.segmenter import Segmenter
from spacy_cws.text.arguments import checked_text, checked_threads, in_portions
from spacy_cws.text.batch import MARGIN, MAX_TEXT_LENGTH, Batch
from spacy_cws.text.words import Words

T = TypeVar("T")
_PORTION_CHARACTERS = 1 << 16
_CELLS_AT_ONCE = 4096
_SECONDS_UNSHOWN = 0.5


class Portion(NamedTuple):
    """Some texts. A document is one or more texts in a row, and may go on in the next portion."""

    texts: list[str] | str  # a string holds one on each line
    documents: np.ndarray  # int64[texts]: the number of each one's document
    groups: list[Hashable]  # the group of each text, or one for them all

    def batch(self) -> Batch:
        return Batch.of_lines(self.texts) if isinstance(self.texts, str) else Batch.of(self.texts)

    @property
    def n_characters(self) -> int:
        return len(self.texts) if isinstance(self.texts, str) else sum(map(len, self.texts))


class GroupNumbers:
    """Numbers the groups in the order in which they first come. All missing values are the group None."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}

    def of_texts(self, portion: Portion) -> np.ndarray:
        """int64[texts]. A portion without texts still brings its group, as an empty file does."""
        numbers = np.array(list(map(self._number, portion.groups)), np.int64)
        return np.resize(numbers, len(portion.documents))

    def _number(self, group: Hashable) -> int:
        try:
            return self.numbers[group]
        except KeyError:
            return self.numbers.setdefault(_without_nan(group), len(self.numbers))
        except TypeError:
            kind = type(group).__name__
            raise InputTypeError(f"A value of by must be a name, a number or a tuple, not a {kind}") from None


def _without_nan(group: Hashable) -> Hashable:
    """A NaN equals nothing, so each would be a group of its own."""
    if type(group) is tuple:
        return tuple(map(_without_nan, group))
    return None if is_missing(group) else group


def for_each_word(words: Words, of_texts: np.ndarray) -> np.ndarray:
    """From a value for each text, that of each word's text."""
    if len(of_texts) and (of_texts == of_texts[0]).all():  # as in one file, and quicker
        return np.full(len(words.spans.starts), of_texts[0])
    return of_texts.repeat(np.diff(words.firsts()))


def portions_of(texts: Any, groups: Any = None, first_document: int = 0) -> Iterator[Portion]:
    """Each text is a document, and `groups` has a value for each. A missing text is an empty one.

    Iterators are read as they are needed.
    """
    if isinstance(groups, str | bytes) or not isinstance(groups, Iterable | None):
        raise InputTypeError(f"by must have a value for each text, and cannot be a {type(groups).__name__}")
    texts, groups = _as_python(texts), _as_python(groups)
    is_stream = isinstance(texts, Iterable) and not isinstance(texts, Sized)
    labels, done = iter(() if groups is None else groups), first_document
    for part in _streamed_portions(texts) if is_stream else _listed_portions(texts):
        own = [None] if groups is None else list(itertools.islice(labels, len(part)))
        if groups is not None and len(own) < len(part):
            raise InputError(f"by must have a value for each text, but has only {done + len(own):,}")
        yield Portion(part, np.arange(done, done + len(part), dtype=np.int64), own)
        done += len(part)
    if list(itertools.islice(labels, 1)):
        raise InputError(f"by must have a value for each text, but has more than the {done:,} texts")


def _as_python(values: Any) -> Any:
    """An Arrow column yields scalars of its own, so it is converted, a part at a time."""
    if not hasattr(type(values), "to_pylist") or is_table(values):
        return values
    parts = (values[k : k + _CELLS_AT_ONCE] for k in range(0, len(values), _CELLS_AT_ONCE))
    return itertools.chain.from_iterable(part.to_pylist() for part in parts)


def _listed_portions(texts: Any) -> list[list[str]]:
    try:
        return in_portions(texts)
    except InputTypeError:
        if isinstance(texts, str | bytes | Mapping) or is_table(texts) or not isinstance(texts, Iterable):
            raise
    return in_portions(["" if is_missing(text) else text for text in texts])


def _streamed_portions(texts: Iterable[Any]) -> Iterator[list[str]]:
    part, size = [], 0
    for number, text in enumerate(texts):
        if type(text) is not str or len(text) > MAX_TEXT_LENGTH:
            text = "" if is_missing(text) else checked_text(text, f"Text {number}")
        part.append(text)
        size += len(text) + MARGIN
        if size >= _PORTION_CHARACTERS:
            yield part
            part, size = [], 0
    if part:
        yield part


def stream_words(
    segmenter: Segmenter,
    portions: Iterable[Portion],
    prepare: Callable[[Words], T],
    consume: Callable[[Portion, T], object],
    n_threads: int = 1,
) -> None:
    """consume(portion, prepare(its words)) for each portion in order. Threads cut and prepare at once."""
    engine = engine_of(segmenter)
    stream_on_threads(
        lambda portion: (portion, prepare(engine.words(portion.batch()))),
        portions,
        lambda done: consume(*done),
        checked_threads(n_threads),
    )


@contextlib.contextmanager
def with_progress(portions: Iterable[Portion], stage: str, show: bool) -> Iterator[Iterable[Portion]]:
    """The same portions. On a terminal, a line says how much of them has been read."""
    if not (show and sys.stderr and sys.stderr.isatty()):
        yield portions
        return
    from tqdm import tqdm

    def counted() -> Iterator[Portion]:
        for portion in portions:
            if len(portion.documents):
                bar.set_postfix_str(f"document {portion.documents[-1] + 1:,}", refresh=False)
            bar.update(portion.n_characters)
            yield portion

    with tqdm(desc=stage, unit=" characters", unit_scale=True, leave=False, delay=_SECONDS_UNSHOWN) as bar:
        yield counted()
