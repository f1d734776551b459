"""The words that a search index wants: those of `cut`, and the known words inside them."""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Uint8s, Uint16s, Uint32s
from spacy_cws.native.jit import inline, subroutine
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, extend_hash, get
from spacy_cws.native.vector import peek, poke
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.constraints.forced_entries import NO_ENTRIES, WHOLE_ENTRY, DictionaryTables
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.features.lexicon_table import MAX_WORD_LENGTH
from spacy_cws.segmenting.features.trie import IS_WORD, Trie, look_up_pair, step
from spacy_cws.text.batch import CUT, JOIN, MARGIN, Batch
from spacy_cws.text.kinds import HAN, SPACE, kind_table
from spacy_cws.text.words import Spans

LEAST_PROBABILITY = 0.015  # of the further words that overlapping search adds


class KnownWords(NamedTuple):
    kinds: Uint8s
    symbol_of: Uint16s
    lexicon: Trie
    user: DictionaryTables

    @classmethod
    def of(cls, engine: WordEngine) -> "KnownWords":
        user = engine.dictionary.tables if engine.dictionary else NO_ENTRIES
        return cls(kind_table(), *engine.lexicon_tables(), user)


@subroutine
def _known_lengths(known: KnownWords, codes: np.ndarray, start: int, limit: int) -> int:
    """Bit k is set if codes[start : start + k] is a known word that ends by `limit`."""
    limit, symbol_of = min(limit, start + MAX_WORD_LENGTH), known.symbol_of
    first, second = peek(codes, start), peek(codes, start + 1)
    base, facts = look_up_pair(known.lexicon, peek(symbol_of, first), peek(symbol_of, second))
    # The lexicon knows letters and digits only by their kind, so a match without Han says nothing.
    has_han = (peek(known.kinds, first) == HAN) | (peek(known.kinds, second) == HAN)
    end = start + 2
    lengths = (((facts & IS_WORD) != 0) & has_han & (end <= limit)) << 2
    while base and end < limit:
        has_han |= peek(known.kinds, peek(codes, end)) == HAN
        base, word_class = step(known.lexicon, base, peek(symbol_of, peek(codes, end)))
        end += 1
        lengths |= ((word_class != 0) & has_han) << (end - start)
    key = SEED
    for end in range(start + 1, limit + 1 if len(known.user.bloom) else 0):
        key = extend_hash(key, peek(codes, end - 1))
        lengths |= ((get(known.user.table, key) == WHOLE_ENTRY) & (end - start > 1)) << (end - start)
    return lengths


@inline
def _add_span(out: Spans, count: int, first_of_start: int, start: int, end: int) -> int:
    """Put a span in its place among those with the same start, unless it is there already."""
    place = count
    while place > first_of_start and out.ends[place - 1] > end:
        place -= 1
    if place > first_of_start and out.ends[place - 1] == end:
        return count
    for k in range(count, place, -1):
        out.ends[k] = out.ends[k - 1]
    out.starts[count], out.ends[place] = start, end
    return count + 1


@prepared
def list_search_words(
    known: KnownWords, codes: Uint32s, rule_gaps: Uint8s, cuts: Uint8s, soft: Bonuses, out: Spans
) -> int:
    """Write the spans by start and end, and return how many there are, or -1 if `out` is too small.

    No span splits a rule's run. A soft entry is listed if it lies inside a word, or is several whole words.
    """
    count = word_start = word_end = 0
    for start in range(MARGIN, len(codes) - MARGIN):
        first_of_start = count
        first_soft, last_soft = (soft.first[start], soft.first[start + 1]) if len(soft.first) else (0, 0)
        if count + 1 + MAX_WORD_LENGTH + last_soft - first_soft > len(out.starts):
            return -1
        if peek(cuts, start):
            word_start, word_end = start, start + 1
            while not peek(cuts, word_end):
                word_end += 1
            poke(out.starts, count, start)
            poke(out.ends, count, word_end)
            count += peek(known.kinds, peek(codes, start)) != SPACE
        if word_end - word_start > 2 and rule_gaps[start] != JOIN:
            lengths, end = _known_lengths(known, codes, start, word_end), start
            while lengths:
                if lengths & 1 and rule_gaps[end] != JOIN:
                    count = _add_span(out, count, first_of_start, start, end)
                lengths, end = lengths >> 1, end + 1
        for k in range(first_soft, last_soft):
            end = start + soft.lengths[k]
            is_allowed = rule_gaps[start] != JOIN and rule_gaps[start + 1] != CUT and rule_gaps[end] != JOIN
            is_in_place = end <= word_end or (cuts[start] and cuts[end])
            if soft.values[k] > 0 and end - start > 1 and is_allowed and is_in_place:
                count = _add_span(out, count, first_of_start, start, end)
    return count


def search_words(engine: WordEngine, batch: Batch, cuts: np.ndarray) -> Spans:
    """For a batch of one text."""
    known, rule_gaps, soft = (
        KnownWords.of(engine),
        engine.rules.gaps(batch.codes),
        engine.soft_dictionary,
    )
    entries = soft.bonuses(batch.codes, rule_gaps) if soft else NO_BONUSES
    spans = Spans.with_capacity(len(cuts) + 2 * MAX_WORD_LENGTH)
    while (count := list_search_words(known, batch.codes, rule_gaps, cuts, entries, spans)) < 0:
        spans = Spans.with_capacity(4 * len(spans.starts))
    return spans.first(count)
