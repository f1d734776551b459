"""jieba's TextRank, on the ranking of analysis/textrank.py."""

import collections
from collections.abc import Collection, Hashable
from typing import Any

from spacy_cws.jieba import posseg
from spacy_cws.jieba.analyse.tfidf import KeywordExtractor, best_of

_NOUNS_AND_VERBS = ("ns", "n", "vn", "v")
_ROUNDS = 60


class TextRank(KeywordExtractor):
    def __init__(self) -> None:
        self.tokenizer = self.postokenizer = posseg.dt
        self.stop_words = set(self.STOP_WORDS)
        self.pos_filt = frozenset(_NOUNS_AND_VERBS)
        self.span = 5

    def pairfilter(self, wp: posseg.pair) -> bool:
        return wp.flag in self.pos_filt and self._is_candidate(wp.word)

    def textrank(
        self,
        sentence: str | bytes,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Collection[str] = _NOUNS_AND_VERBS,
        withFlag: bool = False,
    ) -> list:
        """As `TFIDF.extract_tags`, but a word counts by its neighbours. The best has the weight 1."""
        from spacy_cws.analysis.textrank import textrank

        pairs = list(self.tokenizer.cut(sentence))
        with posseg.dt.tokenizer.lock:  # `pairfilter` reads the tags from the object, which threads share
            self.pos_filt = frozenset(allowPOS)
            kept = list(map(self.pairfilter, pairs))
        names = [str(item) if withFlag else item.word for item in pairs]
        ranked = textrank([name if keep else None for name, keep in zip(names, kept, strict=True)], self.span)
        results = dict(zip(names, pairs if withFlag else names, strict=True))
        return best_of([(results[name], weight) for name, weight in ranked], topK, withWeight)

    extract_tags = textrank


class UndirectWeightedGraph:
    """For programs that rank a graph of their own, by the same equation."""

    d = 0.85

    def __init__(self) -> None:
        self.graph: dict[Any, list[tuple[Any, Any, float]]] = collections.defaultdict(list)

    def addEdge(self, start: Hashable, end: Hashable, weight: float) -> None:
        for one, other in ((start, end), (end, start)):
            self.graph[one].append((one, other, weight))

    def rank(self) -> dict[Any, float]:
        """The best node has the rank 1."""
        totals = {node: sum(weight for _, _, weight in edges) or 1 for node, edges in self.graph.items()}
        ranks = dict.fromkeys(self.graph, 1.0)
        for _ in range(_ROUNDS):
            shares = {node: self.d * rank / totals[node] for node, rank in ranks.items()}
            for node, edges in self.graph.items():
                ranks[node] = 1 - self.d + sum(weight * shares[other] for _, other, weight in edges)
        best = max(ranks.values(), default=1)
        return {node: rank / best for node, rank in ranks.items()}
