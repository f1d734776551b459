"""`doc.noun_chunks`: each noun or pronoun with the modifiers that stand directly before it.

Chunks never overlap. They hold no clause, no conjunction, and no 的 but that of an adjective, so 我的新书 has
the chunks 我 and 新书. They come from the parse if the Doc has one, and else from its tags.

A pickled vocabulary names `noun_chunks`, so it must stay importable from here.
"""

import itertools
import re
from collections.abc import Iterable, Iterator

from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from spacy_cws.errors import InputError

_DE = frozenset("的之")
_NAME_DOTS = frozenset("·•・‧")
# What the parts of speech do not show, in the Penn Chinese Treebank's tags, jieba's, and Chinese-GSD's.
_LETTER_OF_TAG = (
    {"M": "M", "NT": "T", "OD": "Q", "VA": "A"} | {"q": "M", "t": "T"} | {"NNB": "M", "SFN": "N", "PFA": "A"}
)
_LETTER_OF_POS = {"NOUN": "N", "PROPN": "N", "PRON": "P", "DET": "D", "NUM": "Q", "ADJ": "A", "ADV": "R"}
# The grammar sees a letter for each token: Noun, Pronoun, Determiner, Quantity, Measure word, Time word,
# Adjective, adveRb, d for 的, and . for the dot in a foreign name.
_GRAMMAR = re.compile(
    r"""
    (?: P | D? (?:Q{1,4}M?|M)? (?:R?Ad?){0,8} )  N (?:\.?N|A+N)*   # 我们公司, 这两座很美的古城
    | D? Q{1,4} M | D M                                            # 30公里, 这本
    | D? T+                                                        # 2024年5月
    | P
    """,
    re.VERBOSE,
)

_NOMINALS = ("NOUN", "PROPN", "PRON")
# Universal Dependencies' relations, and those of spaCy's Chinese pipelines, without what follows a colon.
_MODIFIERS = ("amod", "clf", "compound", "det", "flat", "name", "nmod", "nummod")
_NEVER_INSIDE = ("ADP", "AUX", "CCONJ", "PUNCT", "SCONJ", "SPACE")


class _NoTags(InputError, NotImplementedError):
    """spaCy raises NotImplementedError for Chinese noun chunks, and libraries such as pytextrank catch it."""


def offer_noun_chunks(vocab: Vocab, docs: Iterable[Doc] = ()) -> None:
    """To these Docs and all later ones, unless the vocabulary has a way to find them already."""
    if vocab.get_noun_chunks is None:
        vocab.get_noun_chunks = noun_chunks  # type: ignore[assignment]
    for doc in docs:
        doc.noun_chunks_iterator = doc.noun_chunks_iterator or noun_chunks  # type: ignore[attr-defined]


def noun_chunks(doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """The first token, the token after the last, and the label of each chunk."""
    doc = doclike.doc
    if not doc.has_annotation("POS"):
        raise _NoTags('Noun chunks need parts of speech. Add them with nlp.add_pipe("cws_tagger")')
    label, tokens = doc.vocab.strings.add("NP"), list(doclike)
    for start, end in _by_parse(tokens) if doc.has_annotation("DEP") else _by_tags(tokens):
        yield start, end, label


def _letter_of(token: Token) -> str:
    if token.text in _DE:
        return "d"
    if token.text in _NAME_DOTS:
        return "."
    if token.tag_ in _LETTER_OF_TAG:
        return _LETTER_OF_TAG[token.tag_]
    if token.pos_ == "X" and token.is_alpha:  # a foreign word
        return "N"
    return _LETTER_OF_POS.get(token.pos_, "-")


def _by_tags(tokens: list[Token]) -> Iterator[tuple[int, int]]:
    letters = "".join(map(_letter_of, tokens))
    starts = [k for k, token in enumerate(tokens) if k and token.is_sent_start]
    for start, end in itertools.pairwise([0, *starts, len(tokens)]):
        for found in _GRAMMAR.finditer(letters, start, end):
            yield tokens[found.start()].i, tokens[found.end() - 1].i + 1


def _relation(token: Token) -> str:
    return token.dep_.partition(":")[0]


def _is_head(token: Token) -> bool:
    if token.pos_ == "PART":  # Chinese-GSD cuts off a suffix such as 者, and makes it the head
        return any(_relation(child) == "compound" for child in token.lefts)
    return token.pos_ in _NOMINALS and "clf" not in token.dep_


def _is_plain_modifier(token: Token) -> bool:
    is_prefix = token.pos_ == "PART" and token.dep_ == "case"  # as Chinese-GSD has 新 in 新形象
    return (is_prefix or _relation(token) in _MODIFIERS) and not any(map(_breaks_chunk, token.subtree))


def _modifiers_before(head: Token) -> Iterator[Token]:
    """The nearest first. The nouns of a run such as 北京 大学 may all hang from a later head."""
    yield from reversed(list(head.lefts))
    if _relation(head) in _MODIFIERS:
        yield from (
            other for other in reversed(list(head.head.lefts)) if other.i < head.i and _is_head(other)
        )


def _breaks_chunk(token: Token) -> bool:
    if token.text in _DE:
        return _letter_of(token.head) != "A"
    if token.pos_ == "VERB" and _letter_of(token) != "A":
        return _relation(token) != "compound"
    return token.pos_ in _NEVER_INSIDE and token.text not in _NAME_DOTS


def _by_parse(tokens: list[Token]) -> list[tuple[int, int]]:
    """From the right, since a Chinese phrase ends with its head. Only the later parts of a name follow it."""
    chunks: list[tuple[int, int]] = []
    taken_from = tokens[-1].i + 1 if tokens else 0
    for head in reversed(tokens):
        is_later_part = _relation(head) == "flat" and head.head.i < head.i
        if head.i >= taken_from or is_later_part or not _is_head(head):
            continue
        start, end = head.i, head.i + 1
        for child in _modifiers_before(head):
            if child.right_edge.i + 1 != start or not _is_plain_modifier(child):
                break
            start = child.left_edge.i
        for child in head.rights:
            if _relation(child) == "flat" and child.i < taken_from:
                end = child.i + 1
        taken_from = max(start, tokens[0].i)
        chunks.append((taken_from, end))
    return chunks[::-1]
