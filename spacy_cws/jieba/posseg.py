"""jieba.posseg: the words of a Tokenizer, with the tags of the tagger `coarse`, which are jieba's."""

import collections
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from spacy_cws.jieba import tokenizer as cutting
from spacy_cws.jieba._compat import strdecode
from spacy_cws.jieba.frequencies import model_counts
from spacy_cws.jieba.tokenizer import Tokenizer
from spacy_cws.jieba.vocabulary import MODEL
from spacy_cws.jieba.word_lists import read_dictionary
from spacy_cws.lazy import cached

if TYPE_CHECKING:
    from spacy_cws.tagging.tagger import Tagger

_NO_WORD = "x"  # jieba's tag for whitespace, as for punctuation


class pair:
    """A word and its tag. It unpacks like a tuple, and sorts by the word."""

    def __init__(self, word: str, flag: str) -> None:
        self.word, self.flag = word, flag

    def __iter__(self) -> Iterator[str]:
        return iter((self.word, self.flag))

    def __str__(self) -> str:
        return f"{self.word}/{self.flag}"

    __unicode__ = __str__

    def __repr__(self) -> str:
        return f"pair({self.word!r}, {self.flag!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, pair) and (self.word, self.flag) == (other.word, other.flag)

    def __lt__(self, other: "pair") -> bool:
        return self.word < other.word

    def __hash__(self) -> int:
        return hash(self.word)

    def encode(self, arg: str) -> bytes:
        return str(self).encode(arg)


@cached
def _tagger() -> "Tagger":
    from spacy_cws.loading import load_tagger

    return load_tagger(MODEL)


class _UsualTags(Mapping[str, str]):
    """In place of the tags of jieba's own dictionary: the tag that each word of the model has by itself."""

    def __getitem__(self, word: str) -> str:
        if word not in self:
            raise KeyError(word)
        return _tagger().tag_words([word])[0][1]

    def __contains__(self, word: object) -> bool:
        return word in model_counts()

    def __iter__(self) -> Iterator[str]:
        return iter(model_counts())

    def __len__(self) -> int:
        return len(model_counts())


class POSTokenizer:
    """What it lacks, such as `add_word`, is its Tokenizer's. Stored pickles name this class."""

    def __init__(self, tokenizer: Tokenizer | None = None) -> None:
        self.tokenizer = tokenizer or Tokenizer()
        self._own_tags: dict[str, str] = {}

    def __repr__(self) -> str:
        return f"<POSTokenizer tokenizer={self.tokenizer!r}>"

    def __getattr__(self, name: str) -> Any:
        if name == "tokenizer" or name.startswith("__"):  # which pickle asks for before there is a tokenizer
            raise AttributeError(name)
        return getattr(self.tokenizer, name)

    def _given_tags(self) -> list[Any]:
        """Those of dictionaries, which win over the tagger's. The first table goes before the others."""
        self.tokenizer._read()
        return [self.tokenizer.user_word_tag_tab, self._own_tags, self.tokenizer._dictionary_tags]

    @property
    def word_tag_tab(self) -> Any:
        """A ChainMap of the tags that dictionaries have given, and then those of the model's words."""
        tables: list[Any] = [*self._given_tags(), _UsualTags()]
        return collections.ChainMap(*tables)

    @word_tag_tab.setter
    def word_tag_tab(self, tags: Mapping[str, str]) -> None:
        # A copy of this table must not fix the tags of the model's words, which depend on their context.
        tables = tags.maps if isinstance(tags, collections.ChainMap) else [tags]
        self._own_tags = dict(collections.ChainMap(*(t for t in tables if not isinstance(t, _UsualTags))))  # type: ignore[arg-type]

    def initialize(self, dictionary: Any = None) -> None:
        self.tokenizer.initialize(dictionary)
        _tagger()

    def load_word_tag(self, f: Any) -> None:
        """Take the tags of a dictionary file, without adding its words."""
        _, self._own_tags = read_dictionary(f)

    def makesure_userdict_loaded(self) -> None:
        """There is nothing to do, since the Tokenizer's tags are read where they stand."""

    def lcut(self, sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> list[pair]:
        tokens = self.tokenizer.lcut(strdecode(sentence))
        tagged = _tagger().tag_words(tokens)
        pairs = [pair(word, _NO_WORD if tag == "_SP" else tag) for word, tag in tagged]
        for tags in filter(None, reversed(self._given_tags())):
            for item in pairs:
                item.flag = tags.get(item.word, item.flag)
        return pairs

    def cut(self, sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> Iterator[pair]:
        yield from self.lcut(sentence)


dt = POSTokenizer(cutting.dt)
cut, initialize, lcut = dt.cut, dt.initialize, dt.lcut
