"""An analyzer for Whoosh. A stored index names ChineseTokenizer, so it keeps its name and place."""

import re
from collections.abc import Callable, Collection, Iterator
from typing import Any

from whoosh import analysis
from whoosh.lang.porter import stem

from spacy_cws.jieba.tokenizer import dt

STOP_WORDS = frozenset({*analysis.STOP_WORDS, *"的了和"})
accepted_chars = re.compile("[\u3400-\u9fff\U00020000-\U0003ffff]+")


class ChineseTokenizer(analysis.Tokenizer):
    """The words of the search mode. As in jieba, a word's position is the offset of its first character."""

    def __call__(self, text: str, **options: Any) -> Iterator[analysis.Token]:
        token = analysis.Token()  # Whoosh's filters expect one token that is filled again and again
        for word, start, end in dt.tokenize(text, "search"):
            if word.strip() and (len(word) > 1 or accepted_chars.match(word)):
                token.text = token.original = word
                token.pos, token.startchar, token.endchar = start, start, end
                yield token


def ChineseAnalyzer(
    stoplist: Collection[str] | None = STOP_WORDS,
    minsize: int = 1,
    stemfn: Callable[[str], str] = stem,
    cachesize: int = 50000,
) -> analysis.Analyzer:
    """Words in lower case and without the stop words. English ones are stemmed."""
    return analysis.CompositeAnalyzer(
        ChineseTokenizer(),
        analysis.LowercaseFilter(),
        analysis.StopFilter(stoplist, minsize),
        analysis.StemFilter(stemfn, cachesize=cachesize),
    )
