"""How much each run of words in a sample looks like a term.

    score = log(count) * cohesion * freedom ** 0.7 * form

- Cohesion is the least normalised mutual information between the two sides of any cut inside the run:
  log(p(ab) / (p(a) p(b))) / -log p(ab). For one word, it says how much commoner it is here than elsewhere.
- Freedom is the lesser entropy of the left and the right neighbours, over log(count). A fragment's is low.
- Form is the mean, over the run's occurrences, of how much its tags look like those of a name for something.
"""

import re
from typing import NamedTuple

import numpy as np

from spacy_cws.analysis.collection import portions_of, stream_words
from spacy_cws.analysis.keywords import Background, could_be_topic
from spacy_cws.analysis.numbering import Numbering, commonest, pair_keys, pairs_of, span_keys
from spacy_cws.analysis.numerals import is_numeral
from spacy_cws.analysis.stop_words import function_words, is_punctuation
from spacy_cws.analysis.terms.occurrences import MOST_WORDS, plain_codes, run_spans
from spacy_cws.analysis.vocabulary import Vocabulary, chosen_spans, strings_of
from spacy_cws.annotator import engine_of
from spacy_cws.tagging.tag_sets import usual_universal
from spacy_cws.tagging.tagger import Tagger
from spacy_cws.text.batch import Batch
from spacy_cws.text.folding import folded
from spacy_cws.text.words import Spans, Words

OTHER, NOUN, VERB, ADJECTIVE = range(4)
_CLASSES = {"NOUN": NOUN, "PROPN": NOUN, "X": NOUN, "VERB": VERB, "ADJ": ADJECTIVE}
_MEASURES_AND_TIMES = ("q", "t", "M", "NT")  # which the universal tags call nouns
# By the class of the first word, and then that of the last. A verb may name an action, or take an object.
_FORMS = np.array([[0, 0.2, 0, 0], [0, 1, 0.5, 0.1], [0, 0.3, 0.15, 0], [0, 0.8, 0.3, 0]])
_FORMS_OF_ONE_WORD = np.array([0, 1, 0.2, 0])
_INNER_VERB = 0.4  # such a run is mostly a clause
_FREEDOM_POWER = 0.7
_LEAST_WORDS = 10_000  # in a shorter text every word would seem common, and no pair of them remarkable
_LOG_TIMES_COMMONER, _RARE_AND_EVERYDAY_SHARES = (2, 7), (2e-6, 1e-4)
_BEST_WORD, _BEST_LATIN_WORD = 0.85, 0.55  # to the lexicon every Latin word is rare
_LEAST_SCORE = 0.05
_LONGEST = 40  # characters
_PART_OF_TERM = re.compile(r"[^\W\d_][^\W_]*(?:[-+#.][^\W_]*)*|\d+[a-z][a-z0-9]*")


class _Tagged(NamedTuple):
    """The whole sample."""

    words: Words
    numbers: np.ndarray  # of each word in the vocabulary
    classes: np.ndarray
    vocabulary: Vocabulary


def _tagged(tagger: Tagger, sentences: list[str], n_threads: int) -> _Tagged:
    tags = tagger.tags

    def class_of(tag: str) -> int:
        universal = tags[tag].universal if tag in tags else usual_universal(tag) or "NOUN"
        return OTHER if tag in _MEASURES_AND_TIMES else _CLASSES.get(universal, OTHER)

    def tag(words: Words) -> tuple[Words, np.ndarray]:
        numbers, names = engine_of(tagger).tags(words)
        return words, np.array(list(map(class_of, names)), np.uint8)[numbers]

    parts: list[tuple[Words, np.ndarray]] = []
    stream_words(tagger.segmenter, portions_of(sentences), tag, lambda _, part: parts.append(part), n_threads)
    offsets = np.cumsum([0, *(len(words.batch.codes) for words, _ in parts)], dtype=np.int32)
    spans = np.hstack([np.stack(words.spans) + offsets[k] for k, (words, _) in enumerate(parts)])
    starts = np.concatenate(
        [*(words.batch.starts[:-1] + offsets[k] for k, (words, _) in enumerate(parts)), offsets[-1:]]
    )
    whole = Words(Batch(np.concatenate([words.batch.codes for words, _ in parts]), starts), Spans(*spans))
    vocabulary = Vocabulary()
    return _Tagged(
        whole, vocabulary.add(whole), np.concatenate([classes for _, classes in parts]), vocabulary
    )


def _may_be_part(plain: str) -> bool:
    return bool(_PART_OF_TERM.fullmatch(plain)) and plain not in function_words() and not is_numeral(plain)


class _Runs:
    """Every run of words that could be a term. Runs with the same folded characters are one candidate."""

    def __init__(self, sample: _Tagged) -> None:
        (batch, spans), plain = sample.words, sample.vocabulary.plain
        is_part = np.fromiter(map(_may_be_part, plain), bool, len(plain))[sample.numbers]
        is_latin = np.fromiter(map(str.isascii, plain), bool, len(plain))[sample.numbers]
        gaps = spans.starts[1:] - spans.ends[:-1]
        is_blank = (gaps == 1) & (batch.codes[spans.ends[:-1]] == ord(" ")) & is_latin[:-1] & is_latin[1:]
        goes_on = np.append(is_part[1:] & ((gaps == 0) | is_blank), False)
        codes, numbering, starting = plain_codes(batch), Numbering(), np.flatnonzero(is_part)
        # at[n][k] is the candidate of the n words from word k on, or -1.
        self.at = {}
        for length in range(1, MOST_WORDS + 1):
            self.at[length] = np.full(len(is_part), -1, np.int32)
            self.at[length][starting] = numbering.add(span_keys(codes, run_spans(spans, starting, length)))
            starting = starting[goes_on[starting + length - 1]]
        self.counts = numbering.counts
        # The occurrences of the candidates that recur.
        firsts = [np.flatnonzero((at >= 0) & (np.append(self.counts, 0)[at] > 1)) for at in self.at.values()]
        self.firsts, self.lengths = np.concatenate(firsts), np.repeat(list(self.at), list(map(len, firsts)))
        self.lasts = self.firsts + self.lengths - 1
        self.candidates = np.concatenate([at[own] for at, own in zip(self.at.values(), firsts, strict=True)])

    def mean(self, of_occurrences: np.ndarray) -> np.ndarray:
        """For each candidate."""
        return np.bincount(self.candidates, of_occurrences, len(self.counts)) / self.counts


def _cohesions(runs: _Runs, sample: _Tagged, background: Background) -> np.ndarray:
    """For each occurrence."""
    n_words = max(len(sample.numbers), _LEAST_WORDS)
    log_shares = np.log(runs.counts / n_words)
    whole, cohesions = log_shares[runs.candidates], np.ones(len(runs.firsts))
    for length in range(2, MOST_WORDS + 1):
        own = np.flatnonzero(runs.lengths == length)
        for cut in range(1, length):
            left, right = runs.at[cut][runs.firsts[own]], runs.at[length - cut][runs.firsts[own] + cut]
            information = (whole[own] - log_shares[left] - log_shares[right]) / -whole[own]
            cohesions[own] = np.minimum(cohesions[own], information)
    own = np.flatnonzero(runs.lengths == 1)
    cohesions[own] = _peculiarities(sample.vocabulary, background)[sample.numbers[runs.firsts[own]]]
    return cohesions.clip(0)


def _peculiarities(vocabulary: Vocabulary, background: Background) -> np.ndarray:
    """By word, what stands in for its cohesion. It is high if the word is rare elsewhere, and common here."""
    counts, usual = vocabulary.counts(), np.log(background.shares(vocabulary.plain))
    commoner_here = np.interp(np.log(counts / counts.sum()) - usual, _LOG_TIMES_COMMONER, (0, 1))
    rare_elsewhere = np.interp(usual, np.log(_RARE_AND_EVERYDAY_SHARES), (1, 0))
    is_latin = np.fromiter(map(str.isascii, vocabulary.plain), bool, len(counts))
    return np.where(is_latin, _BEST_LATIN_WORD, _BEST_WORD) * commoner_here * rare_elsewhere


def _freedoms(runs: _Runs, sample: _Tagged) -> np.ndarray:
    """For each candidate. Each sign and each end of a sentence is a neighbour unlike any other."""
    plain, text_firsts = sample.vocabulary.plain, sample.words.firsts()
    is_sign = np.fromiter(map(is_punctuation, plain), bool, len(plain))[sample.numbers]
    starts_text = np.zeros(len(is_sign) + 1, bool)
    starts_text[text_firsts] = True
    # With c for the count of a neighbour, entropy / log(count) = 1 - sum of c log c / (count log count).
    most = np.zeros(len(runs.counts))
    for places, gaps in [(runs.firsts - 1, runs.firsts), (runs.lasts + 1, runs.lasts + 1)]:
        inside = np.flatnonzero(~starts_text[gaps])
        inside = inside[~is_sign[places[inside]]]
        pairs = pair_keys(runs.candidates[inside], sample.numbers[places[inside]])
        keys, counts = np.unique(pairs, return_counts=True)
        most = np.maximum(most, np.bincount(pairs_of(keys)[0], counts * np.log(counts), len(most)))
    return (1 - most / (runs.counts * np.log(runs.counts.clip(2)))).clip(0)


def _forms(runs: _Runs, sample: _Tagged) -> np.ndarray:
    """For each occurrence."""
    first, last = sample.classes[runs.firsts], sample.classes[runs.lasts]
    others_so_far, verbs_so_far = np.cumsum(sample.classes == OTHER), np.cumsum(sample.classes == VERB)
    forms = np.where(runs.lengths == 1, _FORMS_OF_ONE_WORD[first], _FORMS[first, last])
    forms[verbs_so_far[np.maximum(runs.lasts - 1, runs.firsts)] > verbs_so_far[runs.firsts]] *= _INNER_VERB
    return forms * (others_so_far[runs.lasts] == others_so_far[runs.firsts])


def _spellings(runs: _Runs, words: Words, is_wanted: np.ndarray) -> list[str]:
    """The commonest spelling of each wanted candidate, in the order of their numbers."""
    own = np.flatnonzero(is_wanted[runs.candidates])
    spans = Spans(words.spans.starts[runs.firsts[own]], words.spans.ends[runs.lasts[own]])
    firsts, counts = np.unique(span_keys(words.batch.codes, spans), return_index=True, return_counts=True)[1:]
    best = firsts[commonest(runs.candidates[own][firsts], counts)]
    return strings_of(words.batch.codes, chosen_spans(spans, best))


def _may_be_term(spelling: str) -> bool:
    is_plain_latin = spelling.isascii() and spelling.islower()  # such as code, or a passage in English
    return len(spelling) <= _LONGEST and could_be_topic(folded(spelling)) and not is_plain_latin


def scored_candidates(tagger: Tagger, sentences: list[str], n_threads: int) -> dict[str, float]:
    """The best first."""
    if not any(map(str.strip, sentences)):
        return {}
    sample = _tagged(tagger, sentences, n_threads)
    runs, background = _Runs(sample), Background.of(engine_of(tagger.segmenter).model.lexicon)
    cohesions, forms = runs.mean(_cohesions(runs, sample, background)), runs.mean(_forms(runs, sample))
    scores = np.log(runs.counts) * cohesions * _freedoms(runs, sample) ** _FREEDOM_POWER * forms
    is_wanted = scores > _LEAST_SCORE
    pairs = zip(_spellings(runs, sample.words, is_wanted), scores[is_wanted].tolist(), strict=True)
    return dict(
        sorted((pair for pair in pairs if _may_be_term(pair[0])), key=lambda pair: (-pair[1], pair[0]))
    )
