"""The list of words that the embedded models share, with the three classes of each."""

import collections
from collections.abc import Hashable, Iterable, Mapping, Sequence

from spacy_cws.tagging.word_classes import WordClasses, plain_folds
from training.embedded.script import ALL_HAN, simplified
from training.own.lists import LABELS
from training.tagging.dictionary import Dictionary, Known

_N_CLASSES = 255  # a byte, in which 0 is "unknown"
# A word that was seen less often has no usual tags. So the models also learn how to do without them.
_LEAST_FOR_USUAL = 4
_SECOND_SHARE, _CLOSE_SHARE = 0.06, 0.3
_LEAST_IN_JIEBA = 12
_LONGEST = 8
_OWN_WEIGHT = 100.0  # so that each kind of our own names has a class, however few they are

TagCounts = Mapping[str, collections.Counter[str]]


def _numbered(choices: Mapping[str, Sequence[Hashable]], weights: Mapping[str, float]) -> dict[str, int]:
    """Each word has descriptions from the finest to the coarsest, and gets the first that many share."""
    totals: dict[Hashable, float] = collections.defaultdict(float)
    for word, descriptions in choices.items():
        for description in descriptions:
            totals[description] += weights.get(word, 1.0)
    commonest = sorted(totals, key=lambda description: -totals[description])[:_N_CLASSES]
    numbers = {description: k for k, description in enumerate(commonest, 1)}
    return {word: next((numbers[d] for d in own if d in numbers), 0) for word, own in choices.items()}


def _listed(known: Known) -> list[Hashable]:
    if known.own:
        label = LABELS[known.own.kind]
        return [("own", "TEAM" if known.own.kind == "TEAM" else label, known.own.is_certain)]
    senses = tuple(sorted(known.senses - {"other"})) or bool(known.senses)
    is_common = known.jieba_count > 30 or known.everyday_count > 0
    return [
        (known.jieba_tag, known.named, senses, known.listed_as, is_common),
        (known.jieba_tag[:2], known.named, known.is_ordinary),
        (known.named, known.listed_as),
    ]


def _usual(counts: collections.Counter[str]) -> list[Hashable]:
    (first, _), *others = counts.most_common(2)
    if not others or others[0][1] < _SECOND_SHARE * counts.total():
        return [(first,)]
    second, n = others[0]
    return [(first, second, n > _CLOSE_SHARE * counts.total()), (first, "any")]


def _is_worth_listing(word: str, known: Known, has_cluster: bool) -> bool:
    is_sure = known.senses or known.named or known.everyday_count or known.listed_as or known.own
    return bool(is_sure or has_cluster or known.jieba_count >= _LEAST_IN_JIEBA) and (
        len(word) <= _LONGEST or word.isascii()
    )


def word_classes(dictionary: Dictionary, clusters: Iterable[Sequence], counts: TagCounts) -> WordClasses:
    """`counts` has the tags of each folded word in the model-labelled text."""
    cluster_of: dict[str, int] = {}
    for word, cluster in clusters:
        cluster_of.setdefault(simplified(word), cluster)
    seen = {word: own.total() for word, own in counts.items() if own.total() >= _LEAST_FOR_USUAL}
    words = {w for w, known in dictionary.items() if _is_worth_listing(w, known, w in cluster_of)} | set(seen)
    weights = {word: n**0.5 for word, n in sorted(seen.items())}
    listed = _numbered(
        {word: _listed(dictionary[word]) for word in sorted(words) if word in dictionary},
        weights | {word: _OWN_WEIGHT for word, known in dictionary.items() if known.own},
    )
    usual = _numbered({word: _usual(counts[word]) for word in sorted(seen)}, weights)

    def rank(word: str) -> tuple[bool, float, str]:
        """The commonest are first, as the predictor needs. The rest are sorted, which compresses well."""
        expected = seen.get(word, 0) + dictionary.get(word, Known()).jieba_count / 10
        has_letter = not ALL_HAN.fullmatch(word) and any(map(str.isalnum, word))
        return has_letter, -round(expected**0.25) if expected > 10 else 0, word

    classes = {w: (listed.get(w, 0), cluster_of.get(w, 0), usual.get(w, 0)) for w in sorted(words, key=rank)}
    return WordClasses.of(classes, plain_folds())
