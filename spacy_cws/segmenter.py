"""The segmenter that users hold. What only some of its methods need is imported there, to start sooner."""

import dataclasses
import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from spacy_cws.annotator import Annotator, in_batches
from spacy_cws.dependencies import naming_missing_packages
from spacy_cws.errors import CWSWarning, InputError, ModelError
from spacy_cws.files.source_kinds import WordList, is_file
from spacy_cws.lazy import cached_property
from spacy_cws.output.new_words import NewWord
from spacy_cws.output.strings import (
    SPANS,
    WORDS,
    WORDS_WITH_PROBABILITIES,
    WORDS_WITH_SPANS,
    items_of,
    word_lists,
)
from spacy_cws.segmenting.constraints.bonuses import Bonuses
from spacy_cws.segmenting.constraints.user_dictionary import NO_POSITIONS
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.models.dual import Agreement, DualModel
from spacy_cws.segmenting.overlapping import overlapping_words, with_parts_of_codes
from spacy_cws.segmenting.saving import model_files
from spacy_cws.segmenting.search import search_words
from spacy_cws.segmenting.single_call.compiled import single_call
from spacy_cws.segmenting.single_call.forms import DECLINED, OVERLAPPING, SingleCall
from spacy_cws.storage.container import SEGMENTER
from spacy_cws.storage.directory import check_output
from spacy_cws.text.arguments import (
    checked_boundaries,
    checked_count,
    checked_text,
    checked_threads,
    in_portions,
)
from spacy_cws.text.batch import MAX_TEXT_LENGTH, Batch
from spacy_cws.text.entries import Entries
from spacy_cws.text.folding import folded_words
from spacy_cws.text.words import word_spans

MAX_NBEST = 1000
MAX_NBEST_CHARACTERS = 5_000_000  # n times the text's length


class _Decoded(NamedTuple):
    batch: Batch
    gaps: np.ndarray
    bonuses: Bonuses
    cuts: np.ndarray


class Segmenter(Annotator[WordEngine]):
    """`spacy_cws.load` and `spacy_cws.train` make one. It is immutable, thread-safe and picklable."""

    kind = SEGMENTER

    def __reduce__(self) -> tuple[Callable[[bytes], "Segmenter"], tuple[bytes]]:
        return _from_bytes, (model_files.to_bytes(self._engine),)

    def __repr__(self) -> str:
        return f"<Segmenter {self._engine.meta['name']!r} ({self._engine.model.kind})>"

    @cached_property
    def _single_call(self) -> SingleCall:
        return single_call(self._engine)

    def _decode(self, text: str, boundaries: Iterable[int] | None) -> _Decoded:
        batch = Batch.of_one(checked_text(text))
        positions = NO_POSITIONS if boundaries is None else checked_boundaries(boundaries, text)
        gaps, bonuses = self._engine.constraints(batch, positions)
        return _Decoded(batch, gaps, bonuses, self._engine.model.cuts(batch, gaps, bonuses))

    def _listed(self, text: str, boundaries: Iterable[int] | None, form: int) -> list:
        """The words in one of the forms of output/strings.py, by the single call if that takes them."""
        if (
            type(text) is str
            and boundaries is None
            and (items := self._single_call(text, form)) is not DECLINED
        ):
            return items
        batch, gaps, bonuses, cuts = self._decode(text, boundaries)
        if form == WORDS_WITH_SPANS:
            return items_of(form, text, batch, search_words(self._engine, batch, cuts))
        if form == OVERLAPPING:
            spans = overlapping_words(self._engine, batch, gaps, bonuses, cuts)
            return items_of(WORDS_WITH_SPANS, text, batch, spans)
        spans = word_spans(batch.codes, cuts)
        if form == WORDS_WITH_PROBABILITIES:
            return items_of(
                form, text, batch, spans, self._engine.model.probabilities(batch, gaps, cuts, bonuses)
            )
        return items_of(form, text, batch, spans)

    def cut(self, text: str, boundaries: Iterable[int] | None = None) -> list[str]:
        """The words, without the whitespace between them. `boundaries` are offsets that must be cuts."""
        return self._listed(text, boundaries, WORDS)

    def cut_batch(self, texts: Iterable[str], n_threads: int = 1) -> list[list[str]]:
        """`cut` for each text."""

        def cut_portion(portion: list[str]) -> list[list[str]]:
            batch = Batch.of(portion)
            return word_lists(portion, batch, self._engine.cuts(batch))

        return in_batches(cut_portion, texts, n_threads)

    @naming_missing_packages()
    def cut_arrow(self, column: Any = None, n_threads: int = 1, *, array: Any = None) -> Any:
        """A pyarrow column or a Series of strings as an Arrow column of lists of words.

        Missing values are nulls. `array` is another name for `column`.
        """
        from spacy_cws.output.arrow import cut_column

        return cut_column(column if array is None else array, self._engine.cuts, checked_threads(n_threads))

    def spans(self, text: str, boundaries: Iterable[int] | None = None) -> list[tuple[int, int]]:
        """(start, end) in code points, so that text[start:end] is the word."""
        return self._listed(text, boundaries, SPANS)

    def cut_for_search(
        self, text: str, overlapping: bool = False, *, folded: bool = False
    ) -> list[tuple[str, int, int]]:
        """(word, start, end) for the words and for the known words inside them, by start and end.

        `overlapping` adds the likely words that cross a cut or join neighbours, and the parts of codes.
        `folded` gives the words in lower case, half width and Simplified characters.
        """
        if overlapping:
            found = with_parts_of_codes(text, self._listed(text, None, OVERLAPPING), self.spans)
        else:
            found = self._listed(text, None, WORDS_WITH_SPANS)
        return folded_words(text, found) if folded else found

    def confidence(self, text: str, boundaries: Iterable[int] | None = None) -> list[tuple[str, float]]:
        """Each word of `cut`, with the probability that exactly these characters form a word."""
        return self._listed(text, boundaries, WORDS_WITH_PROBABILITIES)

    def keywords(self, text: str, n: int = 10) -> list[tuple[str, float]]:
        """Up to n (word, weight), the best first, by TF-IDF against the counts in the model's lexicon."""
        from spacy_cws.analysis.keywords import Background

        n = checked_count(n, "n", MAX_TEXT_LENGTH)
        return Background.of(self._engine.model.lexicon).keywords(self.cut(text))[:n]

    def nbest(
        self, text: str, n: int, boundaries: Iterable[int] | None = None
    ) -> list[tuple[list[str], float]]:
        """Up to n segmentations with their scores: that of `cut`, and then the others, the best first.

        A CRF's scores are log probabilities. Latent and joint decoding are approximate, so with those models
        the second segmentation now and then scores higher than the first.
        """
        n = checked_count(n, "n", MAX_NBEST)
        if n * len(checked_text(text)) > MAX_NBEST_CHARACTERS:
            raise InputError(
                f"n times the text's length must be at most {MAX_NBEST_CHARACTERS:,}. Split the text"
            )
        model = self._engine.model
        batch, gaps, bonuses, best = self._decode(text, boundaries)
        different = {cuts.tobytes(): cuts for cuts in [best, *model.candidates(batch, gaps, n, bonuses)]}
        candidates = np.array(list(different.values()))
        scores = model.rate(batch, gaps, candidates, bonuses)
        order = [0, *(1 + np.argsort(-scores[1:], kind="stable")[: n - 1])]
        return [(word_lists([text], batch, candidates[k])[0], float(scores[k])) for k in order]

    def agreement(self, texts: Iterable[str]) -> list[Agreement]:
        """For each text, (iterations, agreed) of dual decomposition."""
        model = self._engine.model
        if not isinstance(model, DualModel):
            raise ModelError(
                f"A {model.kind} model does not decode jointly. Use the recipe dual, or `combine`"
            )
        batches = map(Batch.of, in_portions(texts))
        return [
            outcome
            for batch in batches
            for outcome in model.agreement(batch, *self._engine.constraints(batch))
        ]

    def discover(self, texts: Iterable[str], threshold: float = 0.5, *, n_threads: int = 1) -> list[NewWord]:
        """(word, count, probability) of the words that the lexicon lacks, the commonest first."""
        from spacy_cws.analysis.new_words import count_new_words, find_new_words

        portions, n_threads = in_portions(texts), checked_threads(n_threads)
        found = find_new_words(self._engine, portions, threshold, n_threads)
        return count_new_words(found, self._knowing(found).cut_batch, portions, n_threads)

    def with_new_words(self, texts: Iterable[str], threshold: float = 0.5) -> "Segmenter":
        """A Segmenter for a second pass over `texts`, whose lexicon has their new words."""
        from spacy_cws.analysis.new_words import find_new_words

        return self._knowing(find_new_words(self._engine, in_portions(texts), threshold))

    def _knowing(self, words: Iterable[str]) -> "Segmenter":
        return Segmenter(dataclasses.replace(self._engine, model=self._engine.model.with_words(words)))

    def with_user_dict(self, path_or_entries: WordList | None, encoding: str | None = None) -> "Segmenter":
        """With the entries of a file or a list added to those that are forced, or with none for None."""
        if path_or_entries is None:
            return Segmenter(dataclasses.replace(self._engine, dictionary=None))
        entries = _read_entries(path_or_entries, encoding)
        if entries.counts and _names_a_file(path_or_entries):
            message = (
                "The user dictionary has counts, which it ignores: each entry is forced wherever it stands. "
                "For a word list, or a file made for jieba, use soft_dict (--soft-dict) instead."
            )
            warnings.warn(message, CWSWarning, stacklevel=2)
        return Segmenter(self._engine.with_user_entries(entries))

    def with_soft_dict(self, path_or_entries: WordList | None, encoding: str | None = None) -> "Segmenter":
        """With the entries of a file or a list added to those that earn a bonus, or with none for None."""
        if path_or_entries is None:
            return Segmenter(dataclasses.replace(self._engine, soft_dictionary=None))
        return Segmenter(self._engine.with_soft_entries(_read_entries(path_or_entries, encoding)))

    def with_rules(self, **rules: bool) -> "Segmenter":
        """With rules switched on or off, as in `with_rules(urls=False)`."""
        return Segmenter(self._engine.with_rules(rules))

    @property
    def segmenter(self) -> "Segmenter":
        """Itself, so that code can ask any model for the segmenter whose words it gives."""
        return self

    def with_segmenter(self, segmenter: "Segmenter") -> "Segmenter":
        """That segmenter. A Tagger's and an EntityFinder's method of this name keeps their labels."""
        return segmenter

    @naming_missing_packages()
    def save(self, directory: str | os.PathLike[str]) -> None:
        """Write a spaCy pipeline directory. A tagger or an entity model that it holds is kept."""
        from spacy_cws.segmenting.saving.pipelines import save_segmenter

        save_segmenter(self._engine, check_output(directory))

    @property
    def training_words(self) -> frozenset[str]:
        return self._engine.model.lexicon.training_words


def _read_entries(source: Any, encoding: str | None) -> Entries:
    from spacy_cws.corpora.word_lists.dictionary import read_entries

    return read_entries(source, encoding)


def _names_a_file(source: Any) -> bool:
    if isinstance(source, list | tuple):
        return any(isinstance(item, str | os.PathLike) and os.path.isfile(item) for item in source[:10])
    return is_file(source)


def _from_bytes(data: bytes) -> Segmenter:
    """Stored pickles name this function."""
    return Segmenter(model_files.from_bytes(data))
