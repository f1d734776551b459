"""The treebank's tag for each word of `default`: spaCy's, unless LAC and the word lists speak against it."""

from spacy_cws.tagging.tag_sets import TREEBANK
from training.embedded.script import simplified
from training.tagging import signs
from training.tagging.dictionary import Dictionary, Known
from training.tagging.sentences import Sentence

UNSURE = ""
OPEN_CLASSES = {"NN": "n", "NR": "n", "VV": "v", "VA": "a", "JJ": "a", "AD": "d"}
_OF_LAC = {"n": "NN", "v": "VV", "a": "VA", "d": "AD", "s": "NN", "r": "PN", "p": "P"}
_NAMES = ("PER", "LOC", "ORG")
_OF_SIGNS = {signs.PUNCTUATION: "PU", signs.SYMBOL: "PU", signs.EMOJI: "EM", signs.ADDRESS: "URL"}
# The classes that a word may have, by its tag in jieba's list.
_POSSIBLE = {
    "n": "n",
    "v": "v",
    "vn": "vn",
    "a": "ad",
    "ad": "ad",
    "an": "an",
    "z": "ad",
    "b": "ad",
    "d": "d",
}
_POSSIBLE |= {"i": "vad", "l": "nvad", "s": "n", "f": "n", "t": "nd", "c": "d", "nz": "n", "vd": "vd"}
_PRONOUNS = {"牠": "PN", "牠们": "PN", "妳": "PN", "妳们": "PN", "祂": "PN"}  # which spaCy has not seen


def tag_by_spelling(word: str, guess: str) -> str | None:
    kind = signs.kind_of_sign(word)
    if kind == signs.NUMBER:
        return guess if guess in ("CD", "OD", "NT") else "CD"
    if kind == signs.LATIN:
        return guess if guess in ("NR", "NN") else "CD" if word[0].isdigit() else "NN"
    return _OF_SIGNS.get(kind) or _PRONOUNS.get(word)


def _possible_classes(known: Known) -> set[str]:
    senses = {"verb": "v", "noun": "n", "adverb": "d"}
    classes = set(_POSSIBLE.get(known.jieba_tag, "")) | {senses[s] for s in known.senses if s in senses}
    return classes | ({"n"} if known.named else set())


def _settled(word: str, ours: str, of_lac: str | None, known: Known) -> str:
    """`ours` is spaCy's tag. `of_lac` is None where LAC has no such word."""
    possible, theirs = _possible_classes(known), _OF_LAC.get(of_lac or "")
    is_ordinary = known.is_ordinary and known.named in ("", "surname")
    if of_lac in _NAMES and ours in (*OPEN_CLASSES, "PN", "NT"):
        return ours if is_ordinary or (of_lac == "ORG" and ours == "NN" and known.jieba_count) else "NR"
    if ours == "NR" and is_ordinary and len(word) > 1:
        return theirs or ("NN" if "n" in possible else UNSURE)
    if ours not in OPEN_CLASSES:
        is_content = ours in ("M", "NT", "IJ") and of_lac in ("v", "a", "r")
        return UNSURE if is_content or ours not in TREEBANK or ours in ("PU", "URL") else ours
    if theirs not in OPEN_CLASSES:
        is_impossible = possible and OPEN_CLASSES[ours] not in possible and of_lac is None and len(word) > 1
        return UNSURE if is_impossible and ours != "JJ" else ours
    if OPEN_CLASSES[ours] == of_lac or of_lac == "s":
        return ours
    if OPEN_CLASSES[ours] not in possible and (of_lac in possible or not possible):
        return theirs
    return UNSURE if of_lac in possible and {ours, theirs} != {"JJ", "NN"} else ours


def treebank_tags(sentence: Sentence, dictionary: Dictionary) -> list[str]:
    """UNSURE where the teachers differ and both may be right."""
    of_lac = {(start, end): tag for start, end, tag in sentence.lac}
    return [
        tag_by_spelling(word, tag)
        or _settled(word, tag, of_lac.get(span), dictionary.get(simplified(word)) or Known())
        for span, word, tag in zip(sentence.spans, sentence.words, sentence.spacy_tags, strict=True)
    ]
