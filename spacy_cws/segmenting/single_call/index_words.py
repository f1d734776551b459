"""The words for a search index, inside the single call. Each function returns a count, or -1 to decline."""

import numpy as np

from spacy_cws.native.jit import stay_separate, subroutine
from spacy_cws.native.vector import LANES
from spacy_cws.segmenting.constraints.bonuses import Bonuses, find_bonuses
from spacy_cws.segmenting.constraints.rules import mark_gaps
from spacy_cws.segmenting.models.compiled.likely_words import list_likely_in_line
from spacy_cws.segmenting.models.probabilities import Posterior, list_likely
from spacy_cws.segmenting.search import LEAST_PROBABILITY, KnownWords, list_search_words
from spacy_cws.segmenting.single_call.scratch import (
    LineScratch,
    LineTables,
    bonuses_from,
    sum_line_paths,
)
from spacy_cws.text.batch import CUT, JOIN, MARGIN
from spacy_cws.text.kinds import SPACE
from spacy_cws.text.words import Spans, unite


@subroutine
def list_for_search(tables: LineTables, scratch: LineScratch, n: int, out: Spans) -> int:
    stay_separate()
    codes, rule_gaps = scratch.codes[:n], scratch.gaps[:n]
    if len(tables.user.bloom) or len(tables.soft.folds):
        mark_gaps(tables.rules, codes, scratch.pinned, rule_gaps)
    if len(tables.soft.folds):  # noqa: SIM102
        if find_bonuses(tables.soft, codes, rule_gaps, scratch.search, scratch.bonuses) < 0:
            return -1
    known = KnownWords(tables.rules, tables.merged.symbol_of, tables.merged.trie, tables.user)
    return list_search_words(known, codes, rule_gaps, scratch.cuts, bonuses_from(tables, scratch, 0), out)


@subroutine
def _list_likely_words(tables: LineTables, scratch: LineScratch, n: int, out: Spans) -> int:
    potentials, boosts, alpha, beta, carried = scratch.posterior
    of_line, count = Posterior(potentials[: n - 2 * MARGIN + 1], boosts, alpha, beta, carried), 0
    if not len(tables.soft.folds):
        sums, gaps = scratch.block.sums[MARGIN * LANES :], scratch.gaps[MARGIN : n - MARGIN + 1]
        n_likely = list_likely_in_line(
            tables.exponentials, sums, gaps, of_line, LEAST_PROBABILITY, scratch.likely
        )
    elif sum_line_paths(tables, scratch, n):
        n_likely = list_likely(scratch.lattice, scratch.tracks, of_line, LEAST_PROBABILITY, scratch.likely)
    else:
        return -1
    if n_likely > len(scratch.likely):
        return -1
    for k in range(n_likely):
        out.starts[count], out.ends[count] = scratch.likely[k, 0] + MARGIN, scratch.likely[k, 1] + MARGIN
        count += tables.rules[scratch.codes[out.starts[count]]] != SPACE
    return count


@subroutine
def _list_soft_entries(bonuses: Bonuses, gaps: np.ndarray, out: Spans) -> int:
    """As `Bonuses.possible_spans`."""
    count = 0
    for start in range(MARGIN, len(gaps) - MARGIN if len(bonuses.first) else 0):
        if gaps[start] != JOIN and gaps[start + 1] != CUT:
            for k in range(bonuses.first[start] + 1, bonuses.first[start + 1]):
                out.starts[count], out.ends[count] = start, start + bonuses.lengths[k]
                count += bonuses.values[k] > 0 and gaps[out.ends[count]] != JOIN
    return count


@subroutine
def list_overlapping(tables: LineTables, scratch: LineScratch, n: int) -> int:
    """The usual words for search come last, since listing them overwrites the gaps and the bonuses."""
    has_soft_entries = len(tables.soft.folds) > 0
    n_overlapping = _list_likely_words(
        tables, scratch, n, scratch.spans if has_soft_entries else scratch.overlapping
    )
    if has_soft_entries and n_overlapping >= 0:
        n_soft = _list_soft_entries(bonuses_from(tables, scratch, 0), scratch.gaps[:n], scratch.listed)
        n_overlapping = unite(scratch.spans, n_overlapping, scratch.listed, n_soft, scratch.overlapping)
    n_usual = list_for_search(tables, scratch, n, scratch.listed)
    if min(n_overlapping, n_usual) < 0:
        return -1
    return unite(scratch.listed, n_usual, scratch.overlapping, n_overlapping, scratch.spans)
