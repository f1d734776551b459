"""From a collection's evidence to its list of names.

A string is a name for one of three reasons. The less the first pass found it, the more it must look like one:

1. the first pass found it in half of its occurrences;
2. the first pass found it, or a part of it, a few times, and it speaks, or is rare and holds together;
3. the first pass never found it, but it is in no list of words, and it speaks or ends as a place does.
"""

import collections
import itertools
from collections.abc import Iterator

from spacy_cws.tagging.labelling import NOT_A_NAME, OVERLONG
from spacy_cws.tagging.new_names.candidates import Candidate, Candidates
from spacy_cws.tagging.new_names.characters import FUNCTION_WORDS, PLACE_ENDINGS, SPEECH_VERBS
from spacy_cws.tagging.new_names.evidence import PERSON_LABELS, Evidence
from spacy_cws.tagging.new_names.occurrences import COMMON, LISTED, UNKNOWN
from spacy_cws.tagging.new_names.shapes import (
    DOUBLE_SURNAMES,
    GROUP_ENDINGS,
    NAME_CHARACTERS,
    STATES,
    SURNAMES,
    is_body_or_place,
    is_phrase,
)

_MOST_SWALLOWED = 4  # characters
_MANY_TIMES = 20


def judged_names(evidence: Evidence, labels: tuple[str, ...]) -> dict[str, str]:
    """The commonest first. `labels` are the model's."""
    return _Judge(evidence, labels).names()


class _Judge:
    def __init__(self, evidence: Evidence, labels: tuple[str, ...]) -> None:
        self._evidence, self._candidates = evidence, Candidates(evidence)
        self._person = next((label for label in PERSON_LABELS if label in labels), None)
        self._place = "LOC" if "LOC" in labels else None
        self._names: dict[str, str] = {}
        repeated = sorted(itertools.compress(evidence.rows, (evidence.counts[:, 0] >= 2).tolist()), key=len)
        self._repeated = dict(zip(repeated, self._candidates.of(repeated), strict=True))
        # Where 蜀兵 is common and seldom taken for a name, 魏兵 is an army too.
        self._group_endings = {
            own.plain[-1]
            for own in self._repeated.values()
            if own.plain[-1] in GROUP_ENDINGS
            and own.found >= 3
            and own.share < 0.25
            and own.familiarity == UNKNOWN
        }

    def names(self) -> dict[str, str]:
        names = self._names
        for own in self._repeated.values():  # the shortest first, since a longer one may have swallowed it
            if label := self._label_of(own):
                names[own.string] = label
        names |= {string: label for string, label in self._given_names() if string not in names}
        names |= self._evidence.defined
        names |= dict(self._enclosing())
        totals = {string: own.seen.total for string, own in self._repeated.items()}
        return dict(sorted(names.items(), key=lambda pair: -totals.get(pair[0], 1)))

    def _label_of(self, own: Candidate) -> str | None:
        plain, seen = own.plain, own.seen
        if own.found + own.hinted < 2 and seen.speaks < 2 and plain[-1] not in PLACE_ENDINGS:
            return None
        if self._is_army(own):
            return NOT_A_NAME if len(plain) == 2 and seen.total >= 10 else None
        if seen.is_fragment or plain in DOUBLE_SURNAMES or self._has_swallowed(own):
            return None
        label = own.label
        if (
            self._person
            and own.familiarity != COMMON
            and _has_surname(own)
            and seen.speaks >= max(2, 0.03 * seen.total)
        ):
            label = self._person
        if own.found >= 2 and own.share >= 0.5:
            return label if self._is_worth_listing(own, label) else None
        if 2 * seen.enclosed > seen.total or is_phrase(plain, own.found >= 5 and own.cohesion >= 0.6):
            return None
        return label if self._is_seldom_found_name(own) else self._label_of_unfound(own, label)

    def _is_army(self, own: Candidate) -> bool:
        first, last = own.plain[0], own.plain[-1]
        is_silent_person = own.label == self._person and own.seen.speaks <= 0.02 * own.seen.total
        return last in self._group_endings and is_silent_person and (first in STATES or first not in SURNAMES)

    def _is_worth_listing(self, own: Candidate, label: str | None) -> bool:
        """For a string that is mostly found. A place or a body that is always found alike needs no entry."""
        if own.familiarity == COMMON and (own.found < 3 or own.agreement < 0.8):
            return False
        if label != self._person:
            return own.share <= 0.9 or own.agreement <= 0.9
        return own.found >= 10 or len(own.plain) > 3 or _has_surname(own) or not is_phrase(own.plain)

    def _label_of_unfound(self, own: Candidate, label: str | None) -> str | None:
        plain = own.plain
        if own.familiarity != UNKNOWN or len(plain) > 3 or plain[0] == plain[1]:
            return None
        if (
            plain[-1] in PLACE_ENDINGS
            and len(plain) == 3
            and not (label == self._person and own.seen.speaks >= 2)
        ):
            return self._place if own.seen.total >= 4 and own.cohesion >= 0.3 else None
        return self._person if _is_unfound_person(own) else None

    def _is_seldom_found_name(self, own: Candidate) -> bool:
        if own.seen.total < 3 or own.found + own.hinted < 2:
            return False
        if own.label == self._person and own.found >= 2 and own.share >= 0.05 and _speaks_often(own):
            return True
        if own.familiarity == COMMON:
            return False
        has_surname = own.plain[0] in SURNAMES and own.label == self._person
        if own.found < 2 and not has_surname and self._has_known_part(own):
            return False
        if own.familiarity == LISTED:
            is_subject = own.found >= 5 and own.seen.opens >= 0.3 * own.seen.total and own.cohesion >= 0.3
            is_person = own.label == self._person and (is_subject or has_surname and own.share >= 0.15)
            return (is_person or own.share >= 0.25) and own.cohesion >= 0.1
        if has_surname and own.share >= 0.15:
            return own.cohesion >= 0.05
        return own.cohesion >= (0.1 if own.share >= 0.25 else 0.3)

    def _has_known_part(self, own: Candidate) -> bool:
        """Whether it has grown from a word of the list, as 合肥多 may from 合肥 in a weather report."""
        parts = (self._repeated.get(part) for part in (own.string[:-1], own.string[1:], own.string[1:-1]))
        return any(part and part.found and part.familiarity != UNKNOWN for part in parts)

    def _has_swallowed(self, own: Candidate) -> bool:
        """Whether it is a commoner person's name and something else, as 孔明曰 and 云长大怒 are."""
        string = own.string
        parts = [(string[:n], string[n:]) for n in range(max(len(string) - _MOST_SWALLOWED, 2), len(string))]
        if own.plain[0] not in SURNAMES:
            parts.append((string[1:], string[0]))
        for name, rest in parts:
            if self._names.get(name, "") != self._person or name not in self._repeated:
                continue
            if rest in SPEECH_VERBS + FUNCTION_WORDS:
                return True
            # 李某某 is another person than 李某.
            if is_body_or_place(own.plain) or not string.isalpha() or rest.isascii() or "某" in string:
                return False
            times = self._repeated[name].seen.total / own.seen.total
            neighbour = own.plain[len(name) if string.startswith(name) else 0]
            if own.familiarity != COMMON and self._is_foreign_to_name(own, rest, neighbour, times):
                return True
        return False

    def _is_foreign_to_name(self, own: Candidate, rest: str, neighbour: str, times: float) -> bool:
        """`rest` is all of the string but a name that is so many times as common. `neighbour` is folded."""
        if len(rest) > 1 and times <= _MANY_TIMES:
            return False
        if self._evidence.share_as_word(rest[0]) >= 0.25:
            return times > 2
        is_always_found = own.found >= 3 and own.share > 0.9  # as 朱德熙 is beside 朱德
        return neighbour not in NAME_CHARACTERS and times > (_MANY_TIMES if is_always_found else 4)

    def _given_names(self) -> Iterator[tuple[str, str]]:
        """Such as 达康, where 李达康 is a name and 达康 also stands alone."""
        for name, label in list(self._names.items()):
            full, own = self._repeated[name], self._repeated.get(name[1:])
            if own and len(name) == 3 and label == self._person and full.plain[0] in SURNAMES:
                is_rare_word = own.familiarity == UNKNOWN or own.familiarity == LISTED and own.found
                is_alone_too = (
                    full.seen.total >= 5 and 2 <= own.seen.total - full.seen.total <= 3 * full.seen.total
                )
                if (
                    is_rare_word
                    and is_alone_too
                    and not is_phrase(own.plain)
                    and own.plain not in DOUBLE_SURNAMES
                ):
                    yield own.string, label

    def _enclosing(self) -> Iterator[tuple[str, str]]:
        """The longer entities that hold a name. Given back as a user's list, the name would overrule them."""
        names, lengths = self._names, collections.defaultdict(set)
        for name, label in names.items():
            if label != NOT_A_NAME:
                lengths[name[:2]].add(len(name))
        holders = [
            string
            for string in self._candidates.found
            if len(string) > 2 and string not in names
            for k in range(len(string) - 1)
            for n in lengths.get(string[k : k + 2], ())
            if string[k : k + n] in names
        ]
        for own in self._candidates.of(list(dict.fromkeys(holders))):
            if self._has_swallowed(own):
                yield own.string, OVERLONG
            elif own.label and own.share >= 0.5:
                yield own.string, own.label


def _has_surname(own: Candidate) -> bool:
    return own.plain[0] in SURNAMES and len(own.plain) <= 3


def _speaks_often(own: Candidate) -> bool:
    seen = own.seen
    return max(3, 0.05 * seen.total) <= seen.speaks <= 0.7 * seen.total and seen.opens >= 0.3 * seen.total


def _is_unfound_person(own: Candidate) -> bool:
    """Someone who speaks, and does other things too, unlike the 沉声 of 沉声道."""
    seen = own.seen
    if seen.total < 5 or not 2 <= seen.speaks <= 0.7 * seen.total or seen.opens < 0.25 * seen.total:
        return False
    if own.plain[0] in SURNAMES:
        return own.cohesion >= 0.25
    return own.cohesion >= 0.4 and seen.aligned >= 0.6 * seen.total
