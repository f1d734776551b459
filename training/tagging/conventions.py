"""One idea of where a name starts and ends, since each teacher and each corpus has its own.

A title is no part of a person's name. Each step of an address is a place, and so is each country of 中美.
A place and the body after it are one organisation (法国内政部), but its government and its people are not.
"""

import re
from collections.abc import Iterable, Iterator

from training.embedded.script import simplified
from training.tagging.dictionary import Dictionary, Known
from training.tagging.sentences import Sentence, Span

PERSON, LOC, ORG, DATE = "PERSON", "LOC", "ORG", "DATE"
SHORT_PLACES = (
    "中美日韩英法德俄苏印巴朝越泰意澳加欧亚非以伊葡西港台京津沪粤冀鲁豫晋陕甘川渝滇黔闽浙皖赣湘鄂桂琼"
)
_TITLE_AFTER = re.compile(
    "(?:先生|女士|小姐|夫人|太太|老师|教授|博士|医生|同志|同学|师傅|经理|老板|主任|主席|总理|总统|将军|委员|"
    "[部局处科校院市县省队厂团]长|书记|公主|阿姨|叔叔|大[爷妈娘叔哥姐嫂]|兄弟|夫妇|"
    "师[兄弟姐妹叔伯]|掌[柜门]|公子|姑娘|长老|前辈|大人|曰|(?<=^.)[老总家])$"
)
_TITLE_BEFORE = re.compile("^(?:记者|通讯员|总统|总理|主席|被告人?)")
_AFTER_PLACE = re.compile("(?:地区|市区|人民|人|境?内|籍|方面?|政府|军队|当局|警方|公司|企业|佛教|文化)$")
_BEFORE_PLACE = re.compile("^[驻访赴在古新全]")
_STEP_ENDING = re.compile(".+?.(?:省|自治区|自治州|市|县|区|镇|乡)(?![区镇乡市县城场])")
_NO_NAME = re.compile("(?:[朝代教语族]|王朝|年间|主义)$|^[两各全本该我这][国省市县区地]{1,2}$")
_BODY = re.compile(
    "(?:[男女]?(?:足球|篮球|排球)?队|[男女][足篮排]|代表[团队]|议会|国会|[海陆空]军|大使馆|央行|国务院|"
    "(?:外交|国防|内政|财政|农业|商务|司法|卫生|教育|能源)部(?!长))"
)
_VISIT = re.compile("[访驻赴抵旅援侵来在对返离进留](?=[华京沪港])|[访驻赴旅援抗留](?=[美日英法德俄韩朝台欧])")
_UNLISTED = Known()
_SIDE = re.compile("[中美日韩英法德俄印朝越]方")


class Conventions:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary

    def known(self, word: str) -> Known:
        return self._dictionary.get(simplified(word), _UNLISTED)

    def is_listed(self, folded: str) -> bool:
        return folded in self._dictionary

    def is_place(self, word: str) -> bool:
        known = self.known(word)
        if len(word) < 2 or known.named in ("person", "organisation", "culture"):
            return False
        is_listed = known.named == "place" or known.listed_as == "place"
        return (is_listed and not known.is_ordinary) or (bool(known.named) and known.jieba_tag == "ns")

    def is_only_ordinary(self, word: str) -> bool:
        known = self.known(word)
        return known.is_ordinary and known.named in ("", "surname", "culture")

    def is_short_places(self, word: str) -> bool:
        """Such as 中美 and 京津冀, but not 中非, 西欧 or 巴西."""
        if word[:1] not in SHORT_PLACES:
            return False
        is_one_place = (
            self.known(word).named == "place" or word[0] == "西" or word in ("中非", "中欧", "中亚")
        )
        is_run = 1 < len(set(word)) == len(word) <= 4 and set(word) <= set(SHORT_PLACES)
        return is_run and not is_one_place and not word.endswith("西") and not self.is_only_ordinary(word)

    def applied(self, sentence: Sentence, spans: Iterable[Span]) -> set[Span]:
        found = set()
        for start, end, label in spans:
            name = sentence.plain[start:end]
            found |= {(start + a, start + b, own) for a, b, own in self._parts(name, label)}
        return {self._with_body(sentence, span, found) for span in found}

    def _parts(self, name: str, label: str) -> list[Span]:
        known = self.known(name)
        if (_NO_NAME.search(name) and label != PERSON) or (known.named == "culture" and label == LOC):
            return []
        if label == PERSON:
            start = len(name) - len(_TITLE_BEFORE.sub("", name))
            bare = _TITLE_AFTER.sub("", name[start:])
            return [(start, start + len(bare), PERSON)] if bare else []
        if label == LOC and self.is_short_places(name):
            return [(k, k + 1, LOC) for k in range(len(name))]
        if not self.is_place(name) and known.named != "organisation":
            if self.is_place(stem := _AFTER_PLACE.sub("", name)):
                return [(0, len(stem), LOC)]
            if label == LOC and _BEFORE_PLACE.match(name) and self.is_place(name[1:]):
                return [(1, len(name), LOC)]
            if label == LOC:
                return list(self._steps(name))
        return [(0, len(name), label)]

    def _steps(self, name: str) -> Iterator[Span]:
        """北京市朝阳区 is two places, and so is 日本东京."""
        start = 0
        while (rest := name[start:]) and not self.is_place(rest):
            step = _STEP_ENDING.match(rest)
            lengths = [n for n in range(len(rest) - 2, 1, -1) if self._are_two_places(rest[:n], rest[n:])]
            length = step.end() if step and step.end() < len(rest) - 2 else next(iter(lengths), 0)
            if lengths and lengths[-1] < length - 2:
                length = lengths[-1]
            if not length:
                break
            yield start, start + length, LOC
            start += length
        yield start, len(name), LOC

    def _are_two_places(self, first: str, rest: str) -> bool:
        return self.is_place(first) and any(self.is_place(rest[:n]) for n in range(2, len(rest) + 1))

    def _with_body(self, sentence: Sentence, span: Span, others: set[Span]) -> Span:
        start, end, label = span
        body = _BODY.match(sentence.plain, end) if label == LOC and end - start > 1 else None
        if body is None or all(body.end() != word_end for _, word_end in sentence.spans):
            return span
        return span if any(end <= other[0] < body.end() for other in others) else (start, body.end(), ORG)

    def short_places(self, sentence: Sentence) -> Iterator[Span]:
        """The places of one character that both teachers pass over, as in 访华, 日方 and 中韩."""
        for start, end, _ in sentence.lac:
            word = sentence.plain[start:end]
            if len(word) == 2 and _VISIT.match(word):
                yield start + 1, end, LOC
            elif _SIDE.fullmatch(word):
                yield start, start + 1, LOC
            elif self.is_short_places(word) and self.known(word).jieba_tag in ("ns", "j"):
                yield from ((k, k + 1, LOC) for k in range(start, end))
