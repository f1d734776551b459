"""The single call: from a short string to the result, for the models that the compiled predictor serves.

A sentence is segmented in a few microseconds, so each step through Python would count. `_cut_text` takes the
same steps as `WordEngine.constraints`, `Model.cuts` and the output's modules, in arrays that are made once:

    text -> codes -> gaps, bonuses -> cuts -> spans -> list
                                       '-> scores -> probabilities

It declines whatever is rare, such as a long text or a negative bonus, and the caller then takes the usual
way. general.py serves the other models.
"""

import functools
from typing import Any

from spacy_cws.native.arrays import Object
from spacy_cws.native.jit import subroutine
from spacy_cws.native.prepared import prepared_with_gil
from spacy_cws.native.python_api import from_bool, from_signed, pause_collector, resume_collector, text_length
from spacy_cws.native.vector import LANES, poke
from spacy_cws.output.hashes import token_lists
from spacy_cws.output.strings import WORDS_WITH_PROBABILITIES, WORDS_WITH_SPANS, item_list
from spacy_cws.segmenting.constraints.bonuses import (
    NO_BONUS_TABLES,
    find_bonuses,
    fold,
)
from spacy_cws.segmenting.constraints.forced_entries import NO_ENTRIES, mark_entries
from spacy_cws.segmenting.constraints.rules import mark_gaps
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.models.compiled.batches import can_decode
from spacy_cws.segmenting.models.compiled.confidence import falling_exponentials, rate_line
from spacy_cws.segmenting.models.compiled.jumps import LARGEST_BONUS, decode_with_jumps
from spacy_cws.segmenting.models.compiled.predictor import predict_block
from spacy_cws.segmenting.models.probabilities import rate_words
from spacy_cws.segmenting.single_call.forms import COUNT, DECLINED, OVERLAPPING, TOKENS, SingleCall
from spacy_cws.segmenting.single_call.general import general_single_call
from spacy_cws.segmenting.single_call.index_words import list_for_search, list_overlapping
from spacy_cws.segmenting.single_call.scratch import (
    MAX_LINE_LENGTH,
    LineScratch,
    LineTables,
    line_scratch,
    sum_line_paths,
)
from spacy_cws.text.batch import MARGIN, copy_text
from spacy_cws.text.words import list_words


@subroutine
def _decode(tables: LineTables, scratch: LineScratch, n: int) -> bool:
    """From codes to cuts. This and the following say so if they decline."""
    codes, folded, gaps, pinned, cuts = (
        scratch.codes[:n],
        scratch.folded[:n],
        scratch.gaps[:n],
        scratch.pinned,
        scratch.cuts[:n],
    )
    no_patterns, n_bonuses = scratch.spans.starts[:0], 0
    mark_gaps(tables.rules, codes, cuts, gaps)
    for t in range(n):
        poke(pinned, t, 0)
    if len(tables.user.bloom):
        mark_entries(tables.user, tables.rules, codes, no_patterns, pinned, gaps)
    if len(tables.soft.folds):
        if len(tables.soft_forced.bloom):
            fold(tables.soft.folds, codes, folded)
            mark_entries(tables.soft_forced, tables.rules, folded, no_patterns, pinned, gaps)
        n_bonuses = find_bonuses(tables.soft, codes, gaps, scratch.search, scratch.bonuses)
        for k in range(n_bonuses if tables.has_odd_bonuses else 0):
            if not 0 <= scratch.bonuses.values[k] <= LARGEST_BONUS / tables.merged.scale:
                return False
    predict_block(tables.merged, codes, gaps, cuts, scratch.block, n_bonuses <= 0)
    if n_bonuses > 0:
        decode_with_jumps(tables.merged.scale, scratch.bonuses, gaps, cuts, scratch.block)
    return n_bonuses >= 0


@subroutine
def _rate(tables: LineTables, scratch: LineScratch, n: int) -> bool:
    a, b = MARGIN, n - MARGIN + 1
    if not tables.gives_probabilities:
        return False
    if not len(tables.soft.folds):
        sums, paths, out = scratch.block.sums[a * LANES :], scratch.posterior, scratch.probabilities[a:b]
        rate_line(
            tables.exponentials,
            sums,
            scratch.gaps[a:b],
            scratch.cuts[a:b],
            paths.potentials,
            paths.alpha,
            out,
        )
        return True
    if not sum_line_paths(tables, scratch, n):
        return False
    rate_words(
        scratch.lattice, scratch.tracks, scratch.posterior, scratch.cuts[a:b], scratch.probabilities[a:b]
    )
    return True


@prepared_with_gil
def _cut_text(tables: LineTables, scratch: LineScratch, text: Object, form: int) -> Object:
    length = text_length(text)
    if not 0 <= length <= MAX_LINE_LENGTH:
        return from_bool(DECLINED)
    n = length + 2 * MARGIN
    codes = scratch.codes[:n]
    copy_text(text, codes, MARGIN, length)
    if not _decode(tables, scratch, n) or (
        form == WORDS_WITH_PROBABILITIES and not _rate(tables, scratch, n)
    ):
        return from_bool(DECLINED)
    if form == WORDS_WITH_SPANS:
        count = list_for_search(tables, scratch, n, scratch.spans)
    elif form == OVERLAPPING:
        form, count = WORDS_WITH_SPANS, list_overlapping(tables, scratch, n)
    else:
        count = list_words(tables.rules, codes, scratch.cuts, MARGIN, n - MARGIN, scratch.spans)
    if count < 0:
        return from_bool(DECLINED)
    if form == COUNT:
        return from_signed(count)
    was_collecting = pause_collector()  # a collection may run any code, and that may want the scratch
    if form == TOKENS:
        result = token_lists(codes, scratch.spans, count)
    else:
        result = item_list(
            form, scratch.ready_strings, text, codes, scratch.spans, count, scratch.probabilities
        )
    if was_collecting:
        resume_collector()
    return result


def single_call(engine: WordEngine, **own_arrays: Any) -> SingleCall:
    """A caller that gives `codes` and `spans` of its own finds the words in them after each call."""
    user, soft = engine.dictionary, engine.soft_dictionary
    if not engine.model.merged:
        return general_single_call(engine, **own_arrays)
    if any(part and part.entries.patterns for part in (user, soft)):
        return lambda text, form: DECLINED
    tables = LineTables(
        merged=engine.model.merged,
        rules=engine.rules.table,
        user=user.tables if user else NO_ENTRIES,
        soft=soft.tables if soft else NO_BONUS_TABLES,
        soft_forced=soft.forced.tables if soft and soft.forced else NO_ENTRIES,
        has_odd_bonuses=bool(soft and not can_decode(engine.model.merged, soft.extremes)),
        gives_probabilities=engine.model.kind == "crf",
        exponentials=falling_exponentials(engine.model.merged.scale),
    )
    return functools.partial(_cut_text.ready, tables, line_scratch()._replace(**own_arrays))
