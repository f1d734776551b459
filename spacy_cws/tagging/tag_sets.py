"""The tags of the embedded taggers, and Universal Dependencies' tag for each. docs/tags.md has examples."""

from typing import NamedTuple


class Tag(NamedTuple):
    meaning: str
    universal: str


UNIVERSAL = {
    "ADJ": "adjective",
    "ADP": "preposition or postposition",
    "ADV": "adverb",
    "AUX": "auxiliary",
    "CCONJ": "coordinating conjunction",
    "DET": "determiner",
    "INTJ": "interjection",
    "NOUN": "noun or measure word",
    "NUM": "numeral",
    "PART": "particle",
    "PRON": "pronoun",
    "PROPN": "proper noun",
    "PUNCT": "punctuation",
    "SCONJ": "subordinating conjunction",
    "SYM": "symbol or emoji",
    "VERB": "verb",
    "X": "anything else",
}
UNIVERSAL_TAGS = tuple(UNIVERSAL)
SPACE_TAG = ("_SP", "SPACE")  # spaCy's tag and universal tag for whitespace

TREEBANK = {
    "AD": Tag("adverb", "ADV"),
    "AS": Tag("aspect marker", "AUX"),
    "BA": Tag("把 or 将 before an object", "ADP"),
    "CC": Tag("coordinating conjunction", "CCONJ"),
    "CD": Tag("cardinal number", "NUM"),
    "CS": Tag("subordinating conjunction", "SCONJ"),
    "DEC": Tag("的 after a clause", "PART"),
    "DEG": Tag("的 after a noun or a modifier", "PART"),
    "DER": Tag("得 before a result or a degree", "PART"),
    "DEV": Tag("地 after a manner", "PART"),
    "DT": Tag("determiner", "DET"),
    "EM": Tag("emoji", "SYM"),
    "ETC": Tag("等 at the end of a list", "PART"),
    "IJ": Tag("interjection", "INTJ"),
    "JJ": Tag("modifier of a noun", "ADJ"),
    "LB": Tag("被 before an agent", "ADP"),
    "LC": Tag("localiser", "ADP"),
    "M": Tag("measure word", "NOUN"),
    "MSP": Tag("other particle before a verb", "PART"),
    "NN": Tag("common noun", "NOUN"),
    "NR": Tag("proper noun", "PROPN"),
    "NT": Tag("noun of time", "NOUN"),
    "OD": Tag("ordinal number", "ADJ"),
    "P": Tag("preposition", "ADP"),
    "PN": Tag("pronoun", "PRON"),
    "PU": Tag("punctuation or symbol", "PUNCT"),
    "SB": Tag("被 without an agent", "AUX"),
    "SP": Tag("particle at the end of a sentence", "PART"),
    "URL": Tag("web or e-mail address", "X"),
    "VA": Tag("adjective as a predicate", "ADJ"),
    "VC": Tag("copula", "AUX"),
    "VE": Tag("有 or its negation as the main verb", "VERB"),
    "VV": Tag("verb", "VERB"),
}

JIEBA = {
    "a": Tag("adjective", "ADJ"),
    "ad": Tag("adjective used as an adverb", "ADV"),
    "an": Tag("adjective used as a noun", "NOUN"),
    "b": Tag("adjective that only modifies nouns", "ADJ"),
    "c": Tag("conjunction", "CCONJ"),
    "d": Tag("adverb", "ADV"),
    "e": Tag("interjection", "INTJ"),
    "eng": Tag("word in Latin letters, or an address", "X"),
    "f": Tag("word of direction or position", "ADP"),
    "i": Tag("idiom", "VERB"),
    "j": Tag("abbreviation", "NOUN"),
    "k": Tag("suffix", "PART"),
    "l": Tag("set phrase", "NOUN"),
    "m": Tag("numeral", "NUM"),
    "n": Tag("noun", "NOUN"),
    "nr": Tag("name of a person", "PROPN"),
    "ns": Tag("name of a place", "PROPN"),
    "nt": Tag("name of an organisation", "PROPN"),
    "nz": Tag("other proper noun", "PROPN"),
    "o": Tag("imitation of a sound", "INTJ"),
    "p": Tag("preposition", "ADP"),
    "q": Tag("measure word", "NOUN"),
    "r": Tag("pronoun or determiner", "PRON"),
    "s": Tag("noun of place", "NOUN"),
    "t": Tag("word of time", "NOUN"),
    "u": Tag("other particle", "PART"),
    "ud": Tag("the particle 得", "PART"),
    "ug": Tag("the aspect marker 过", "AUX"),
    "uj": Tag("the particle 的", "PART"),
    "ul": Tag("the aspect marker 了", "AUX"),
    "uv": Tag("the particle 地", "PART"),
    "uz": Tag("the aspect marker 着", "AUX"),
    "v": Tag("verb", "VERB"),
    "vd": Tag("verb used as an adverb", "ADV"),
    "vn": Tag("verb used as a noun", "NOUN"),
    "x": Tag("punctuation, symbol or emoji", "PUNCT"),
    "y": Tag("particle at the end of a sentence", "PART"),
    "z": Tag("descriptive word", "ADJ"),
}

# Tags that the embedded taggers never give, but that dictionaries and corpora have.
_OTHERS = {
    **dict.fromkeys(("nrt", "nrfg", "nw", "PER", "PERSON", "LOC", "ORG"), "PROPN"),
    **dict.fromkeys(("TIME", "DATE"), "NOUN"),
    **{"FW": "X", "nx": "X", "ON": "INTJ", "w": "PUNCT", "xc": "PART", "h": "PART"},
}


def known_tag(tag: str) -> Tag | None:
    if tag in UNIVERSAL:
        return Tag(UNIVERSAL[tag], tag)
    return TREEBANK.get(tag) or JIEBA.get(tag)


def usual_universal(tag: str) -> str:
    """That of a tag from any of the usual sets, or "". Those like jieba's refine a class by more letters."""
    if known := known_tag(tag):
        return known.universal
    if tag in _OTHERS:
        return _OTHERS[tag]
    is_refined = tag.isascii() and 1 < len(tag) <= 4 and (tag.islower() or tag[1:] == "g")
    return usual_universal(tag[:-1].lower()) if is_refined else ""
