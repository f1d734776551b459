"""The rules that fix gaps before any model sees them: runs stay whole, punctuation stands alone."""

import dataclasses

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.native.arrays import Uint8s, Uint32s
from spacy_cws.native.jit import inline, stay_separate, subroutine, unsigned
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek, poke
from spacy_cws.native.wide import WIDE, as_uint8, lane_bits, load_wide, lowest_bit
from spacy_cws.segmenting.constraints.addresses import AT, email_at, url_at_colon, url_at_dot
from spacy_cws.segmenting.constraints.compound_units import compound_unit_at, is_link
from spacy_cws.segmenting.constraints.runs import (
    COLON,
    DOT,
    HYPHEN,
    code_end,
    date_end,
    half_width,
    is_bracket_escape,
    number_end,
    programming_name,
    time_end,
    version_end,
    word_end,
)
from spacy_cws.text.batch import CUT, FREE, JOIN
from spacy_cws.text.kinds import (
    BRACKET,
    DIGIT,
    EMOJI,
    FLAG,
    HAN,
    INTERPUNCT,
    KIND_NAMES,
    LETTER,
    MARK,
    N_CODES,
    PREFIX,
    SPACE,
    SYLLABLE,
    SYMBOL,
    kind_table,
)

# Kernels get all they need as one array: the kinds, the gap for each pair of kinds, and the switches.
_PAIRS = N_CODES
_SWITCHES = _PAIRS + 256
_GRAPHEMES, _WORDS, _NUMBERS, _TIMES, _DATES, _VERSIONS, _EMAILS, _URLS, _PUNCTUATION, _DASHES = range(
    _SWITCHES, _SWITCHES + 10
)
_UNITS, _PROGRAMMING, _COMPOUND_UNITS = range(_DASHES + 1, _DASHES + 4)
_ZERO_WIDTH_JOINER, _KEYCAP, _MINUS = 0x200D, 0x20E3, 0x2212
_DOUBLED = tuple(map(ord, "—―─…⋯."))


# A model that was saved before one of these rules existed does not name it, and has it off.
LATER_RULES = ("units", "programming", "compound_units")


@dataclasses.dataclass(frozen=True)
class Rules:
    """A rule that is off leaves its gaps to the model. Whitespace is a boundary in any case."""

    graphemes: bool = True
    words: bool = True
    numbers: bool = True
    times: bool = True
    dates: bool = True
    versions: bool = True
    emails: bool = True
    urls: bool = True
    punctuation: bool = True
    dashes: bool = True
    units: bool = True
    programming: bool = True
    compound_units: bool = True

    @cached_property
    def table(self) -> np.ndarray:
        pairs = np.full((16, 16), FREE, np.uint8)
        if self.punctuation:
            for kind in (SYMBOL, BRACKET, EMOJI, FLAG):
                pairs[kind, :] = pairs[:, kind] = CUT
            # Between Han characters or letters an interpunct may be part of a name.
            for kind in set(range(len(KIND_NAMES))) - {HAN, LETTER, DIGIT}:
                pairs[kind, INTERPUNCT] = pairs[INTERPUNCT, kind] = CUT
        pairs[SPACE, :] = pairs[:, SPACE] = CUT
        return np.concatenate([kind_table(), pairs.ravel(), np.array(dataclasses.astuple(self), np.uint8)])

    def gaps(self, codes: np.ndarray) -> np.ndarray:
        gaps, kinds = np.empty(len(codes), np.uint8), np.empty(len(codes), np.uint8)
        mark_gaps(self.table, codes, kinds, gaps)
        return gaps


@inline
def _between(table: np.ndarray, left: int, right: int) -> int:
    return table[unsigned(_PAIRS + left * 16 + right)]


@subroutine
def _keep_whole(gaps: np.ndarray, start: int, end: int, enabled: int) -> None:
    for i in range(start + 1, end):
        if enabled:
            gaps[i] = JOIN
        elif gaps[i] == CUT:
            gaps[i] = FREE


@subroutine
def _mark_graphemes(
    table: np.ndarray, codes: np.ndarray, kinds: np.ndarray, gaps: np.ndarray, start: int, end: int
) -> None:
    """Join each cluster, and give all its characters the kind of its base."""
    i = start - 1 if kinds[start] == MARK and kinds[start - 1] != SPACE else start
    while i < end:
        first = i
        while kinds[i] == PREFIX and kinds[i + 1] != SPACE:
            i += 1
        kind = kinds[i]
        i += 2 if kinds[i] == FLAG and kinds[i + 1] == FLAG else 1
        while kinds[i] == MARK or (kinds[i] == kind == EMOJI and codes[i - 1] == _ZERO_WIDTH_JOINER):
            kind = EMOJI if codes[i] == _KEYCAP and kind in (DIGIT, SYMBOL) else kind
            i += 1
        if i - first > 1 or kind >= PREFIX:
            kind = SYMBOL if kind == MARK else SYLLABLE if kind == PREFIX else kind
            for j in range(first, i):
                kinds[j] = kind
            _keep_whole(gaps, first, i, table[_GRAPHEMES])
            if gaps[first] != JOIN:
                gaps[first] = _between(table, kinds[first - 1], kind)
            gaps[i] = _between(table, kind, kinds[i])


@subroutine
def _mark_number(table: np.ndarray, codes: np.ndarray, kinds: np.ndarray, gaps: np.ndarray, i: int) -> int:
    if half_width(codes[i - 1]) in (HYPHEN, _MINUS) and kinds[i - 2] != DIGIT and gaps[i - 1] != JOIN:
        gaps[i] = FREE  # a minus sign or a dash: the model's to say
    end = number_end(codes, kinds, i)
    _keep_whole(gaps, i, end, table[_NUMBERS])
    for rule, other_end in (
        (_TIMES, time_end(codes, kinds, i)),
        (_DATES, date_end(codes, kinds, i)),
        (_VERSIONS, version_end(codes, kinds, i)),
        (_WORDS, code_end(kinds, i)),
    ):
        _keep_whole(gaps, i, other_end, table[rule])
        end = max(end, other_end)
    if table[_UNITS] and kinds[end - 1] == DIGIT and kinds[end] == LETTER:
        gaps[end] = JOIN
    return end


@subroutine
def _mark_programming_name(
    codes: np.ndarray, kinds: np.ndarray, gaps: np.ndarray, start: int, end: int
) -> int:
    """If signs belong to the Latin word from `start` to `end`, make all of it one word. Return its end."""
    first, last = programming_name(codes, kinds, start, end)
    if first < start or last > end:
        _keep_whole(gaps, first, last, True)
        if kinds[first - 1] == HAN:
            gaps[first] = CUT
        if kinds[last] == HAN:
            gaps[last] = CUT
    return last


@subroutine
def _mark_runs(
    table: np.ndarray, codes: np.ndarray, kinds: np.ndarray, gaps: np.ndarray, i: int, end: int
) -> None:
    while i < end:
        if kinds[i] == DIGIT:
            i = _mark_number(table, codes, kinds, gaps, i)
        elif is_bracket_escape(codes, i - 1):
            _keep_whole(gaps, i - 1, i + 4, table[_WORDS])
            i += 4
        elif kinds[i] in (LETTER, SYLLABLE):
            start, i = i, word_end(codes, kinds, i)
            _keep_whole(gaps, start, i, table[_WORDS])
            if table[_PROGRAMMING]:
                i = _mark_programming_name(codes, kinds, gaps, start, i)
            # Digits that end a word may go on as a number or a version: v1.2.3, RMB3,000.
            while kinds[i - 1] == DIGIT:
                i -= 1
        else:
            i += 1


@subroutine
def _mark_compound_units(codes: np.ndarray, kinds: np.ndarray, gaps: np.ndarray, i: int, end: int) -> None:
    while i < end:
        first, last = compound_unit_at(codes, kinds, i) if is_link(codes[i]) else (i, i)
        is_range = half_width(codes[last]) == HYPHEN and kinds[last + 1] == DIGIT  # 60km/h-80km/h
        if first < last and (gaps[last] != JOIN or is_range):  # else a longer word goes on, as in g/l.txt
            _keep_whole(gaps, first, last, True)
            gaps[last] = CUT
            if is_range:
                gaps[last + 1] = CUT
            if kinds[first - 1] == HAN:
                gaps[first] = CUT
        i = max(last, i + 1)


@subroutine
def _mark_addresses(table: np.ndarray, codes: np.ndarray, gaps: np.ndarray, i: int, end: int) -> None:
    floor = i
    while i < end:
        sign, rule = half_width(codes[i]), _URLS
        first = last = i
        if sign == AT:
            rule = _EMAILS
            first, last = email_at(codes, i, floor)
        elif sign == COLON:
            first, last = url_at_colon(codes, i, floor)
        elif sign == DOT:
            first, last = url_at_dot(codes, i, floor)
        if first == last:
            i += 1
            continue
        while gaps[last] == JOIN and table[codes[last]] == MARK:
            last += 1
        _keep_whole(gaps, first, last, table[rule])
        if table[rule]:
            gaps[first] = CUT if table[codes[first - 1]] != PREFIX else gaps[first]
            gaps[last] = CUT
        floor = i = max(last, i + 1)


@subroutine
def _mark_by_kinds(table: np.ndarray, codes: np.ndarray, kinds: np.ndarray, gaps: np.ndarray) -> None:
    stay_separate()
    previous = SPACE
    for i in range(len(codes)):
        kind = peek(table, peek(codes, i))
        poke(kinds, i, kind)
        poke(gaps, i, _between(table, previous, kind))
        previous = kind


@inline
def _has_doubled_sign(codes: np.ndarray, kinds: np.ndarray, i: int) -> bool:
    """Among the WIDE positions from i on."""
    repeats = as_uint8(load_wide(codes, i) == load_wide(codes, i - 1))
    return lane_bits(repeats & (load_wide(kinds, i) == SYMBOL)) != 0


@subroutine
def _mark_doubled_signs(table: np.ndarray, codes: np.ndarray, kinds: np.ndarray, gaps: np.ndarray) -> None:
    n = len(codes)
    for first in range(1, n, WIDE):
        if n <= WIDE or _has_doubled_sign(codes, kinds, min(first, n - WIDE)):
            for i in range(first, min(first + WIDE, n)):
                if (peek(codes, i) == peek(codes, i - 1)) & (peek(kinds, i) == SYMBOL):
                    gaps[i] = JOIN if table[_DASHES] and peek(codes, i) in _DOUBLED else FREE


@inline
def _next_run(kinds: np.ndarray, i: int, n: int) -> int:
    """The first position from i on whose kind may begin a run, or n."""
    while i + WIDE <= n:
        in_runs = lane_bits(load_wide(kinds, i) >= LETTER)
        if in_runs:
            return i + lowest_bit(in_runs)
        i += WIDE
    while i < n and peek(kinds, i) < LETTER:
        i += 1
    return i


@prepared
def mark_gaps(table: Uint8s, codes: Uint32s, kinds: Uint8s, gaps: Uint8s) -> None:
    """gaps[i] = FREE, CUT or JOIN for the gap before codes[i], a batch's; kinds[i] is left as its kind."""
    stay_separate()
    _mark_by_kinds(table, codes, kinds, gaps)
    _mark_doubled_signs(table, codes, kinds, gaps)
    start = _next_run(kinds, 0, len(codes))
    while start < len(codes):
        end = start
        while kinds[end] > HAN:
            end += 1
        _mark_graphemes(table, codes, kinds, gaps, start, end)
        _mark_runs(table, codes, kinds, gaps, start, end)
        if table[_COMPOUND_UNITS]:
            _mark_compound_units(codes, kinds, gaps, start - 1, end)  # the run of ℃/min starts at its m
        _mark_addresses(table, codes, gaps, start, end)
        start = _next_run(kinds, end, len(codes))
