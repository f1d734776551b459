"""What a collection says of the strings that may be names. It is gathered in one pass, a block at a time."""

import collections
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_cws.tagging.entity_engine import EntityEngine
from spacy_cws.tagging.labelling import AMOUNT_LABELS
from spacy_cws.tagging.new_names.characters import NOT_HAN, PLAIN, SPEECH, ends_place, roles
from spacy_cws.tagging.new_names.definitions import defined_names
from spacy_cws.tagging.new_names.occurrences import Annotations, Occurrences, count_occurrences
from spacy_cws.tagging.word_classes import lines_as_words
from spacy_cws.text.batch import Batch

PERSON_LABELS = ("PERSON", "PER")
_LONGEST = 24  # of a name, in characters
_FEWEST_TO_GROW = 5  # occurrences
_NO_NAMES = ("DATE", "TIME", *AMOUNT_LABELS)  # labels
_N_CHARACTERS = 1 << 16  # rarer ones share a count with another

Mentions = collections.Counter[tuple[str, str]]  # by string and label


class Block(NamedTuple):
    """The evidence of some texts."""

    found: Mentions  # by the first pass
    hinted: Mentions  # the first pass found a part, such as the 赵东 of 赵东来
    defined: dict[str, str]
    strings: list[str]
    counts: np.ndarray  # by string: its Occurrences, and then the total of its rarest character
    characters: np.ndarray  # int64[2, _N_CHARACTERS]: how often each occurs, and how often as a word


def _plain_strings(text: str, own_roles: np.ndarray, ends: np.ndarray, length: int) -> list[str]:
    """Those of the strings with this length and these ends that have only plain characters."""
    for distance in range(1, length + 1):
        ends = ends[own_roles[ends - distance] == PLAIN]
    return [text[end - length : end] for end in ends.tolist()]


def _unfound_strings(text: str, codes: np.ndarray) -> Iterator[str]:
    """Those that stand between punctuation and a verb of speech, or that often end as places do."""
    own_roles = roles().take(codes)
    verbs = np.flatnonzero(own_roles == SPEECH)
    for length in (2, 3):
        yield from _plain_strings(text, own_roles, verbs[own_roles[verbs - length - 1] == NOT_HAN], length)
    places = collections.Counter(
        _plain_strings(text, own_roles, np.flatnonzero(ends_place().take(codes)) + 1, 3)
    )
    yield from (place for place, n in places.items() if n >= 3)


def _after_surnames(text: str, mentions: list[tuple[int, int, str]]) -> Mentions:
    """The strings that a lone surname begins, since 蔡 may be all that was found of 蔡成功."""
    surnames = [
        (start, label) for start, end, label in mentions if end - start == 1 and label in PERSON_LABELS
    ]
    longer = Mentions([(text[start : start + n], label) for start, label in surnames for n in (2, 3)])
    return Mentions({pair: n for pair, n in longer.items() if n >= 2 and pair[0].isalpha()})


def _grown(found: Mentions, strings: list[str], counts: np.ndarray, neighbours: np.ndarray) -> Mentions:
    """The entities that were found, each with the characters that nearly always stand beside it."""
    rows = np.flatnonzero(neighbours.any(axis=1) & (counts[:, 0] >= _FEWEST_TO_GROW)).tolist()
    sides = {strings[k]: [chr(code) if code else "" for code in neighbours[k].tolist()] for k in rows}
    return Mentions(
        {(string.join(sides[string]), label): n for (string, label), n in found.items() if string in sides}
    )


def _rarest(strings: list[str], totals: np.ndarray) -> np.ndarray:
    """For each string, the total of its rarest character."""
    codes, spans = lines_as_words("".join(f"{string}\n" for string in strings))
    counts = totals[codes.astype(np.uint16)]
    counts[spans.ends] = np.iinfo(np.int64).max
    return np.minimum.reduceat(counts, spans.starts)


def read_block(engine: EntityEngine, texts: list[str]) -> Block:
    batch = Batch.of(texts)
    codes, words = batch.codes, engine.word_engine.words(batch)
    spans, numbers, labels = engine.entities(words)
    text = codes.tobytes().decode("utf-32-le", "surrogatepass")
    is_name = np.array([label not in _NO_NAMES for label in labels])[numbers]
    is_name &= spans.ends - spans.starts <= _LONGEST
    own_labels = map(labels.__getitem__, numbers[is_name].tolist())
    mentions = list(
        zip(spans.starts[is_name].tolist(), spans.ends[is_name].tolist(), own_labels, strict=True)
    )

    found = Mentions([(text[start:end], label) for start, end, label in mentions])
    hinted = _after_surnames(text, mentions)
    given_names = (
        name[1:] for (name, label), n in found.items() if n > 1 and len(name) == 3 and label in PERSON_LABELS
    )
    wanted = dict.fromkeys([string for string, _ in (*found, *hinted) if len(string) > 1])
    wanted |= dict.fromkeys([*given_names, *_unfound_strings(text, codes)])

    strings, notes = list(wanted), Annotations.of(len(codes), words.spans, spans)
    counts, neighbours = count_occurrences(strings, codes, notes)
    grown = _grown(found, strings, counts, neighbours)
    if more := list(dict.fromkeys(string for string, _ in grown if string not in wanted)):
        strings, counts = strings + more, np.vstack([counts, count_occurrences(more, codes, notes)[0]])

    low = codes.astype(np.uint16)
    alone = low[words.spans.starts[words.spans.ends - words.spans.starts == 1]]
    characters = np.array([np.bincount(some, minlength=_N_CHARACTERS) for some in (low, alone)])
    counts = np.column_stack([counts, _rarest(strings, characters[0])])
    return Block(found, hinted + grown, defined_names(text, mentions, labels), strings, counts, characters)


class Evidence:
    """The sum of blocks. A string is counted only in the blocks that give a reason to look for it."""

    def __init__(self) -> None:
        self.found, self.hinted, self.defined = Mentions(), Mentions(), dict[str, str]()
        self.rows: dict[str, int] = {}
        self.counts = np.zeros((0, len(Occurrences._fields) + 1), np.int64)
        self._characters = np.zeros((2, _N_CHARACTERS), np.int64)

    def add(self, block: Block) -> None:
        self.found.update(block.found)
        self.hinted.update(block.hinted)
        self.defined |= block.defined
        self._characters += block.characters
        rows = [self.rows.setdefault(string, len(self.rows)) for string in block.strings]
        if len(self.rows) > len(self.counts):
            self.counts = np.pad(self.counts, ((0, len(self.rows) * 3 // 2 - len(self.counts)), (0, 0)))
        self.counts[rows] += block.counts

    def share_as_word(self, character: str) -> float:
        """How often this character is a word by itself."""
        total, alone = self._characters[:, ord(character) % _N_CHARACTERS].tolist()
        return float(alone / max(total, 1))
