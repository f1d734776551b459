"""New word detection (Sun, Wang and Li 2012, Section 3.1): probable words that the lexicon lacks."""

import collections
import itertools
from collections.abc import Callable

import numpy as np

from spacy_cws.analysis.numerals import is_address, is_numeral
from spacy_cws.errors import InputError
from spacy_cws.native.threads import stream_on_threads
from spacy_cws.output.new_words import NewWord
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.features.lexicon import Lexicon
from spacy_cws.segmenting.features.lexicon_table import MAX_WORD_LENGTH, find_words
from spacy_cws.text.batch import Batch
from spacy_cws.text.folding import folded
from spacy_cws.text.kinds import DIGIT, HAN, SPACE, kind_table


def unknown_words(lexicon: Lexicon, codes: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """int64[m, 2]: the words that could be new. They have two or more characters, some Han and no digit."""
    bounds = np.flatnonzero(cuts)
    starts, ends, kinds = bounds[:-1], bounds[1:], kind_table()[codes]
    length_at, is_known = np.zeros(len(codes), np.int64), np.zeros(len(codes), bool)
    length_at[starts] = ends - starts
    matches = find_words(lexicon.table, lexicon.alphabet.encode(codes))
    is_known[matches[length_at[matches[:, 0]] == matches[:, 1], 0]] = True
    has_han = np.logical_or.reduceat(kinds == HAN, starts)
    is_plain = ~np.logical_or.reduceat((kinds == DIGIT) | (kinds == SPACE), bounds)[:-1]
    kept = (ends - starts > 1) & (ends - starts <= MAX_WORD_LENGTH) & has_han & is_plain & ~is_known[starts]
    return np.stack([starts[kept], ends[kept]], axis=1)


def find_new_words(
    engine: WordEngine, portions: list[list[str]], threshold: float, n_threads: int = 1
) -> dict[str, float]:
    """The unknown words whose probability is somewhere above `threshold`, each with its mean probability."""
    if not isinstance(threshold, int | float) or not 0 <= threshold <= 1:
        raise InputError(f"The threshold is a probability, from 0 to 1, not {threshold!r}")
    seen = collections.defaultdict(list)

    def unknown_in(portion: list[str]) -> list[tuple[str, float]]:
        batch = Batch.of(portion)
        cuts = engine.cuts(batch)
        probabilities = engine.probabilities(batch, cuts)
        text = batch.codes.tobytes().decode("utf-32-le", "surrogatepass")
        spans = unknown_words(engine.model.lexicon, batch.codes, cuts).tolist()
        return [(text[start:end], float(probabilities[start])) for start, end in spans]

    def keep(pairs: list[tuple[str, float]]) -> None:
        for word, probability in pairs:
            seen[word].append(probability)

    stream_on_threads(unknown_in, portions, keep, n_threads)
    return {word: sum(values) / len(values) for word, values in seen.items() if max(values) > threshold}


def count_new_words(
    found: dict[str, float],
    cut_batch: Callable[[list[str]], list[list[str]]],
    portions: list[list[str]],
    n_threads: int,
) -> list[NewWord]:
    """Without numerals, dates and addresses, which are of no use in a dictionary."""
    wanted = {word for word in found if not (is_numeral(plain := folded(word)) or is_address(plain))}
    counts: collections.Counter[str] = collections.Counter()

    def count(lists: list[list[str]]) -> None:
        counts.update(filter(wanted.__contains__, itertools.chain.from_iterable(lists)))

    stream_on_threads(cut_batch, portions, count, n_threads)
    listed = [NewWord(word, count, found[word]) for word, count in counts.items()]
    return sorted(listed, key=lambda new: (-new.count, -new.probability, new.word))
