"""What the project's own lists change in the teachers' labels."""

import functools
import re
from collections.abc import Iterator, Sequence

from spacy_cws.learn.tagging.entities import DOUBTFUL
from training.embedded.script import simplified
from training.own.lists import LABELS, Name, name_key, own_names, own_words
from training.tagging.conventions import DATE, ORG
from training.tagging.entity_labels import overlaps
from training.tagging.sentences import Sentence, Span

_MOST_WORDS = 8  # of a listed name
_SHORTEST_PHRASE = 4  # characters. Shorter runs of words often spell a name by accident
_BYLINE = re.compile("快?讯$")  # as in 新京报讯
_SUSPECTED = ("ORG", "nz", "PRODUCT")  # the teachers' labels


@functools.cache
def _first_characters() -> frozenset[str]:
    return frozenset(key[:2] for key in own_names())


def _listed_names(sentence: Sentence) -> Iterator[tuple[int, int, Name]]:
    """From the left, the longest that start and end where words do."""
    key, names, done = name_key(sentence.plain), own_names(), 0
    if len(key) != len(sentence.plain):
        return
    for k, (start, first_end) in enumerate(sentence.spans):
        if start < done or key[start : start + 2] not in _first_characters():
            continue
        for _, end in reversed(sentence.spans[k : k + _MOST_WORDS]):
            name = names.get(key[start:end])
            if name is None or (name.text.isascii() and sentence.text[start:end] != name.text):
                continue
            if name.is_certain or end == first_end or end - start >= _SHORTEST_PHRASE:
                yield start, end, name
                done = end
                break


def with_listed_names(sentence: Sentence, entities: Sequence[Span]) -> list[Span]:
    """A listed name overrules the teachers, unless it is part of a longer one.

    One that is also an ordinary word stays as they have it, but is doubtful where one of them suspects it.
    """
    result = [
        (start, start + len(_BYLINE.sub("", sentence.plain[start:end])) if label == ORG else end, label)
        for start, end, label in entities
    ]
    word_ends = dict(sentence.spans)
    for start, end, name in _listed_names(sentence):
        touched = [span for span in result if overlaps(span, [(start, end, "")])]
        label = LABELS[name.kind]
        if any(a <= start and end <= b and b - a > end - start and own for a, b, own in touched):
            continue
        if not name.is_certain:
            said = [*sentence.lac, *sentence.spacy_entities]
            if not touched and any((start, end, own) in said for own in _SUSPECTED):
                result.append((start, end, DOUBTFUL))
        elif touched or word_ends[start] == end or end - start >= _SHORTEST_PHRASE:
            result = [span for span in result if span not in touched]
            result += [(start, end, label)] if label else []
    return sorted(span for span in result if span[0] < span[1])


def conventional_tags(sentence: Sentence, tags: Sequence[str], entities: Sequence[Span]) -> list[str]:
    """The treebank's tags. It takes most public bodies for common nouns."""
    conventions, names, result = own_words("conventions"), own_names(), []
    named = {(start, end) for start, end, label in entities if label not in (DATE, DOUBTFUL)}
    for span, word, tag in zip(sentence.spans, sentence.words, tags, strict=True):
        key = name_key(word)
        if listed := conventions.get(key):
            allowed = [pair.treebank for pair in listed.tags]
            tag = tag if tag in allowed else allowed[0]
        elif (name := names.get(key)) and name.kind != "BODY":
            is_product = name.kind == "PRODUCT" and name.is_certain and not word.isascii()
            tag = "NR" if span in named or is_product else tag
        result.append(tag)
    for k, word in enumerate(sentence.words[:-1]):
        if word == "如" and (k == 0 or result[k - 1] == "PU") and result[k + 1] in ("VV", "VE", "AD"):
            result[k] = "CS"  # "if", which the teachers take for "such as"
    return result


def conventional_jieba_tag(word: str, tag: str, treebank_tag: str) -> str:
    """`treebank_tag` is "" for a word that is several of the treebank's."""
    if treebank_tag == "CS" and word == "如":
        return "c"
    key = simplified(word)
    listed = own_words("conventions").get(key) or own_words("terms").get(key)
    if not listed:
        return tag
    for pair in listed.tags:
        if pair.treebank == treebank_tag or (not treebank_tag and pair.jieba == tag):
            return pair.jieba
    return tag if treebank_tag else listed.tags[0].jieba
