"""One call from a short string to what the caller gets, for the models that the compiled predictor serves.

A sentence is segmented in a few microseconds, so each step through Python would count. `_cut_line` takes the
same steps as `Contents.constraints`, `Model.cuts` and the output's modules, in arrays that are made once:

    text -> codes -> gaps, bonuses -> cuts -> spans -> list
                                       '-> scores -> probabilities

It declines whatever is rare, such as a long text or a negative bonus, and the caller then takes the usual
way. general_lines.py serves the other models.
"""

import functools
from typing import Any

from spacy_cws.constraints.bonuses import (
    NO_BONUS_TABLES,
    find_bonuses,
    fold,
)
from spacy_cws.constraints.forced_entries import NO_ENTRIES, mark_entries
from spacy_cws.constraints.rules import mark_gaps
from spacy_cws.models.compiled.batches import can_decode
from spacy_cws.models.compiled.confidence import falling_exponentials, rate_line
from spacy_cws.models.compiled.jumps import LARGEST_BONUS, decode_with_jumps
from spacy_cws.models.compiled.predictor import predict_block
from spacy_cws.models.contents import Contents
from spacy_cws.models.probabilities import rate_words
from spacy_cws.native.arrays import Object
from spacy_cws.native.jit import subroutine
from spacy_cws.native.prepared import prepared_with_gil
from spacy_cws.native.python_api import from_bool, from_signed, pause_collector, resume_collector, text_length
from spacy_cws.native.vector import LANES, poke
from spacy_cws.output.forms import COUNT, DECLINED, OVERLAPPING, TOKENS, LineCutter
from spacy_cws.output.general_lines import general_line_cutter
from spacy_cws.output.hashes import token_lists
from spacy_cws.output.line_search import list_for_search, list_overlapping
from spacy_cws.output.strings import WORDS_WITH_PROBABILITIES, WORDS_WITH_SPANS, item_list
from spacy_cws.output.workspace import (
    MAX_LINE_LENGTH,
    LineTables,
    Workspace,
    sum_line_paths,
    workspace,
)
from spacy_cws.text.batch import MARGIN, copy_text
from spacy_cws.text.words import list_words


@subroutine
def _decode(tables: LineTables, work: Workspace, n: int) -> bool:
    """From codes to cuts. This and the following say so if they decline."""
    codes, folded, gaps, pinned, cuts = (
        work.codes[:n],
        work.folded[:n],
        work.gaps[:n],
        work.pinned,
        work.cuts[:n],
    )
    no_patterns, n_bonuses = work.spans.starts[:0], 0
    mark_gaps(tables.rules, codes, cuts, gaps)
    for t in range(n):
        poke(pinned, t, 0)
    if len(tables.user.bloom):
        mark_entries(tables.user, tables.rules, codes, no_patterns, pinned, gaps)
    if len(tables.soft.folds):
        if len(tables.soft_forced.bloom):
            fold(tables.soft.folds, codes, folded)
            mark_entries(tables.soft_forced, tables.rules, folded, no_patterns, pinned, gaps)
        n_bonuses = find_bonuses(tables.soft, codes, gaps, work.search_room, work.bonuses)
        for k in range(n_bonuses if tables.has_odd_bonuses else 0):
            if not 0 <= work.bonuses.values[k] <= LARGEST_BONUS / tables.merged.scale:
                return False
    predict_block(tables.merged, codes, gaps, cuts, work.scratch, n_bonuses <= 0)
    if n_bonuses > 0:
        decode_with_jumps(tables.merged.scale, work.bonuses, gaps, cuts, work.scratch)
    return n_bonuses >= 0


@subroutine
def _rate(tables: LineTables, work: Workspace, n: int) -> bool:
    a, b = MARGIN, n - MARGIN + 1
    if not tables.gives_probabilities:
        return False
    if not len(tables.soft.folds):
        sums, room, out = work.scratch.sums[a * LANES :], work.posterior, work.probabilities[a:b]
        rate_line(tables.exponentials, sums, work.gaps[a:b], work.cuts[a:b], room.potentials, room.alpha, out)
        return True
    if not sum_line_paths(tables, work, n):
        return False
    rate_words(work.lattice, work.tracks, work.posterior, work.cuts[a:b], work.probabilities[a:b])
    return True


@prepared_with_gil
def _cut_line(tables: LineTables, work: Workspace, text: Object, form: int) -> Object:
    length = text_length(text)
    if not 0 <= length <= MAX_LINE_LENGTH:
        return from_bool(DECLINED)
    n = length + 2 * MARGIN
    codes = work.codes[:n]
    copy_text(text, codes, MARGIN, length)
    if not _decode(tables, work, n) or (form == WORDS_WITH_PROBABILITIES and not _rate(tables, work, n)):
        return from_bool(DECLINED)
    if form == WORDS_WITH_SPANS:
        count = list_for_search(tables, work, n, work.spans)
    elif form == OVERLAPPING:
        form, count = WORDS_WITH_SPANS, list_overlapping(tables, work, n)
    else:
        count = list_words(tables.rules, codes, work.cuts, MARGIN, n - MARGIN, work.spans)
    if count < 0:
        return from_bool(DECLINED)
    if form == COUNT:
        return from_signed(count)
    was_collecting = pause_collector()  # a collection may run any code, and that may want the workspace
    if form == TOKENS:
        result = token_lists(codes, work.spans, count)
    else:
        result = item_list(form, work.ready_strings, text, codes, work.spans, count, work.probabilities)
    if was_collecting:
        resume_collector()
    return result


def line_cutter(contents: Contents, **own_arrays: Any) -> LineCutter:
    """A caller that gives `codes` and `spans` of its own finds the words in them after each call."""
    user, soft = contents.dictionary, contents.soft_dictionary
    if not contents.model.merged:
        return general_line_cutter(contents, **own_arrays)
    if any(part and part.entries.patterns for part in (user, soft)):
        return lambda text, form: DECLINED
    tables = LineTables(
        merged=contents.model.merged,
        rules=contents.rules.table,
        user=user.tables if user else NO_ENTRIES,
        soft=soft.tables if soft else NO_BONUS_TABLES,
        soft_forced=soft.forced.tables if soft and soft.forced else NO_ENTRIES,
        has_odd_bonuses=bool(soft and not can_decode(contents.model.merged, soft.extremes)),
        gives_probabilities=contents.model.kind == "crf",
        exponentials=falling_exponentials(contents.model.merged.scale),
    )
    return functools.partial(_cut_line.ready, tables, workspace()._replace(**own_arrays))
