"""jieba's TF-IDF: a word's share of the candidates in the text, times its inverse document frequency."""

import collections
from collections.abc import Collection, Mapping
from typing import Any

from spacy_cws.files.limits import read_bounded_lines
from spacy_cws.jieba import posseg, tokenizer
from spacy_cws.jieba.analyse.rarity import IDFLoader, ModelIDF
from spacy_cws.lazy import cached_property

DEFAULT_IDF = None  # the model's counts stand in for a file


def read_stop_words(source: Any) -> set[str]:
    return {line.strip().lower() for line in read_bounded_lines(source, None, "a stop list")}


def best_of(weighted: list[tuple[Any, float]], topK: int | None, withWeight: bool) -> list:
    best = sorted(weighted, key=lambda item: -item[1])[: topK or None]
    return best if withWeight else [word for word, _ in best]


class KeywordExtractor:
    STOP_WORDS = set(
        "all an and are as at be by can for from has have if in is it not of on one or "  # noqa: SIM905
        "that the then this to we which with you".split()
    )
    stop_words: set[str]

    def set_stop_words(self, stop_words_path: Any) -> None:
        """Leave the words of this file, one a line, out of the keywords too."""
        self.stop_words.update(read_stop_words(stop_words_path))

    def _is_candidate(self, word: str) -> bool:
        return len(word.strip()) > 1 and word.lower() not in self.stop_words

    def extract_tags(self, *args: Any, **kwargs: Any) -> list:
        raise NotImplementedError


class TFIDF(KeywordExtractor):
    def __init__(self, idf_path: Any = None) -> None:
        self.tokenizer, self.postokenizer = tokenizer.dt, posseg.dt
        self.stop_words = set(self.STOP_WORDS)
        self.idf_loader = IDFLoader(idf_path)
        self.idf_freq: Mapping[str, float] = self.idf_loader.idf_freq

    @cached_property
    def median_idf(self) -> float:
        return self.idf_loader.median_idf

    def set_idf_path(self, idf_path: Any) -> None:
        """Use this file's values instead of the model's. A word that it lacks gets their median."""
        self.idf_loader.set_new_path(idf_path)
        self.idf_freq, self.median_idf = self.idf_loader.get_idf()

    def _idf_of(self, words: list[str]) -> list[float]:
        if isinstance(self.idf_freq, ModelIDF):
            return self.idf_freq.of(words)
        return [self.idf_freq.get(word, self.median_idf) for word in words]

    def extract_tags(
        self,
        sentence: str | bytes,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Collection[str] = (),
        withFlag: bool = False,
    ) -> list:
        """The keywords, the best first, or (word, weight) for each. Without `topK`, all of them.

        `allowPOS` keeps only the words with these tags. With it, `withFlag` gives pairs instead of words.
        """
        found: list[Any]
        if allowPOS:
            allowed = frozenset(allowPOS)
            pairs = (item for item in self.postokenizer.cut(sentence) if item.flag in allowed)
            found = [item if withFlag else item.word for item in pairs if self._is_candidate(item.word)]
        else:
            found = list(filter(self._is_candidate, self.tokenizer.cut(sentence)))
        counts = collections.Counter(found)
        rarities = self._idf_of([getattr(item, "word", item) for item in counts])
        weights = (count * (idf / len(found)) for count, idf in zip(counts.values(), rarities, strict=True))
        return best_of(list(zip(counts, weights, strict=True)), topK, withWeight)
