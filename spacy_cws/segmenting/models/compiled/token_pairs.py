"""Merging the two templates of the group `statistics`, which halves its events.

One template sees a character's token, and the other that token with the one before. There are few tokens, so
every possible pair gets rows of its own, with those of its second token added in.
"""

import numpy as np

from spacy_cws.segmenting.features.group import key_of, template_of
from spacy_cws.segmenting.features.statistics import TOKEN, TOKEN_PAIR, PairsOnly, Statistics, possible_values
from spacy_cws.segmenting.models.structure import GroupWeights


def _rows_of(part: GroupWeights, template: int, values: np.ndarray, width: int) -> np.ndarray:
    """int16[values, width, columns], with zeros for a value that has no weights."""
    rows, keys = np.zeros((len(values), width, part.rows.shape[1]), np.int16), key_of(template, 0) | values
    is_known, own_width = np.isin(keys, part.keys), part.group.windows[template].width
    firsts = part.first_rows()[np.searchsorted(part.keys, keys[is_known])]
    rows[is_known, :own_width] = part.rows[firsts[:, None] + np.arange(own_width)]
    return rows


def with_pairs_only(part: GroupWeights) -> GroupWeights:
    """Weights that give the same sums. Those of any other group stay as they are."""
    group = part.group
    if type(group) is not Statistics:
        return part
    (tokens, pairs), width = possible_values(group.measures), group.windows[TOKEN].width
    rows = _rows_of(part, TOKEN, tokens, width) + _rows_of(part, TOKEN_PAIR, pairs, width)
    is_used, is_later = rows.any(axis=(1, 2)), template_of(part.keys) > TOKEN_PAIR
    return GroupWeights(
        PairsOnly(tables=group.tables, **group.settings()),  # type: ignore[arg-type]
        np.concatenate([key_of(TOKEN_PAIR, 0) | pairs[is_used], part.keys[is_later]]),
        np.concatenate([*rows[is_used], part.rows[np.repeat(is_later, part.widths())]]),
    )
