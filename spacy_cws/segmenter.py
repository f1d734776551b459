"""The one object that users hold."""

import copy
import dataclasses
import functools
import operator
import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from spacy_cws.constraints.dictionary_file import read_entries
from spacy_cws.constraints.user_dictionary import NO_POSITIONS, UserDictionary
from spacy_cws.errors import InputError, ModelError
from spacy_cws.models.contents import Contents
from spacy_cws.models.dual import Agreement, DualModel
from spacy_cws.native.threads import map_on_threads
from spacy_cws.output.lines import MAX_LINE_LENGTH, LineCutter
from spacy_cws.output.new_words import NewWord, count_new_words, find_new_words
from spacy_cws.output.search import inner_words
from spacy_cws.output.strings import word_lists, word_spans
from spacy_cws.storage import model_files
from spacy_cws.storage.directory import check_output, with_rules
from spacy_cws.text.arguments import checked_boundaries, checked_count, checked_text, in_portions
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import kind_table

MAX_NBEST = 1000
MAX_NBEST_CHARACTERS = 5_000_000  # n times the text's length
MAX_THREADS = 1024


class Segmenter:
    """Immutable, thread-safe and picklable. `spacy_cws.load` and `spacy_cws.train` make one."""

    _contents: Contents

    def __init__(self, contents: Contents) -> None:
        self.__dict__["_contents"] = contents

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("A Segmenter is immutable. with_user_dict and with_rules make a changed copy")

    def __reduce__(self) -> tuple[Callable[[bytes], "Segmenter"], tuple[bytes]]:
        return _from_bytes, (model_files.to_bytes(self._contents),)

    def __copy__(self) -> "Segmenter":
        return self

    def __deepcopy__(self, memo: Any) -> "Segmenter":
        return self

    def __repr__(self) -> str:
        return f"<Segmenter {self._contents.meta['name']!r} ({self._contents.model.kind})>"

    @functools.cached_property
    def _line_cutter(self) -> LineCutter | None:
        merged, dictionary = self._contents.model.merged, self._contents.dictionary
        if not merged or (dictionary and dictionary.entries.patterns):
            return None
        return LineCutter(merged, self._contents.rules.table, dictionary.tables if dictionary else None)

    def _cuts(self, batch: Batch) -> np.ndarray:
        return self._contents.model.cuts(batch, self._contents.gaps(batch))

    def _decode(self, text: str, boundaries: Iterable[int] | None) -> tuple[Batch, np.ndarray, np.ndarray]:
        """The text's batch, gaps and cuts."""
        batch = Batch.of([checked_text(text)])
        gaps = self._contents.gaps(
            batch, NO_POSITIONS if boundaries is None else checked_boundaries(boundaries, text)
        )
        return batch, gaps, self._contents.model.cuts(batch, gaps)

    def cut(self, text: str, boundaries: Iterable[int] | None = None) -> list[str]:
        """The words, without the whitespace between them. `boundaries` are offsets that must be cuts."""
        if type(text) is str and boundaries is None and len(text) <= MAX_LINE_LENGTH and self._line_cutter:
            return self._line_cutter.words(text)
        batch, _, cuts = self._decode(text, boundaries)
        return word_lists([text], batch, cuts)[0]

    def cut_batch(self, texts: Iterable[str], n_threads: int = 1) -> list[list[str]]:
        """`cut` for each text."""

        def cut_portion(portion: list[str]) -> list[list[str]]:
            batch = Batch.of(portion)
            return word_lists(portion, batch, self._cuts(batch))

        n_threads = checked_count(n_threads, "n_threads", MAX_THREADS)
        return functools.reduce(operator.iadd, map_on_threads(cut_portion, in_portions(texts), n_threads), [])

    def cut_arrow(self, array: Any, n_threads: int = 1) -> Any:
        """A pyarrow column of strings as a column of lists of words. Nulls stay null."""
        from spacy_cws.output.arrow import cut_column

        n_threads = checked_count(n_threads, "n_threads", MAX_THREADS)
        return cut_column(array, self._cuts, n_threads)

    def spans(self, text: str, boundaries: Iterable[int] | None = None) -> list[tuple[int, int]]:
        """(start, end) in code points, so that text[start:end] is the word."""
        batch, _, cuts = self._decode(text, boundaries)
        return list(zip(*word_spans(kind_table(), batch.codes, cuts).tolist(), strict=True))

    def cut_for_search(self, text: str) -> list[tuple[str, int, int]]:
        """(word, start, end) for the words and for the known words inside them, by start and end."""
        batch, _, cuts = self._decode(text, None)
        spans = inner_words(self._contents, batch, cuts)
        spans.update(zip(*word_spans(kind_table(), batch.codes, cuts).tolist(), strict=True))
        return [(text[start:end], start, end) for start, end in sorted(spans)]

    def confidence(self, text: str, boundaries: Iterable[int] | None = None) -> list[tuple[str, float]]:
        """Each word of `cut`, with the probability that exactly these characters form a word."""
        batch, gaps, cuts = self._decode(text, boundaries)
        at_start = self._contents.model.probabilities(batch, gaps, cuts)[MARGIN:]
        starts = word_spans(kind_table(), batch.codes, cuts)[0]
        return list(zip(word_lists([text], batch, cuts)[0], at_start[starts].tolist(), strict=True))

    def nbest(
        self, text: str, n: int, boundaries: Iterable[int] | None = None
    ) -> list[tuple[list[str], float]]:
        """Up to n segmentations, that of `cut` first, with scores. A CRF's are log probabilities."""
        n = checked_count(n, "n", MAX_NBEST)
        if n * len(checked_text(text)) > MAX_NBEST_CHARACTERS:
            raise InputError(
                f"n times the text's length must be at most {MAX_NBEST_CHARACTERS:,}. Split the text"
            )
        model = self._contents.model
        batch, gaps, best = self._decode(text, boundaries)
        different = {cuts.tobytes(): cuts for cuts in [best, *model.candidates(batch, gaps, n)]}
        candidates = np.array(list(different.values()))
        scores = model.rate(batch, gaps, candidates)
        # Latent and joint decoding are approximate, so now and then another candidate scores higher.
        scores = np.minimum(scores, scores[0])
        order = np.argsort(-scores, kind="stable")[:n]
        return [(word_lists([text], batch, candidates[k])[0], float(scores[k])) for k in order]

    def agreement(self, texts: Iterable[str]) -> list[Agreement]:
        """For each text, (iterations, agreed) of dual decomposition."""
        model = self._contents.model
        if not isinstance(model, DualModel):
            raise ModelError(
                f"A {model.kind} model does not decode jointly. Use the recipe dual, or `combine`"
            )
        batches = map(Batch.of, in_portions(texts))
        return [
            outcome for batch in batches for outcome in model.agreement(batch, self._contents.gaps(batch))
        ]

    def discover(self, texts: Iterable[str], threshold: float = 0.5) -> list[NewWord]:
        """(word, count, probability) of the words that the lexicon lacks, the commonest first."""
        portions = in_portions(texts)
        found = find_new_words(self._contents.model, self._contents.gaps, portions, threshold)
        return count_new_words(found, map(self._knowing(found).cut_batch, portions))

    def with_new_words(self, texts: Iterable[str], threshold: float = 0.5) -> "Segmenter":
        """A Segmenter for a second pass over `texts`, whose lexicon has their new words."""
        return self._knowing(
            find_new_words(self._contents.model, self._contents.gaps, in_portions(texts), threshold)
        )

    def _knowing(self, words: Iterable[str]) -> "Segmenter":
        return Segmenter(dataclasses.replace(self._contents, model=self._contents.model.with_words(words)))

    def with_user_dict(self, path_or_entries: Any, encoding: str | None = None) -> "Segmenter":
        """With the entries of a file or a list added to the present ones, or with none for None."""
        dictionary = None
        if path_or_entries is not None:
            entries = read_entries(path_or_entries, encoding)._replace(counts={})
            if self._contents.dictionary:
                entries = self._contents.dictionary.entries.overridden_by(entries)
            dictionary = UserDictionary(entries) if any(entries) else None
        return Segmenter(dataclasses.replace(self._contents, dictionary=dictionary))

    def with_rules(self, **rules: bool) -> "Segmenter":
        """With rules switched on or off, as in `with_rules(urls=False)`."""
        return Segmenter(with_rules(self._contents, rules))

    def save(self, directory: str | os.PathLike[str]) -> None:
        """Write a spaCy pipeline directory."""
        from spacy_cws.pipeline.language import save_pipeline

        save_pipeline(self, check_output(directory))

    @property
    def training_words(self) -> frozenset[str]:
        return self._contents.model.lexicon.training_words

    @property
    def info(self) -> dict[str, Any]:
        """What the model is, where it came from, and its licence and credits."""
        contents = self._contents
        return copy.deepcopy(contents.meta) | {
            "kind": contents.model.kind,
            "format_version": model_files.FORMAT_VERSION,
            "weights": contents.model.n_weights,
            "lexicon_words": len(contents.model.lexicon),
            "user_dict_entries": len(contents.dictionary or ()),
            "rules": dataclasses.asdict(contents.rules),
        }


def contents_of(segmenter: Segmenter) -> Contents:
    """For the package's other modules. What a Segmenter is made of is no part of its public interface."""
    return segmenter._contents


def line_cutter_of(segmenter: Segmenter) -> LineCutter | None:
    return segmenter._line_cutter


def _from_bytes(data: bytes) -> Segmenter:
    """Stored pickles name this function."""
    return Segmenter(model_files.from_bytes(data))
