"""jieba's functions on the model `coarse`: write `import spacy_cws.jieba as jieba`, and change nothing else.

As in jieba, the functions belong to one shared Tokenizer. It is the only global state in the package.
"""

from typing import Any

from spacy_cws.jieba import analyse
from spacy_cws.jieba.missing import missing_name
from spacy_cws.jieba.tokenizer import Tokenizer, dt

__all__ = [
    "Tokenizer",
    "add_word",
    "analyse",
    "cut",
    "cut_for_search",
    "del_word",
    "dt",
    "initialize",
    "lcut",
    "lcut_for_search",
    "load_userdict",
    "setLogLevel",
    "set_dictionary",
    "suggest_freq",
    "tokenize",
]

add_word = dt.add_word
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
set_dictionary = dt.set_dictionary
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize


def setLogLevel(log_level: int | str) -> None:
    """There is nothing to silence, since loading the model logs nothing."""


def __getattr__(name: str) -> Any:
    raise missing_name(__name__, name)
