"""The texts of a corpus's sentences with the offsets of their entities."""

import itertools
import re
import unicodedata
import warnings

from spacy_cws.corpora.sentence import ENTITY_TAG, Annotated, EntitySpan, Sentence
from spacy_cws.errors import CWSWarning, InputError

_LATIN = re.compile(r"[0-9A-Za-z\u00c0-\u024f]")
_EXAMPLES = "such as O, B-PER or I-PER"


def entities_of(sentences: list[Sentence], name: str) -> list[Annotated]:
    """One file's texts, with their entities just as they are written."""
    if not sentences:
        raise InputError(f"{name} is empty.")
    if any(each.tokens and not each.entity_tags for each in sentences):
        raise InputError(
            f"{name} holds no entity data: expected JSON with a text and its entities, "
            f"or one token a line with a tag {_EXAMPLES}."
        )
    _warn_of_loose_tags(sentences)
    # Corpora of characters leave a few tokens unsplit.
    sizes = [len(token) for sentence in sentences for token in sentence.tokens]
    are_words = sum(size > 1 for size in sizes) > 0.05 * len(sizes)
    return [
        _from_tags(each, are_words)
        if each.tokens
        else Annotated(each.text, list(each.entities), each.place())
        for each in sentences
    ]


def _from_tags(sentence: Sentence, are_words: bool) -> Annotated:
    text = sentence.text or _joined(sentence.tokens, are_words)
    entities: list[EntitySpan] = []
    position, open_label = 0, None
    for index, (token, tag) in enumerate(zip(sentence.tokens, sentence.entity_tags, strict=True)):
        if not (match := ENTITY_TAG.fullmatch(tag)):
            raise InputError(f"{sentence.place(index)}: {tag!r:.40} is not an entity tag, {_EXAMPLES}.")
        start = text.find(token := token.strip(), position)
        if start < 0 or text[position:start].strip():
            place = sentence.place(index)
            raise InputError(f"{place}: the token {token!r:.40} is not the next one in its sentence's text.")
        position, part, label = start + len(token), (match[1] or "O").upper(), match[2]
        if part in "IMEL" and label == open_label:
            entities[-1] = entities[-1]._replace(end=position)
        elif label and not token:  # a space cannot start an entity, so the next token does
            label = None
        elif label:
            entities.append(EntitySpan(start, position, label))
        open_label = label if part in "BIM" else None
    if text[position:].strip():
        raise InputError(f"{sentence.place(-1)}: the tokens end before their sentence's text does.")
    return Annotated(text, entities, sentence.place())


def _joined(tokens: list[str], are_words: bool) -> str:
    """With a space between two Latin words."""
    pieces = [token or " " for token in tokens]
    return pieces[0] + "".join(
        " " + piece if are_words and _LATIN.match(before[-1]) and _LATIN.match(piece) else piece
        for before, piece in itertools.pairwise(pieces)
    )


def warn_of_look_alike_labels(texts: list[Annotated]) -> None:
    """LOC, loc and ＬＯＣ would be learnt and scored as three labels."""
    spellings: dict[str, str] = {}
    places = {entity.label: text.place for text in reversed(texts) for entity in text.entities}
    for label in sorted(places):
        other = spellings.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip(".。"), label)
        if other != label:
            message = f"{label!r} ({places[label]}) and {other!r} ({places[other]}) count as two labels"
            warnings.warn(message, CWSWarning, stacklevel=2)


def _warn_of_loose_tags(sentences: list[Sentence]) -> None:
    """In IOB1 most entities start with I-. Elsewhere one that does is a slip, or was cut by a blank line."""
    starts = [
        (sentence, index, tag)
        for sentence in sentences
        for index, (before, tag) in enumerate(itertools.pairwise(["O", *sentence.entity_tags]))
        if tag[2:] and tag[2:] != before[2:]
    ]
    loose = [(sentence.place(index), tag) for sentence, index, tag in starts if tag[0].upper() in "IMEL"]
    if 0 < len(loose) <= len(starts) / 2:
        place, tag = loose[0]
        message = f"{place}: {tag} continues no entity, so it starts one ({len(loose)} in all)"
        warnings.warn(message, CWSWarning, stacklevel=2)
