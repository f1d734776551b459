"""jieba's guesser of unknown words. Here the model is that guesser, and cuts without the added words."""

from collections.abc import Iterator

from spacy_cws.jieba._compat import strdecode
from spacy_cws.jieba.tokens import tokens_of
from spacy_cws.jieba.vocabulary import plain_segmenter

Force_Split_Words: set[str] = set()


def add_force_split(word: str) -> None:
    """Have this module's `cut` give the word's characters. For `jieba.cut`, there is `del_word`."""
    Force_Split_Words.add(word)


def cut(sentence: str | bytes) -> Iterator[str]:
    for word in tokens_of(plain_segmenter(), strdecode(sentence)):
        yield from word if word in Force_Split_Words else [word]
