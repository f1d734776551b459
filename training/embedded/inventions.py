"""Drawing personal names and Chinese numerals at random."""

import collections
import copy
import itertools
import random
from collections.abc import Mapping
from pathlib import Path

from training.embedded.word_lists import WordLists, counted_words

DIGITS = "零一二三四五六七八九"


class Urn:
    """Draws each item with a probability in proportion to its weight."""

    def __init__(self, weights: Mapping[str, float]) -> None:
        self._items, self._bounds = list(weights), list(itertools.accumulate(weights.values()))

    def draw(self, generator: random.Random) -> str:
        return generator.choices(self._items, cum_weights=self._bounds)[0]


class Names:
    """A surname with one or two characters, as often as they occur in the names that jieba lists."""

    def __init__(self, data: Path, lists: WordLists) -> None:
        surnames = dict(counted_words(data / "words/surnames.txt.gz"))
        self.surnames = {name for name, count in surnames.items() if count}
        self._listed = lists
        people = [
            word
            for word, listed in lists.items()
            if len(word) == 3 and listed.word_class == "person" and word[0] in self.surnames
            if listed.counts.keys() <= {"jieba", "bopomofo"}
        ]
        # The powers flatten the counts, so that rare characters get their turn.
        self._surnames = Urn({name: (count + 2) ** 0.7 for name, count in surnames.items()})
        self._surname_counts = surnames
        self._people = people
        self._firsts, self._lasts = (
            Urn({c: n**0.9 for c, n in collections.Counter(w[place] for w in people).items() if n > 1})
            for place in (1, 2)
        )

    def refined(self) -> "Names":
        """For the students, which unlike the teacher cannot tell a likely name from an odd one.

        Many of jieba's names are titles, or have swallowed a verb (李师兄, 姚崇出). So a character counts for
        less the more other words it occurs in, and a name counts for as much as its other character does.
        A character that is known from one place of a given name may also stand in the other.
        """
        elsewhere = collections.Counter(
            c for w, listed in self._listed.items() if listed.word_class != "person" for c in w
        )
        inside = collections.Counter(c for name in self._people for c in name[1:])
        typical = {c: n / (n + elsewhere[c] + 3) for c, n in inside.items()}
        urns = []
        for place, other in ((1, 2), (2, 1)):
            counts: dict[str, float] = collections.defaultdict(float)
            for name in self._people:
                counts[name[place]] += typical[name[other]]
                counts[name[other]] += 0.4 * typical[name[place]]
            urns.append(Urn({c: n**1.1 * typical[c] for c, n in counts.items()}))
        names = copy.copy(self)
        names._surnames = Urn({name: (count + 0.3) ** 0.75 for name, count in self._surname_counts.items()})
        names._firsts, names._lasts = urns
        return names

    def draw(self, generator: random.Random) -> tuple[str, str]:
        """A surname and a given name that do not make a listed word together."""
        while True:
            first = self._firsts.draw(generator) if generator.random() < 0.72 else ""
            surname, given = self._surnames.draw(generator), first + self._lasts.draw(generator)
            if surname + given not in self._listed:
                return surname, given


def spelled_out(number: int) -> str:
    """10 is 十, 305 is 三百零五, and 120,000 is 十二万."""
    spelling = _spelled_out(number)
    return spelling[1:] if spelling.startswith("一十") else spelling


def _spelled_out(number: int) -> str:
    for size, unit in ((10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十")):
        if number >= size:
            count, rest = divmod(number, size)
            zero = "零" if 0 < rest < size // 10 else ""
            return _spelled_out(count) + unit + zero + (_spelled_out(rest) if rest else "")
    return DIGITS[number]


def digit_by_digit(number: int, zero: str) -> str:
    return "".join(DIGITS[int(digit)] for digit in str(number)).replace("零", zero)


def draw_year(generator: random.Random) -> str:
    year = generator.randint(1900, 2060) if generator.random() < 0.8 else generator.randint(1000, 1900)
    return digit_by_digit(year, generator.choice("〇〇〇零○"))


def draw_integer(generator: random.Random, most_digits: int = 9) -> str:
    """Large numbers are mostly round, as they are in text."""
    n_digits = min(generator.choice((2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 7, 8, 9, 10)), most_digits)
    number = generator.randrange(10 ** (n_digits - 1), 10**n_digits)
    spelling = spelled_out(number - number % 10 ** generator.randrange(n_digits))
    is_two = spelling[0] == "二" and spelling[1:2] in ("百", "千", "万", "亿") and generator.random() < 0.6
    return "两" + spelling[1:] if is_two else spelling


def draw_quantity(generator: random.Random) -> str:
    """A whole number, or a decimal such as 七点一六亿."""
    if generator.random() < 0.75:
        return draw_integer(generator)
    whole = spelled_out(generator.randrange(generator.choice((10, 10, 100, 1000))))
    decimals = "".join(generator.choices(DIGITS, k=generator.choice((0, 0, 1, 1, 2))))
    return f"{whole}点{decimals}{generator.choice(DIGITS[1:])}{generator.choice(('', '', '万', '亿'))}"
