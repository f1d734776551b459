"""The sentences in which names, dates, cuts and the tags of some words are marked."""

import functools
import re
from pathlib import Path
from typing import NamedTuple

from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_lines
from spacy_cws.segmenter import Segmenter
from spacy_cws.tagging.tag_sets import TREEBANK
from training.own.lists import LABELS, OWN, Name, single_word_in

SOURCE = "own"  # their name among the sources of text
_PIECE = re.compile(r"\[([A-Z]+) ([^\]]+)\]|(\|)|.")


class Marked(NamedTuple):
    text: str
    marks: list[tuple[int, int, str]]  # each has a kind of name, or a tag of the treebank
    cuts: list[int]

    @property
    def entities(self) -> list[tuple[int, int, str]]:
        return [(start, end, LABELS[kind]) for start, end, kind in self.marks if LABELS.get(kind)]

    def _whole_words(self) -> list[tuple[int, int]]:
        words = []
        for start, end, kind in self.marks:
            text = self.text[start:end]
            if kind in TREEBANK:
                words.append((start, end))
            elif LABELS[kind] != "DATE" and len(word := single_word_in(Name(text, kind, True))) > 1:
                words.append((start, start + len(word)))
        return words

    def spans(self, segmenter: Segmenter) -> list[tuple[int, int]]:
        """The segmenter's words, as far as the marks allow. A name of one character may be part of a word."""
        whole = self._whole_words()
        longer = [(start, end) for start, end, _ in self.marks if end - start > 1]
        cuts = {*self.cuts, *(edge for span in [*whole, *longer] for edge in span)}
        found = segmenter.spans(self.text, sorted(cuts - {0, len(self.text)}))
        return sorted([*whole, *(span for span in found if not any(a <= span[0] < b for a, b in whole))])


def parse(line: str) -> Marked:
    text, marks, cuts = "", [], []
    for piece in _PIECE.finditer(line):
        kind, inside, cut = piece.groups()
        if cut:
            cuts.append(len(text))
        elif not kind:
            text += piece[0]
        elif kind in LABELS or kind in TREEBANK:
            marks.append((len(text), len(text) + len(inside), kind))
            text += inside
        else:
            raise InputError(f"{kind} is no kind of name and no tag, in the sentence {line}")
    return Marked(text, marks, cuts)


def read_marked(file: Path) -> list[Marked]:
    """A comment starts with # and a space, since a post may start with a hashtag."""
    return [parse(line) for line in map(str.strip, read_lines(file)) if line and not line.startswith("# ")]


@functools.cache
def own_sentences() -> list[Marked]:
    return [marked for file in sorted((OWN / "sentences").glob("*.txt")) for marked in read_marked(file)]
