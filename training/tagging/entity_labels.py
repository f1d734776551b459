"""The entities of a sentence, as each teacher has them and as they have them together."""

import re
from collections.abc import Iterable

from spacy_cws.learn.tagging.entities import DOUBTFUL
from training.embedded.script import simplified
from training.tagging.conventions import LOC, ORG, PERSON, Conventions
from training.tagging.sentences import Sentence, Span

_OF_LAC = {"PER": PERSON, "LOC": LOC, "ORG": ORG}
_OF_SPACY = {"PERSON": PERSON, "GPE": LOC, "LOC": LOC, "FAC": LOC, "ORG": ORG}
_OF_DICTIONARY = {"person": PERSON, "organisation": ORG}
_MOST_WORDS = 6  # of a listed name
_ENDINGS = {
    ORG: re.compile(
        "(?:公司|集团|大学|学院|中学|小学|医院|银行|[委协学金]员?会|[部局厅委院所社厂队团党署]|组织|中心|联盟)$"
    ),
    LOC: re.compile("(?:[省市县区镇乡村州岛山河江湖路街桥寺宫港]|机场|广场|公园|车站)$"),
}


def overlaps(span: Span, others: Iterable[Span]) -> bool:
    return any(start < span[1] and span[0] < end for start, end, _ in others)


def without_overlaps(best_first: Iterable[Span]) -> list[Span]:
    kept: list[Span] = []
    for span in best_first:
        if not overlaps(span, kept):
            kept.append(span)
    return kept


class EntityVote:
    def __init__(self, conventions: Conventions) -> None:
        self._conventions = conventions

    def by_lac(self, sentence: Sentence) -> list[Span]:
        spans = ((start, end, _OF_LAC[tag]) for start, end, tag in sentence.lac if tag in _OF_LAC)
        return self._conventional(sentence, spans)

    def by_spacy(self, sentence: Sentence) -> list[Span]:
        """It has a label of its own for 法国 in 法国人 and 法国文化."""
        spans = []
        for start, end, label in sentence.spacy_entities:
            is_place = self._conventions.is_place(sentence.plain[start:end].removesuffix("人"))
            if own := _OF_SPACY.get(label) or (label == "NORP" and is_place and LOC):
                spans.append((start, end, own))
        return self._conventional(sentence, spans)

    def by_lists(self, sentence: Sentence) -> list[Span]:
        """Words, and runs of them, that the lists have as a place or an organisation and as nothing else."""
        spans, folded = [], simplified(sentence.plain)
        for k, (start, _) in enumerate(sentence.spans):
            for _, end in reversed(sentence.spans[k : k + _MOST_WORDS]):
                if end - start < 2 or not self._conventions.is_listed(folded[start:end]):
                    continue
                name = sentence.plain[start:end]
                known = self._conventions.known(name)
                if known.named == "organisation" and _ENDINGS[ORG].search(name) and len(name) > 2:
                    spans.append((start, end, ORG))
                elif self._conventions.is_place(name) and known.jieba_tag == "ns" and not known.is_ordinary:
                    spans.append((start, end, LOC))
        return without_overlaps(spans)

    def _conventional(self, sentence: Sentence, spans: Iterable[Span]) -> list[Span]:
        conventions = self._conventions
        return without_overlaps(
            [*conventions.short_places(sentence), *sorted(conventions.applied(sentence, spans))]
        )

    def support(self, name: str, label: str) -> float:
        """How far the word lists and the name's ending speak for this label, or against it."""
        conventions = self._conventions
        listed = LOC if conventions.is_place(name) else _OF_DICTIONARY.get(conventions.known(name).named)
        if listed:
            return 1.0 if listed == label else -0.5
        if conventions.is_only_ordinary(name) and len(name) > 1:
            return -1.0
        has_ending = label in _ENDINGS and len(name) > 2 and _ENDINGS[label].search(name)
        starts_with_place = any(conventions.is_place(name[:n]) for n in range(2, len(name) - 1))
        return 0.0 if not has_ending else 1.6 if starts_with_place and label == ORG else 0.35

    def together(self, sentence: Sentence) -> list[Span]:
        """LAC is right more often than spaCy. What too little speaks for is marked as doubtful."""
        lac, spacy = set(self.by_lac(sentence)), set(self.by_spacy(sentence))
        scores = {
            span: (span in lac)
            + 0.6 * (span in spacy)
            + self.support(sentence.plain[span[0] : span[1]], span[2])
            for span in lac | spacy | set(self.by_lists(sentence))
        }
        ranked = sorted(scores, key=lambda span: (-scores[span], span[0] - span[1], span))
        kept = without_overlaps(span for span in ranked if scores[span] >= 1)
        doubted = (span for span in ranked if 0.6 < scores[span] < 1 and not overlaps(span, kept))
        return kept + [(start, end, DOUBTFUL) for start, end, _ in doubted]
