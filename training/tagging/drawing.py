"""The small choices that all generated text is made of."""

import itertools
import random
from collections.abc import Iterator

from training.own.lists import own_names, parts

# Such names must outweigh all the places where the same word is no name.
_TURNS_OF_AN_ORDINARY_WORD, _TURNS_OF_A_FAMOUS_ONE = 4, 8


class Chance(random.Random):
    def __init__(self, seed: int = 0) -> None:
        super().__init__(seed)
        self._turns: dict[tuple[str, bool], Iterator[str]] = {}

    def one_of(self, choices: str) -> str:
        return self.choice(choices.split())

    def happens(self, probability: float) -> bool:
        return self.random() < probability

    def part(self, heading: str) -> str:
        return self.choice(parts(heading))

    def listed(self, kind: str, may_be_ordinary: bool = False) -> str:
        """One of our own names. They take turns, so that each is drawn."""
        if (kind, may_be_ordinary) not in self._turns:
            own = [name for name in own_names().values() if name.kind == kind]
            names = [name.text for name in own if name.is_certain]
            if may_be_ordinary:
                names += [name.text for name in own if not name.is_certain] * _TURNS_OF_AN_ORDINARY_WORD
                names += parts("firms_like_words") * _TURNS_OF_A_FAMOUS_ONE if kind == "FIRM" else []
            self._turns[kind, may_be_ordinary] = itertools.cycle(self.sample(names, len(names)))
        return next(self._turns[kind, may_be_ordinary])
