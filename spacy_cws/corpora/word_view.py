"""The words of a corpus's sentences, and the checks that a segmenter's data needs."""

import itertools
import re
import warnings
from collections.abc import Iterable, Sequence

from spacy_cws.corpora.clues import are_positions, has_mark, mostly, with_head
from spacy_cws.corpora.sentence import POSITION_TAG, Sentence, with_spaces_of
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.text.han import HAN_CHARACTER

_CLAUSE_END = re.compile("[，。！？；]")


def words_of(sentence: Sentence) -> list[str]:
    words = list(filter(None, sentence.tokens)) if sentence.tags else sentence.tokens
    return with_spaces_of(words, sentence.text) if sentence.text else words


def with_words(sentences: Iterable[Sentence]) -> Iterable[Sentence]:
    """One file's sentences with words for tokens, where the file tags characters: 音 B-NN, 乐 E-NN."""
    head, sentences = with_head(sentences)
    tags = [tag for sentence in head for tag in sentence.tags[:200]]
    tokens = [token for sentence in head if sentence.tags for token in sentence.tokens[:200]]
    if not any(tag.startswith(("B", "E", "b")) for tag in tags) or not are_positions(tags, tokens):
        return sentences
    return (_joined(sentence) if sentence.tags else sentence for sentence in sentences)


def _joined(sentence: Sentence) -> Sentence:
    """B and S start a word, and M, I and E continue one. A word has the tags of its first character."""
    words: list[str] = []
    tags, starts, is_inside = [], [], False
    for index, (char, tag) in enumerate(zip(sentence.tokens, sentence.tags, strict=True)):
        if not (match := POSITION_TAG.fullmatch(tag)):
            if char:
                raise InputError(f"{sentence.place(index)}: {char!r:.40} needs the tag B, M, I, E or S.")
            continue
        position = tag[0].upper()
        if position in "MIE" or tag[:2] in ("B2", "B3"):
            if not is_inside:
                raise InputError(f"{sentence.place(index)}: the tag {tag} continues a word that never began.")
            words[-1] += char or " "
        else:
            words.append(char)
            tags.append(match[1] or "")
            starts.append(index)
        is_inside = position not in "ES"
    return sentence._replace(
        tokens=list(map(str.strip, words)),
        tags=tags,
        universals=[sentence.universals[index] for index in starts] if sentence.universals else (),
        entity_tags=(),
        lines=[sentence.lines[index] for index in starts] if sentence.lines else (),
    )


def require_text(sentences: list[list[str]], name: str) -> None:
    """Refuse a file of ids or numbers alone, on which any segmenter would score full marks."""
    may_have_header = bool(sentences) and len(sentences[0]) == 1
    body = itertools.chain.from_iterable(sentences[1:] if may_have_header else sentences)
    if any(char.isalpha() and not char.isascii() for word in body for char in word):
        return
    words = list(itertools.chain.from_iterable(sentences))
    codes = sum(word.isupper() or any(map(str.isdigit, word)) for word in words)
    is_ascii_column = len(words) == len(sentences) > 1 and words[0].isascii()
    if words and words[-1].isascii() and (is_ascii_column or codes >= len(words) / 2):
        raise InputError(
            f"{name} holds no Chinese text, only ids, numbers or the like, such as {words[-1]!r:.40}. "
            "If it is a table, its column of text is missing, or --column must name it."
        )


def require_segmented(sentences: Sequence[Sequence[str]], name: str) -> None:
    """Refuse raw text, and text cut into single characters, which a model would learn without complaint."""
    sample = sentences[:: max(1, len(sentences) // 2000)]
    sized = [(len(HAN_CHARACTER.findall(word)), word, len(words)) for words in sample for word in words]
    total = sum(size for size, _, _ in sized)
    # A few long names can fill a tiny corpus, but not a larger one.
    too_long = 8 if total >= 200 else 16
    unsegmented = [
        (size, word)
        for size, word, neighbours in sized
        if size >= too_long or size >= 5 and neighbours == 1 or size >= 2 and _CLAUSE_END.search(word)
    ]
    advice = "Put spaces between the words, or use one of the tagged formats."
    if sum(size for size, _ in unsegmented) > total / 2:
        example = max(unsegmented)[1][:20]
        raise InputError(f"{name} is not segmented: {example!r} stands as one word. {advice}")
    if len(sentences) >= 20 and all(len(words) == 1 for words in sentences):
        raise InputError(f"{name} is not segmented: no line has more than one word. {advice}")
    if total >= 200 and all(len(word) == 1 for words in sentences for word in words if not word.isascii()):
        raise InputError(f"{name} is not segmented into words: every character stands alone. {advice}")
    if mostly([word for _, word, _ in sized], has_mark, 0.9):
        message = f"{name}: {sized[0][1]!r:.40} and the like are read as words, and not as words with tags"
        warnings.warn(message, CWSWarning, stacklevel=2)
