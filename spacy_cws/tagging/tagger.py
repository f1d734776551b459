"""The tagger that users hold."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from spacy_cws.annotator import in_batches
from spacy_cws.dependencies import naming_missing_packages
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.storage.container import TAGGER
from spacy_cws.tagging.labeller import Labeller
from spacy_cws.tagging.pairs import pair_lists
from spacy_cws.tagging.tag_engine import TagEngine
from spacy_cws.tagging.tag_sets import SPACE_TAG, Tag
from spacy_cws.text.arguments import checked_text
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.words import Spans, Words

Pairs = list[tuple[str, str]]


class Tagger(Labeller[TagEngine]):
    """`spacy_cws.load_tagger` and `spacy_cws.train_tagger` make one."""

    kind = TAGGER
    _engine_type = TagEngine

    def tag(self, text: str, universal: bool = False) -> Pairs:
        """(word, tag) for each word of the segmenter's `cut`."""
        engine = self._engine
        call = engine.call_with(text)
        if call is None:
            return self._tag_portion([checked_text(text)], universal)[0]
        naming, n_words = engine.universal_names if universal else engine.own_names, call.predict()
        if naming.lists:
            naming.overrule(call.words.batch.codes, call.words.spans.first(n_words), call.states[:n_words])
        (pairs,) = pair_lists([text], call.words, call.firsts, call.states, naming.names)
        engine.calls.give(call)
        return pairs

    def tag_words(self, words: Iterable[str], universal: bool = False) -> Pairs:
        """For words that are already cut. One that is all whitespace gets the tag _SP, or SPACE."""
        if isinstance(words, str | bytes) or not isinstance(words, Iterable):
            raise InputTypeError(f"Expected a list of words, not {type(words).__name__}. For a text, use tag")
        given = [str(checked_text(word, f"Word {k}")) for k, word in enumerate(words)]
        if "" in given:
            raise InputError(f"Word {given.index('')} is empty")
        lengths = np.fromiter(map(len, given), np.int32, len(given))
        ends, is_real = (
            MARGIN + lengths.cumsum(dtype=np.int32),
            np.array([not w.isspace() for w in given], bool),
        )
        spans = Spans((ends - lengths)[is_real], ends[is_real])
        numbers, tags = self._engine.tags(Words(Batch.of(["".join(given)]), spans), universal)
        own = map(tags.__getitem__, numbers.tolist())
        space = SPACE_TAG[bool(universal)]
        return [(word, space if word.isspace() else next(own)) for word in given]

    def tag_batch(self, texts: Iterable[str], n_threads: int = 1, universal: bool = False) -> list[Pairs]:
        """`tag` for each text."""
        return in_batches(lambda portion: self._tag_portion(portion, universal), texts, n_threads)

    @naming_missing_packages()
    def tag_arrow(self, column: Any, n_threads: int = 1, universal: bool = False) -> Any:
        """A pyarrow column or a Series of strings as an Arrow column of lists of {word, tag}."""
        from spacy_cws.tagging.arrow import tagged_column

        return tagged_column(column, self._engine, universal, n_threads)

    @property
    def tags(self) -> dict[str, Tag]:
        """Each tag with its meaning and its usual universal tag."""
        return self._engine.tag_set()

    def _tag_portion(self, texts: list[str], universal: bool) -> list[Pairs]:
        words = self._engine.word_engine.words(Batch.of(texts))
        numbers, tags = self._engine.tags(words, universal)
        return pair_lists(texts, words, words.firsts(), numbers, list(tags))
