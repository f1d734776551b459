"""All that the evidence says of one string."""

from typing import NamedTuple

import numpy as np

from spacy_cws.tagging.embedded import embedded_word_classes
from spacy_cws.tagging.new_names.evidence import Evidence, Mentions
from spacy_cws.tagging.new_names.occurrences import Occurrences, familiarities
from spacy_cws.text.list_folds import list_fold


class Candidate(NamedTuple):
    string: str
    plain: str  # folded
    label: str | None  # the commonest, if the first pass found it or a part of it
    found: int
    hinted: int
    agreement: float  # the share of those that have the commonest label
    seen: Occurrences
    cohesion: float  # the share of its rarest character's occurrences that are in this string
    familiarity: int

    @property
    def share(self) -> float:
        """How often it was found, of the times that it could have been."""
        return self.found / max(self.seen.total - self.seen.enclosed, self.found, 1)


def _summed(mentions: Mentions) -> dict[str, tuple[int, int, str]]:
    """For each string: its mentions, those with its commonest label, and that label."""
    sums: dict[str, tuple[int, int, str]] = {}
    for (string, label), n in mentions.items():
        if (old := sums.get(string)) is None:
            sums[string] = n, n, label
        else:
            sums[string] = old[0] + n, *max(old[1:], (n, label))
    return sums


class Candidates:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self.found, self._hinted = evidence, _summed(evidence.found), _summed(evidence.hinted)

    def of(self, strings: list[str]) -> list[Candidate]:
        """For strings that the evidence has counted."""
        rows = self._evidence.counts[np.array([self._evidence.rows[string] for string in strings], np.int64)]
        # A model's own list of words may be empty, and then every string would seem to be a name.
        known = familiarities(strings, embedded_word_classes().tables)
        plains, cohesions = list_fold().forms(strings), (rows[:, 0] / rows[:, -1].clip(1)).tolist()
        seen, nothing, made = map(Occurrences._make, rows[:, :-1].tolist()), (0, 0, None), []
        for string, plain, own, cohesion, familiarity in zip(
            strings, plains, seen, cohesions, known, strict=True
        ):
            found, hinted = self.found.get(string, nothing), self._hinted.get(string, nothing)
            total, most, label = found if found[0] else hinted
            made.append(
                Candidate(
                    string, plain, label, found[0], hinted[0], most / (total or 1), own, cohesion, familiarity
                )
            )
        return made
