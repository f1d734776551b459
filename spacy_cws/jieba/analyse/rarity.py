"""Inverse document frequencies: the model's, or those of a user's file."""

import math
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from typing import Any

from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError
from spacy_cws.files.limits import read_bounded_lines
from spacy_cws.files.reading import source_name
from spacy_cws.jieba.frequencies import model_counts
from spacy_cws.jieba.vocabulary import plain_segmenter

_NO_TOPIC = 0.05  # the share of its rarity that a number or a function word keeps
_UNKNOWN_WORD = "unknown"  # the lexicon counts no Latin word


def model_idf(words: Sequence[str]) -> list[float]:
    """jieba lists numbers and function words too, so they are not left out, but rank low."""
    from spacy_cws.analysis.keywords import Background

    background, others = Background.of(engine_of(plain_segmenter()).model.lexicon), set(words)
    while topics := background.keywords(list(others)):  # each round gives one spelling of a word
        others.difference_update(word for word, _ in topics)
    rarities = background.idf(words).tolist()
    return [idf * _NO_TOPIC if word in others else idf for word, idf in zip(words, rarities, strict=True)]


def unknown_word_idf() -> float:
    return model_idf([_UNKNOWN_WORD])[0]


class ModelIDF(MutableMapping[str, float]):
    """jieba's table `idf_freq`, worked out on demand. `own` has the values that a program has set."""

    def __init__(self) -> None:
        self.own: dict[str, float] = {}

    def of(self, words: Sequence[str]) -> list[float]:
        return [self.own.get(word, idf) for word, idf in zip(words, model_idf(words), strict=True)]

    def __getitem__(self, word: str) -> float:
        if word not in self.own and word not in model_counts():
            raise KeyError(word)
        return self.of([word])[0]

    def __setitem__(self, word: str, idf: float) -> None:
        self.own[word] = idf

    def __delitem__(self, word: str) -> None:
        del self.own[word]

    def __iter__(self) -> Iterator[str]:
        return iter({**model_counts(), **self.own})

    def __len__(self) -> int:
        return len(model_counts().keys() | self.own.keys())

    def copy(self) -> dict[str, float]:
        words = list(self)
        return dict(zip(words, self.of(words), strict=True))

    def items(self) -> Any:
        return self.copy().items()

    def values(self) -> Any:
        return self.copy().values()


def read_idf(source: Any) -> dict[str, float]:
    """From lines of a word and a number."""
    table, name = {}, source_name(source)
    for number, line in enumerate(read_bounded_lines(source, None, "an IDF file"), 1):
        if line.strip():
            try:
                word, field = line.strip().rsplit(None, 1)
                idf = float(field)
            except ValueError:
                idf = math.nan
            if not math.isfinite(idf):
                raise InputError(f"{name}, line {number}: expected a word and its IDF, not {line[:40]!r}")
            table[word] = idf
    if not table:
        raise InputError(f"{name} is empty. Each line of an IDF file has a word and a number")
    return table


class IDFLoader:
    """Without a path, it has the model's values."""

    def __init__(self, idf_path: Any = None) -> None:
        self.path = ""
        self._median: float | None = None
        self.idf_freq: Mapping[str, float] = ModelIDF()
        if idf_path:
            self.set_new_path(idf_path)

    @property
    def median_idf(self) -> float:
        """What a word gets that the table lacks."""
        return unknown_word_idf() if self._median is None else self._median

    def set_new_path(self, new_idf_path: Any) -> None:
        self.idf_freq, self.path = read_idf(new_idf_path), new_idf_path
        self._median = sorted(self.idf_freq.values())[len(self.idf_freq) // 2]

    def get_idf(self) -> tuple[Mapping[str, float], float]:
        return self.idf_freq, self.median_idf
