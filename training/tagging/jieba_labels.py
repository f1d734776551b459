"""jieba's tag for each word of `coarse`: LAC's where it has that word, or else the treebank's, renamed."""

from collections.abc import Sequence

from training.embedded.script import simplified
from training.tagging import signs
from training.tagging.conventions import LOC, ORG, PERSON
from training.tagging.dictionary import Dictionary, Known
from training.tagging.sentences import Sentence, Span

_OF_TREEBANK = {
    **{"AD": "d", "CC": "c", "CS": "c", "CD": "m", "OD": "m", "M": "q", "DT": "r", "PN": "r", "IJ": "e"},
    **{"JJ": "a", "VA": "a", "LC": "f", "NN": "n", "NR": "nz", "NT": "t", "SP": "y", "PU": "x", "EM": "x"},
    **dict.fromkeys(("P", "BA", "LB", "SB"), "p"),
    **dict.fromkeys(("VV", "VC", "VE"), "v"),
    **dict.fromkeys(("AS", "DEC", "DEG", "DER", "DEV", "ETC", "MSP"), "u"),
}
_OF_LAC = {
    tag: tag
    for tag in ("n", "f", "s", "nz", "v", "vd", "vn", "a", "ad", "an", "d", "m", "q", "r", "p", "c", "u")
}
_OF_LAC |= {"TIME": "t"}
_OF_ENTITY = {PERSON: "nr", LOC: "ns", ORG: "nt"}
_OF_SIGNS = {signs.NUMBER: "m", signs.LATIN: "eng", signs.ADDRESS: "eng"}
_PARTICLES = {"的": "uj", "了": "ul", "著": "uz", "过": "ug", "地": "uv", "得": "ud"}
# LAC lacks these tags, or draws their line elsewhere. A word gets one if jieba's list has it so, and if it is
# tagged as one of those beside it.
_FROM_THE_LIST = {
    **dict.fromkeys(("i", "l"), ("n", "v", "a", "d", "vn", "ad", "an", "vd", "nz")),
    "j": ("n", "nz", "nt", "vn"),
    "m": ("a",),
    "vn": ("n",),
    "d": ("ad",),
    "z": ("a", "ad"),
    "o": ("e", "y", "d", "v", "n"),
    "s": ("n", "f"),
    "t": ("n",),
    "f": ("n",),
    "c": ("d",),
    "r": ("d", "n"),
    "k": ("n",),
}
# Some of jieba's tags span several universal ones. The tag that the word would otherwise have tells which.
_UNIVERSALS = {("l", "v"): "VERB", ("l", "a"): "VERB", ("l", "d"): "ADV", ("l", "ad"): "ADV"}
_UNIVERSALS |= {("l", "vd"): "ADV", ("r", "AD"): "ADV", ("f", "NN"): "NOUN", ("j", "NR"): "PROPN"}
_VERBAL = {"n": "vn", "d": "vd"}


def jieba_tag_for(treebank_tag: str, word: str) -> str:
    tag = _OF_TREEBANK.get(treebank_tag, "")
    return _PARTICLES.get(simplified(word), tag) if tag == "u" else tag


def _renamed(parts: Sequence[str], known: Known) -> str:
    """A word of `coarse` is one or more of `default`, whose tags are the `parts`."""
    tags = [_OF_TREEBANK.get(part, "") for part in parts]
    if len(tags) > 1:
        listed = known.jieba_tag[:1] if known.jieba_tag not in ("nr", "ns", "nrt") else ""
        return listed if listed in (*tags, "d") else tags[0] if tags[0] in ("m", "r", "v") else tags[-1]
    is_verb = known.jieba_tag in ("v", "vn") and "noun" not in known.senses
    return _VERBAL.get(tags[0], tags[0]) if is_verb and tags[0] == "n" else tags[0]


def _tag(word: str, parts: Sequence[str], of_lac: str, entity: str, known: Known) -> str:
    if kind := signs.kind_of_sign(word):
        return _OF_SIGNS.get(kind, "x")
    if entity in _OF_ENTITY:
        return "j/PROPN" if entity != PERSON and known.jieba_tag == "j" else _OF_ENTITY[entity]
    if known.own and known.own.kind == "PRODUCT" and list(parts) == ["NR"]:
        return "nz"
    renamed = _renamed(parts, known)
    tag = _OF_LAC.get(of_lac, renamed)
    if renamed in ("y", "e") and tag == "u" and word != "的":
        return renamed
    if tag == "u":
        return _PARTICLES.get(word, "u")
    if tag == "nz" and known.named and known.jieba_tag in ("ns", "nr", "nrt"):
        return known.jieba_tag[:2] if known.named in ("person", "place", "proper") else tag
    if known.jieba_tag == "b" and tag == "a" and list(parts) == ["JJ"]:
        return "b"
    listed = known.jieba_tag if tag in _FROM_THE_LIST.get(known.jieba_tag, ()) else tag
    universal = _UNIVERSALS.get((listed, tag)) or _UNIVERSALS.get((listed, " ".join(parts)))
    return f"{listed}/{universal}" if universal else listed


def jieba_tags(
    sentence: Sentence,
    spans: Sequence[tuple[int, int]],
    treebank: Sequence[str],
    entities: Sequence[Span],
    dictionary: Dictionary,
) -> list[str]:
    """`spans` are the words of `coarse`. One that crosses a word of `default` gets no tag."""
    of_lac = {(start, end): tag for start, end, tag in sentence.lac}
    first_word = {start: k for k, (start, _) in enumerate(sentence.spans)}
    last_word = {end: k for k, (_, end) in enumerate(sentence.spans)}
    tags = []
    for start, end in spans:
        word = simplified(sentence.plain[start:end])
        is_whole = start in first_word and end in last_word
        parts = treebank[first_word[start] : last_word[end] + 1] if is_whole else [""]
        around = (
            label
            for a, b, label in entities
            if (a, b) == (start, end) or (a <= start and end <= b and "NR" in parts and label != ORG)
        )
        known = dictionary.get(word) or Known()
        tags.append(_tag(word, parts, of_lac.get((start, end), ""), next(around, ""), known))
    return tags
