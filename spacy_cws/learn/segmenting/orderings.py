"""Ordering constraints between weights (Shu et al., Section 5), from their form in a recipe.

"读:B" says that the weight of 读 as B is at least its weight as any other tag; "读:B>S", than as S.
"上下文:BME" says so for each character of that trigram, with the trigram's own weights.
"""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from spacy_cws.errors import CWSWarning, RecipeError
from spacy_cws.learn.segmenting.indexed_features import IndexedCorpus
from spacy_cws.linear.lattice import COLUMN, SCHEMES, TARGET
from spacy_cws.segmenting.features.characters import Characters
from spacy_cws.segmenting.features.group import key_of
from spacy_cws.text.alphabet import SYMBOL_BITS
from spacy_cws.text.batch import code_points

_ORDERING = re.compile(r"(.{1,4}):((?:[A-Z]\d?)+)(?:>((?:[A-Z]\d?)+))?")
_TAG = re.compile(r"[A-Z]\d?")


def _parse(ordering: str, tags: Sequence[str]) -> tuple[str, list[str], list[str]]:
    match = _ORDERING.fullmatch(ordering)
    text, favoured, rivals = (
        (match[1], _TAG.findall(match[2]), _TAG.findall(match[3] or "")) if match else ("", [], [])
    )
    if (
        not text
        or len(favoured) != len(text)
        or len(rivals) not in (0, len(text))
        or {*favoured, *rivals} - {*tags}
    ):
        raise RecipeError(
            f"The ordering {ordering!r} must be one to four characters, a colon and a tag for each "
            f"(of {', '.join(tags)}), such as 读:B or 读:B>E"
        )
    return text, favoured, rivals


def ordered_pairs(orderings: Sequence[str], indexed: IndexedCorpus) -> np.ndarray:
    """int32[n, 2]: the index of a weight, and of one that must not be above it."""
    tags, edges, pairs = SCHEMES[indexed.structure.scheme].tags, indexed.lattice.edges, []
    columns = {tag: set(edges[edges[:, TARGET] == state, COLUMN].tolist()) for state, tag in enumerate(tags)}
    for ordering in orderings:
        text, favoured, rivals = _parse(ordering, tags)
        template = len(text) - 1
        groups = [g for g, group in enumerate(indexed.groups) if isinstance(group, Characters)]
        groups = [g for g in groups if indexed.groups[g].windows[template].width]
        if not groups or indexed.n_copies > 1:
            raise RecipeError(
                f"The ordering {ordering!r} needs features of {len(text)}-grams, and one standard"
            )
        symbols = indexed.lexicon.alphabet.encode(code_points(text)).tolist()
        value = sum(symbol << (SYMBOL_BITS * place) for place, symbol in enumerate(reversed(symbols)))
        row, window = (
            indexed.row_of(groups[0], key_of(template, value)),
            indexed.groups[groups[0]].windows[template],
        )
        if not row:
            warnings.warn(
                f"The ordering {ordering!r} is left out: the corpus lacks {text}", CWSWarning, stacklevel=2
            )
        for place, tag in enumerate(favoured):
            if row and 0 <= place - window.offset < window.width:
                at = (row + place - window.offset) * indexed.row_size
                lower = (
                    set().union(*(columns[other] for other in rivals[place : place + 1] or tags))
                    - columns[tag]
                )
                pairs += [(at + high, at + low) for high in sorted(columns[tag]) for low in sorted(lower)]
    return np.array(pairs, np.int32).reshape(-1, 2)
