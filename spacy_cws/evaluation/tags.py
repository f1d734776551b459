"""The measures of part-of-speech tags. docs/evaluation.md defines each."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from spacy_cws.corpora.sentence import UNIVERSAL_TAGS, TaggedSentence
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.evaluation.mistakes import MistakeTally
from spacy_cws.evaluation.outcome import Marked, Outcome, score_marks
from spacy_cws.evaluation.scores import shares

Pairs = Sequence[tuple[str, str]]  # the words of a sentence, with their tags

_CONFUSIONS, _EXAMPLE_WORDS = 20, 5
_FOREIGN_SHARE = 0.1  # with more gold tags than this that a model lacks, its tag set is another one


class Tagged(NamedTuple):
    raw: Sequence[Pairs]  # from the gold's texts
    on_gold_words: Sequence[Pairs] | None


class Tagging(NamedTuple):
    """What a model gives for the gold's sentences."""

    known: Collection[str]  # the fine tags that it has
    fine: Tagged
    universal: Tagged | None


def score_tagging(tagging: Tagging, gold: list[TaggedSentence], name: str) -> Outcome:
    """A gold that has only universal tags is compared with the model's universal tags."""
    fine, universal = _pairs(gold, False), _pairs(gold, True)
    is_universal = _are_universal(fine)
    if is_universal:
        if not tagging.universal and not UNIVERSAL_TAGS.issuperset(tagging.known):
            raise InputError(f"The gold has universal tags, but {name} was trained without any.")
        result = score_tags(fine, *(tagging.universal or tagging.fine))
        result.scores["universal"] = dict(result.scores)
    else:
        _warn_of_foreign_tags(fine, tagging.known, name)
        result = score_tags(fine, *tagging.fine)
        if tagging.universal and _are_universal(universal):
            result.scores["universal"] = score_tags(universal, *tagging.universal).scores
    result.scores["is_universal"] = is_universal
    return result


def score_output(output: list[TaggedSentence], gold: list[TaggedSentence]) -> Outcome:
    """Another tool's tags have an accuracy only if it tagged the gold's own words."""
    wanted, predicted = _pairs(gold, False), _pairs(output, False)
    same_words = all(
        [w.word for w in a.words] == [w.word for w in b.words] for a, b in zip(output, gold, strict=True)
    )
    result = score_tags(wanted, predicted, predicted if same_words else None)
    result.scores["is_universal"] = _are_universal(wanted)
    return result


def _pairs(sentences: list[TaggedSentence], universal: bool) -> list[Pairs]:
    return [[(word.word, word.universal if universal else word.tag) for word in s.words] for s in sentences]


def _are_universal(sentences: list[Pairs]) -> bool:
    """A treebank may have a few tags of an older version, such as CONJ."""
    tags = [tag for pairs in sentences for _, tag in pairs if tag]
    return sum(tag in UNIVERSAL_TAGS for tag in tags) > 0.9 * len(tags)


def _warn_of_foreign_tags(gold: list[Pairs], known: Collection[str], name: str) -> None:
    counts = Counter(tag for pairs in gold for _, tag in pairs if tag)
    foreign = Counter({tag: count for tag, count in counts.items() if tag not in known})
    if foreign.total() > _FOREIGN_SHARE * counts.total():
        examples = ", ".join(tag for tag, _ in foreign.most_common(3))
        message = (
            f"{foreign.total() / counts.total():.0%} of the gold words have tags that {name} lacks, such as "
            f"{examples}. Choose a tagger with the gold's tag set, or compare universal tags"
        )
        warnings.warn(message, CWSWarning, stacklevel=2)


def _marks(pairs: Pairs) -> Marked:
    """Offsets count no whitespace."""
    marks, start = set(), 0
    for word, tag in pairs:
        if size := len("".join(word.split())):
            marks.add((start, start + size, tag))
            start += size
    return marks


def score_tags(
    gold: list[Pairs], predicted: Sequence[Pairs], on_gold_words: Sequence[Pairs] | None
) -> Outcome:
    """A gold word with the tag "" is not annotated, and counts only for `word_f`."""
    annotated, words = [], Counter[str]()
    for wanted, found in zip(map(_marks, gold), map(_marks, predicted), strict=True):
        gold_spans, spans = {mark[:2] for mark in wanted}, {mark[:2] for mark in found}
        words.update(correct=len(gold_spans & spans), predicted=len(spans), gold=len(gold_spans))
        blank = {mark[:2] for mark in wanted if not mark[2]}
        annotated.append(
            ({m for m in wanted if m[:2] not in blank}, {m for m in found if m[:2] not in blank})
        )
    scores, counts = score_marks(annotated, "words")
    tally, confusions = _mistakes(gold, on_gold_words or predicted)
    accuracy = None if on_gold_words is None else 1 - tally.total() / scores["gold_words"]
    scores = {
        "task": "tags",
        "accuracy": accuracy,
        "word_f": shares(**words)["f"],
        **scores,
        "confusions": confusions,
    }
    return Outcome(scores, counts, {"Commonest errors": tally})


def _mistakes(gold: list[Pairs], predicted: Sequence[Pairs]) -> tuple[MistakeTally, list[dict[str, Any]]]:
    """Of the words that both sides have."""
    tally = MistakeTally()
    confused: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for wanted, found in zip(gold, predicted, strict=True):
        text = "".join("".join(word for word, _ in wanted).split())
        given = {mark[:2]: mark[2] for mark in _marks(found)}
        for start, end, tag in sorted(_marks(wanted)):
            if tag and (other := given.get((start, end), tag)) != tag:
                word = text[start:end]
                tally.add((f"{word}/{tag}",), (f"{word}/{other}",), text, start, end)
                confused[tag, other][word] += 1
    commonest = sorted(confused.items(), key=lambda item: -item[1].total())[:_CONFUSIONS]
    return tally, [
        {
            "gold": tag,
            "predicted": other,
            "count": words.total(),
            "words": [word for word, _ in words.most_common(_EXAMPLE_WORDS)],
        }
        for (tag, other), words in commonest
    ]
