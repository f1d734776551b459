"""HKCanCor's training part, whose words people tagged, in our two sets of tags."""

import itertools
from collections.abc import Iterator
from pathlib import Path

from spacy_cws.files.reading import read_lines
from spacy_cws.learn.tagging.entities import DOUBTFUL
from training.embedded.gold import CANTONESE, cantonese_parts
from training.tagging.conventions import LOC, ORG, PERSON
from training.tagging.jieba_labels import jieba_tag_for
from training.tagging.settled import Labelled

_EVERY = 2  # so that Cantonese does not outweigh Mandarin on the words that they share
# Its tags refine jieba's. One that is missing here teaches nothing.
_TREEBANK = {"w": "PU", "v": "VV", "vu": "VV", "v1": "VV", "r": "PN", "d": "AD", "y": "SP", "y1": "SP"}
_TREEBANK |= {
    "n": "NN",
    "vn": "NN",
    "a": "VA",
    "q": "M",
    "e": "IJ",
    "m": "CD",
    "t": "NT",
    "p": "P",
    "f": "LC",
}
_TREEBANK |= dict.fromkeys(("nr", "ns", "nt", "nz"), "NR")
_BY_WORD = {("係", "VV"): "VC", ("有", "VV"): "VE", ("冇", "VV"): "VE", ("嘅", ""): "DEG"}
_BY_WORD |= {(word, ""): "AS" for word in "咗緊過住"}
_BY_WORD |= {(word, "PN"): "DT" for word in ("呢", "哩", "嗰", "邊", "每")}
_BY_WORD |= {(word, "PN"): "AD" for word in ("咁", "噉", "點解", "點樣", "噉樣")}
_LABELS = {"nr": PERSON, "ns": LOC, "nt": ORG} | dict.fromkeys(("nz", "t", "xnr", "xnz", "xnt"), DOUBTFUL)


def cantonese_text(data: Path) -> Iterator[Labelled]:
    """Only the utterances that have a character of written Cantonese."""
    tagged = filter(None, map(str.split, read_lines(data / "cantonese/hkcancor.txt.gz")))
    for words, pairs in itertools.islice(
        zip(cantonese_parts(data)[0], tagged, strict=False), 0, None, _EVERY
    ):
        labelled, start = Labelled("hkcancor", "".join(words), [], [], []), 0
        for word, own in zip(words, (pair.rpartition("/")[2] for pair in pairs), strict=True):
            tag, span = _TREEBANK.get(own, ""), (start, start + len(word))
            tag = _BY_WORD.get((word, tag), tag)
            labelled.treebank.append((*span, tag))
            labelled.jieba.append((*span, own if tag == "NR" else jieba_tag_for(tag, word)))
            if own in _LABELS:
                labelled.entities.append((*span, _LABELS[own]))
            start += len(word)
        if CANTONESE.search(labelled.text):
            yield labelled
