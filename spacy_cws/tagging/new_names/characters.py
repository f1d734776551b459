"""The characters that stand around names, in both scripts. The kernel of occurrences.py reads their roles."""

import numpy as np

from spacy_cws.lazy import cached
from spacy_cws.text.kinds import HAN, N_CODES, kind_table

NOT_HAN, PLAIN, SPEECH, FUNCTION = range(4)
PLACE_ENDINGS = "山峰岭嶺崖洞谷渊淵湖岛島寺殿宫宮阁閣坛壇堂镇鎮村庄莊峒宗派"
SPEECH_VERBS = "说說道曰问問笑答喊叹嘆"
FUNCTION_WORDS = "的了是在和与與也都就又把被对對"  # no name goes on with one, however often it follows


@cached
def roles() -> np.ndarray:
    """uint8[N_CODES]"""
    table = np.where(kind_table() == HAN, np.uint8(PLAIN), np.uint8(NOT_HAN))
    table[list(map(ord, FUNCTION_WORDS))] = FUNCTION
    table[list(map(ord, SPEECH_VERBS))] = SPEECH
    return table


@cached
def ends_place() -> np.ndarray:
    """bool[N_CODES]"""
    table = np.zeros(N_CODES, bool)
    table[list(map(ord, PLACE_ENDINGS))] = True
    return table
