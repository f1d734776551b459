"""The open word lists and our own, merged into one lexicon in Simplified characters."""

import collections
import dataclasses
import importlib.util
import re
from collections.abc import Iterator
from pathlib import Path

from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_lines
from training.embedded.script import ALL_HAN, simplified
from training.own.lists import LABELS, own_names, own_words, single_word_in

# Each of these files in words/ has a word, and perhaps a count, on each line: its family and its class.
PLAIN_LISTS = {
    "thuocl_chengyu": ("terms", "idiom"),
    "admin_divisions": ("places", "place"),
    "zhwiki_foreign_name_parts": ("foreign", "foreign"),
    **dict.fromkeys(
        (f"thuocl_{field}" for field in ("animal", "caijing", "car", "food", "it", "law", "medical")),
        ("terms", "term"),
    ),
    "names_thuocl_people": ("terms", "person"),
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
_OWN_CLASSES = {"NN": "noun", "VV": "verb", "VA": "adjective", "JJ": "adjective", "AD": "verb"}
_OWN_CLASSES |= {"PERSON": "person", "LOC": "place", "ORG": "organisation", "": "proper"}
# THUOCL lists a drug with its salt and its form (盐酸胺碘酮片). A generic name has a set ending.
_DRUG = re.compile(
    "(?:注射用|复方|[盐硫磷醋乳]酸|枸橼酸|马来酸|酒石酸|琥珀酸|富马酸|[甲苯]磺酸|氢溴酸)*"
    "(.{2,6}?(?:[唑胍嗪啶酮胺酯苷汀坦韦芬泮肟脲酚醚胂烷铵]|西林|[霉菌环孢]素|沙星|普利|洛尔|[地氮]平|单抗|替尼|卡因"
    "|[米曲尼]松|[替夫拉]定|司特|司琼|列奈|格雷|波糖|匹林|呋辛|克洛|培南|洛芬|[特孕雌]醇|罗|溴索|比星|铂))"
    "[钠钾钙]?(?:缓释|控释|肠溶|分散|咀嚼|软)?(?:片|胶囊|注射液|颗粒|口服液|滴眼液|乳膏|软膏|栓)?"
)
WORD, NAME, TERM = "word", "name", "term"


@dataclasses.dataclass
class Listed:
    """What the lists say of one word. `counts` has an entry for each family of lists that has it."""

    counts: dict[str, int] = dataclasses.field(default_factory=dict)
    word_class: str = ""
    is_idiom: bool = False  # CC-CEDICT or THUOCL calls it one
    is_proper: bool = False  # CC-CEDICT spells it with a capital, and in no other way
    own: str = ""  # WORD or NAME if we list it as one word, and TERM if it is one in `coarse` alone
    is_certain: bool = False  # its characters seldom meet by accident, so they may always be joined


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


def drug_names(data: Path) -> set[str]:
    terms = (word for word, _ in counted_words(data / "words/thuocl_medical.txt.gz"))
    return {match[1] for term in terms if (match := _DRUG.fullmatch(term))}


def _add_own(lists: WordLists, data: Path) -> None:
    def add(word: str, own: str, word_class: str, is_certain: bool) -> None:
        listed = lists[word]
        if not listed.own:
            listed.own, listed.is_certain = own, is_certain
            listed.word_class = word_class if is_certain else listed.word_class or word_class
            listed.counts.setdefault("terms", 0)

    for word, entry in own_words("recent").items():
        add(word, WORD, _OWN_CLASSES[entry.tags[0].treebank], entry.is_certain)
    for name in own_names().values():
        word = simplified(single_word_in(name))
        if word and (len(word) == len(name.text) or word not in lists):
            add(word, NAME, _OWN_CLASSES[LABELS[name.kind]], name.is_certain and len(word) == len(name.text))
    for word, entry in own_words("terms").items():
        add(word, TERM, _OWN_CLASSES[entry.tags[0].treebank], entry.is_certain)
    for word in sorted(drug_names(data)):
        add(word, WORD, "noun", True)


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
    _add_own(lists, data)
    return {w: listed for w, listed in lists.items() if len(w) <= LONGEST_WORD and ALL_HAN.fullmatch(w)}
