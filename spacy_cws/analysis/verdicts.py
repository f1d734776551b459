"""Stop words that are verdicts in some places: 可以 in 味道还可以, unlike 可以 in 还可以上网."""

import numpy as np

from spacy_cws.text.kinds import HAN, kind_table
from spacy_cws.text.words import Words

_VERDICTS = ("可以", "特别", "特別", "实在", "實在")
_ENDS_OF_ADVERBS = [*map(ord, "还還挺很蛮蠻较較常算太")]  # of 还, 比较, 非常 and so on
_PARTICLES = [*map(ord, "的吧啦了啊呀哦")]


def find_verdicts(words: Words) -> np.ndarray:
    """The numbers of the words that are such verdicts: they follow an adverb of degree, and end a clause."""
    (codes, _), (starts, ends) = words
    initials = codes.take(starts)
    is_candidate = np.zeros(len(starts), bool)
    for initial in {word[0] for word in _VERDICTS}:
        is_candidate |= initials == ord(initial)
    found = np.flatnonzero(is_candidate)
    at = starts[found]
    pairs = codes[at].astype(np.int64) << 32 | codes[at + 1]
    is_verdict = _among(pairs, [ord(word[0]) << 32 | ord(word[1]) for word in _VERDICTS])
    is_verdict &= (ends[found] == at + 2) & _among(codes[at - 1], _ENDS_OF_ADVERBS)
    after = codes[at + 2 + _among(codes[at + 2], _PARTICLES)]
    return found[is_verdict & (kind_table()[after] != HAN)]


def _among(values: np.ndarray, few: list[int]) -> np.ndarray:
    """`np.isin`, without its cost for each call."""
    return np.asarray((values[:, None] == few).any(axis=1))
