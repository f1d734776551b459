"""The words of a corpus's sentences with their parts of speech, and the checks that a tagger's data needs."""

import itertools
import warnings

from spacy_cws.corpora.sentence import UNIVERSAL_TAGS, Sentence, TaggedSentence, TaggedWord, sentence_text
from spacy_cws.corpora.word_view import words_of
from spacy_cws.errors import CWSWarning, InputError


def tagged_of(files: list[list[Sentence]], tags: str | None) -> list[TaggedSentence]:
    """`tags` is the user's choice among the kinds of tag."""
    # One kind for all the files, or a model would learn a mixture of two tag sets.
    is_universal = tags == "upos" or tags is None and not all(map(_has_fine_tags, files))
    return [sentence for file in files for sentence in _tagged(file, is_universal, tags)]


def _triples(sentence: Sentence) -> list[tuple[str, str, str]]:
    """Each token with its fine tag and its universal tag, either of which may be empty."""
    return list(itertools.zip_longest(sentence.tokens, sentence.tags, sentence.universals, fillvalue=""))


def _has_fine_tags(sentences: list[Sentence]) -> bool:
    if not any(any(sentence.universals) for sentence in sentences):
        return True
    fine = [tag for sentence in sentences for word, tag, _ in _triples(sentence) if word]
    return 2 * fine.count("") <= len(fine)


def _tagged(sentences: list[Sentence], is_universal: bool, tags: str | None) -> list[TaggedSentence]:
    result, untagged = [], []
    for sentence in sentences:
        words = []
        for index, (word, fine, universal) in enumerate(_triples(sentence)):
            if not word:
                continue
            # A corpus with one kind of tag does not say which it is.
            tag = (universal or (fine if fine in UNIVERSAL_TAGS else "")) if is_universal else fine
            words.append(TaggedWord(word, tag, universal if fine and universal in UNIVERSAL_TAGS else ""))
            if not tag:
                untagged.append((sentence, index))
        if words:
            result.append(TaggedSentence(words, sentence_text(words_of(sentence)), sentence.number))
    if untagged:
        _report(untagged, sum(len(sentence.words) for sentence in result), is_universal, tags)
    return result


def _report(untagged: list[tuple[Sentence, int]], total: int, is_universal: bool, tags: str | None) -> None:
    (sentence, index), count = untagged[0], len(untagged)
    word, fine, universal = _triples(sentence)[index]
    kind, advice = "universal tag" if is_universal else "tag", ""
    if is_universal and fine:
        advice = " Choose --tags xpos." if tags else " Another file has only those, and they cannot be mixed."
    elif universal:
        kind, advice = "fine tag (xpos)", " Choose --tags upos."
    message = f"{sentence.place(index)}: {word!r:.40} has no {kind}"
    if 2 * count > total:
        raise InputError(f"{message}, like {count:,} of the {total:,} words there.{advice}")
    if not sentence.may_lack_tags:
        raise InputError(message + ".")
    message += f". Such words ({count:,} in all) are not learned or scored"
    warnings.warn(message, CWSWarning, stacklevel=2)
