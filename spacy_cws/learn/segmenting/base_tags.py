"""Keeping the meaning of a base model's tags when fine-tuning adds words to its lexicon.

The base's weights belong to the numbers of its tags. A lexicon numbers its tags in order of first appearance,
and of words that fold alike (台湾 and 臺灣, say), the one with the highest number decides.
"""

import dataclasses
import itertools
from collections.abc import Collection, Mapping

from spacy_cws.segmenting.features.lexicon import Entry, Lexicon
from spacy_cws.text.alphabet import Alphabet
from spacy_cws.text.batch import code_points


def without_rival_tags(
    outside: Mapping[str, Entry], base: Mapping[str, Entry], alphabet: Alphabet
) -> dict[str, Entry]:
    """The outside words, without their tag wherever the base has tagged a word that folds alike."""
    taken = set(_folded([word for word, entry in base.items() if entry.tag], alphabet))
    return {
        word: dataclasses.replace(entry, tag="") if folded in taken else entry
        for (word, entry), folded in zip(outside.items(), _folded(outside, alphabet), strict=True)
    }


def in_tag_order(entries: Mapping[str, Entry], base: Lexicon) -> dict[str, Entry]:
    """The entries sorted by tag: those without one, then the base's tags in its order, then new tags."""
    _header, *lines = base.data.decode("utf-8", "surrogatepass").split("\n")
    tags = dict.fromkeys(["", *(line.rpartition("\t")[2] for line in lines)])
    numbers = {tag: number for number, tag in enumerate(tags)}
    return dict(sorted(entries.items(), key=lambda item: numbers.get(item[1].tag, len(numbers))))


def _folded(words: Collection[str], alphabet: Alphabet) -> list[bytes]:
    symbols = alphabet.encode(code_points("".join(words)))
    bounds = itertools.accumulate(map(len, words), initial=0)
    return [symbols[start:end].tobytes() for start, end in itertools.pairwise(bounds)]
