"""jieba.analyse: keywords by TF-IDF and by TextRank, and an analyzer for Whoosh."""

import sys
from typing import Any

from spacy_cws.jieba.analyse.textrank import TextRank
from spacy_cws.jieba.analyse.tfidf import TFIDF, read_stop_words

default_tfidf, default_textrank = TFIDF(), TextRank()

# As in jieba, two of these functions hide the submodules of the same names.
extract_tags = tfidf = default_tfidf.extract_tags  # type: ignore[assignment]
textrank = default_textrank.textrank  # type: ignore[assignment]
set_idf_path = default_tfidf.set_idf_path


def set_stop_words(stop_words_path: Any) -> None:
    """Leave the words of this file, one a line, out of both kinds of keywords too."""
    words = read_stop_words(stop_words_path)
    default_tfidf.stop_words.update(words)
    default_textrank.stop_words.update(words)


def __getattr__(name: str) -> Any:
    """Whoosh is imported only for a program that asks for its analyzer."""
    if name == "__all__":  # a star import asks for everything
        public = [key for key in globals() if not key.startswith("_") and key not in ("Any", "sys")]
        return public + (["ChineseAnalyzer"] if hasattr(sys.modules[__name__], "ChineseAnalyzer") else [])
    if name not in ("ChineseAnalyzer", "analyzer"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        import spacy_cws.jieba.analyse.analyzer as analyzer
    except ImportError as error:
        raise AttributeError(f"{name} needs Whoosh, which cannot be imported: {error}") from error
    return analyzer if name == "analyzer" else analyzer.ChineseAnalyzer
