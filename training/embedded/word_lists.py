"""The open word lists, merged into one lexicon in Simplified characters."""

import collections
import dataclasses
import importlib.util
import re
from collections.abc import Iterator
from pathlib import Path

from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_lines
from training.embedded.script import ALL_HAN, simplified

# Each of these files in words/ has a word, and perhaps a count, on each line: its family and its class.
PLAIN_LISTS = {
    "thuocl_chengyu": ("terms", "idiom"),
    "admin_divisions": ("places", "place"),
    "zhwiki_foreign_name_parts": ("foreign", "foreign"),
    **dict.fromkeys(
        (f"thuocl_{field}" for field in ("animal", "caijing", "car", "food", "it", "law", "medical")),
        ("terms", "term"),
    ),
    "android_pinyin": ("android", ""),
    "mcbopomofo": ("bopomofo", ""),
    "zhwiktionary_titles": ("wiktionary", ""),
}
FAMILIES = ("jieba", "cedict", "terms", "places", "foreign", "android", "bopomofo", "wiktionary")
LONGEST_WORD = 12
_JIEBA_CLASSES = {
    **{"nr": "person", "nrfg": "person", "nrt": "foreign", "ns": "place", "nt": "organisation"},
    **{"nz": "proper", "i": "idiom", "l": "phrase", "n": "noun", "v": "verb", "vn": "verb"},
    **{"a": "adjective", "ad": "adjective", "an": "adjective", "z": "adjective", "b": "adjective"},
    **{"m": "number", "mq": "number", "t": "time", "d": "function", "c": "function", "p": "function"},
    **{"r": "pronoun", "f": "location", "s": "location"},
}
_CEDICT_LINE = re.compile(r"(\S+) (\S+) \[(.*?)\] (/.*)")


@dataclasses.dataclass
class Listed:
    """What the lists say of one word. `counts` has an entry for each family of lists that has it."""

    counts: dict[str, int] = dataclasses.field(default_factory=dict)
    word_class: str = ""
    is_idiom: bool = False  # CC-CEDICT or THUOCL calls it one
    is_proper: bool = False  # CC-CEDICT spells it with a capital, and in no other way


WordLists = dict[str, Listed]


def jieba_file() -> Path:
    spec = importlib.util.find_spec("jieba")
    if not spec or not spec.origin:
        raise InputError('One of the word lists comes with jieba: pip install ".[teacher]"')
    return Path(spec.origin).with_name("dict.txt")


def counted_words(file: Path) -> Iterator[tuple[str, int]]:
    for fields in filter(None, map(str.split, read_lines(file))):
        yield simplified(fields[0]), int(fields[1]) if fields[1:] and fields[1].isdigit() else 0


def _add_cedict(lists: WordLists, file: Path) -> None:
    for match in filter(None, map(_CEDICT_LINE.match, read_lines(file))):
        *spellings, pinyin, glosses = match.groups()
        for word in dict.fromkeys(map(simplified, spellings)):
            listed = lists[word]
            listed.is_proper = pinyin[:1].isupper() and (listed.is_proper or "cedict" not in listed.counts)
            listed.is_idiom |= "(idiom" in glosses and len(word) == 4
            listed.counts["cedict"] = 0


def read_word_lists(data: Path) -> WordLists:
    """Words of Han characters alone: a model knows letters and digits only by their kind."""
    lists: WordLists = collections.defaultdict(Listed)
    for word, count, tag in map(str.split, read_lines(jieba_file())):
        listed = lists[simplified(word)]
        if int(count) > listed.counts.get("jieba", -1):
            listed.counts["jieba"], listed.word_class = int(count), _JIEBA_CLASSES.get(tag, "")
    _add_cedict(lists, data / "words/cc-cedict.txt.gz")
    for name, (family, word_class) in PLAIN_LISTS.items():
        for word, frequency in counted_words(data / f"words/{name}.txt.gz"):
            listed = lists[word]
            listed.counts[family] = max(frequency, listed.counts.get(family, 0))
            listed.word_class = listed.word_class or word_class
            listed.is_idiom |= word_class == "idiom" and len(word) == 4
    return {w: listed for w, listed in lists.items() if len(w) <= LONGEST_WORD and ALL_HAN.fullmatch(w)}
