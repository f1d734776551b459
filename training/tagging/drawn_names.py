"""Drawing names of people, places and organisations, and dates, that the open text does not have."""

from pathlib import Path

from training.embedded.inventions import Names, Urn
from training.embedded.word_lists import counted_words, read_word_lists
from training.own.lists import own_names
from training.tagging import drawn_dates
from training.tagging.conventions import DATE, LOC, ORG, PERSON
from training.tagging.dictionary import Dictionary
from training.tagging.drawing import Chance
from training.tagging.drawn_bodies import DrawnBodies

# Characters that parents choose today. The names in jieba's list are mostly of older generations.
_OF_TODAY = (
    "子梓涵轩宇浩欣怡雨诗思佳嘉俊杰婷雅琪萱妍悦瑶彤晨睿泽博皓铭豪凯鑫昊然逸辰沐若语梦晓慧敏静婉颖倩琳雯珊"
    "莹璐菲蕾薇茜芸岚霖航翔鹏磊毅峰伟宏志家冠柏承彦宜淑惠玲芳娟丽燕洁丹娜一心可亦书景奕依馨瑜琦朗健勇强"
)
_COMMONEST_SURNAMES = "王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾田董方白江夏金石常叶"
_TITLES = (
    "先生 先生 女士 女士 小姐 老师 教授 医生 总 老 经理 主任 局长 主席 书记 师傅 阿姨 大爷 老板 律师 警官 某 "
    "哥 姐 导 师兄 师弟 师姐 师妹 师叔 掌柜 兄弟 公子 姑娘 长老 掌门 前辈 夫人 将军 大人 大哥 同学"
)
_AFTER_TWO_PLACES = "两国 两国 双方 关系 合作 贸易 之间 边境 会谈"
_SHORT_REGIONS = "京沪 京津 京津冀 江浙 江浙沪 港澳 港澳台 港台 粤港 深港 沪深 川渝 云贵 陕甘 京广 闽台 湘鄂"
_AFTER_REGIONS = "两地 地区 等地 一带 高铁 的 合作 市场"
_SHORT_COUNTRIES = "中中中美美日韩英法德俄印巴朝越泰意澳加欧"


class DrawnNames:
    def __init__(self, data: Path, dictionary: Dictionary, seed: int = 0) -> None:
        self._chance, self._dictionary = Chance(seed), dictionary
        self._people = Names(data, read_word_lists(data)).refined()
        parts = counted_words(data / "words/zhwiki_foreign_name_parts.txt.gz")
        self._foreign = Urn({w: n**0.7 for w, n in parts if 1 < len(w) < 7 and not self._is_taken(w)})
        self._divisions = [
            w for w, _ in counted_words(data / "words/admin_divisions.txt.gz") if 2 < len(w) < 6
        ]
        named = [(w, known) for w, known in dictionary.items() if not known.is_ordinary and 1 < len(w) < 12]
        self._places = Urn(
            {
                word: (1 + known.jieba_count) ** 0.4
                for word, known in named
                if known.named == "place" or (known.named == "proper" and known.jieba_tag == "ns")
                if not word.isascii() and (not known.own or known.own.kind == "LOC")
            }
        )
        self._famous = [
            word
            for word, known in named
            if (known.named == "person" and known.jieba_tag[:2] == "nr") or known.listed_as == "person"
        ]
        # Such as 高峰 and 方向, which only a form or an introduction shows to be names.
        self._like_words = [
            word
            for word, known in dictionary.items()
            if len(word) == 2 and word[0] in _COMMONEST_SURNAMES and known.is_ordinary
            if known.jieba_tag in ("n", "nr", "a", "t", "ns", "z", "nz") and known.everyday_count
        ]
        self._latin_places = [n.text for n in own_names().values() if n.kind == "LOC" and n.text.isascii()]
        self.bodies = DrawnBodies(self._chance, dictionary, self._places, self._divisions, self._given_name)

    def _is_taken(self, word: str) -> bool:
        """By an ordinary word, or by a listed name that is no person's."""
        known = self._dictionary.get(word)
        return known is not None and (known.is_ordinary or bool(known.own and known.own.kind != "PER"))

    def _given_name(self) -> str:
        while self._is_taken(pair := "".join(self._chance.sample(_OF_TODAY, 2))):
            pass
        return pair

    def draw(self, label: str) -> str:
        if label == DATE:
            return drawn_dates.date(self._chance)
        return {PERSON: self.person, LOC: self.place, ORG: self.bodies.any}[label]()

    def mention(self, label: str) -> list[tuple[str, str]]:
        """Pieces of text with their labels. Now and then the name is one character of a longer word."""
        chance, draw = self._chance.random(), self._chance
        if label == PERSON and chance < 0.09:
            surname, title = self.surname(), draw.one_of(_TITLES)
            return [(surname + title, PERSON)] if title == "某" else [(surname, PERSON), (title, "")]
        if label == PERSON and chance > 0.97:  # a firm acts as a person does, so its class must outweigh that
            return [(draw.listed("FIRM"), ORG)]
        if (
            label == LOC
            and chance < 0.03
            and len(pair := dict.fromkeys(draw.choices(_SHORT_COUNTRIES, k=2))) == 2
        ):
            return [*((country, LOC) for country in pair), (draw.one_of(_AFTER_TWO_PLACES), "")]
        if label == LOC and chance < 0.036:
            return [
                *((place, LOC) for place in draw.one_of(_SHORT_REGIONS)),
                (draw.one_of(_AFTER_REGIONS), ""),
            ]
        if label == LOC and chance > 0.99:
            return [(draw.choice("访驻赴旅对"), ""), (draw.choice("华华华美日英法德俄韩京港"), LOC)]
        return [(self.draw(label), label)]

    def surname(self) -> str:
        return self._people.draw(self._chance)[0]

    def full_name(self) -> str:
        """A Han Chinese one."""
        surname, given = self._people.draw(self._chance)
        if self._chance.happens(0.6):
            return surname + given
        return surname + self._given_name()[: self._chance.choice((1, 2, 2))]

    def name_like_a_word(self) -> str:
        return self._chance.choice(self._like_words or [self.full_name()])

    def latin_person(self) -> str:
        given = self._chance.part("latin_given_names")
        return f"{given} {self._chance.part('latin_surnames')}" if self._chance.happens(0.3) else given

    def latin_place(self) -> str:
        return self._chance.choice(self._latin_places)

    def _of_another_people(self) -> str:
        chance = self._chance
        people = chance.one_of("tibetan tibetan mongol uyghur japanese japanese")
        if people == "japanese":
            return chance.part("japanese_surnames") + chance.part("japanese_given_names")
        between = "·" if people == "uyghur" and chance.happens(0.6) else ""
        return between.join(chance.part(f"{people}_parts") for _ in range(chance.choice((1, 2, 2, 2))))

    def familiar_name(self) -> str:
        chance, (surname, given) = self._chance, self._people.draw(self._chance)
        short = chance.one_of("小 小 老 阿") + chance.choice((surname[0], given[-1]))
        doubled = chance.choice(_OF_TODAY.replace("一", "")) * 2
        plain = given if len(given) == 2 and not self._is_taken(given) else self._given_name()
        names = (*[self._given_name()] * 4, short, short, short, doubled, plain, plain)
        return chance.part("rustic_names") if chance.happens(0.06) else chance.choice(names)

    def person(self) -> str:
        draw = self._chance
        chance = draw.random()
        if chance < 0.58:
            return self.full_name()
        if chance < 0.69:
            return self.familiar_name()
        if chance < 0.71:
            return self.surname() + draw.one_of("某 某 某某")
        if chance < 0.76:
            return draw.choice(self._famous)
        if chance < 0.79:
            return draw.listed("PER")
        if chance < 0.815:
            return self._of_another_people()
        if chance < 0.825:
            return self.latin_person()
        return "·".join(self._foreign.draw(draw) for _ in range(draw.choice((1, 1, 2))))

    def place(self) -> str:
        draw = self._chance
        chance = draw.random()
        if chance < 0.5:
            return self._places.draw(draw)
        if chance < 0.56:
            return draw.listed("LOC")
        return draw.choice(self._divisions) if chance < 0.76 else self.small_place()

    def small_place(self) -> str:
        chance = self._chance
        own = chance.part("road_names") if chance.happens(0.25) else chance.choice(self._divisions)[:2]
        return own + chance.part("small_places")

    def division(self, ending: str) -> str:
        """Another that ends as 省, 市, 县 or 区 does, if there is one."""
        draws = (self._chance.choice(self._divisions) for _ in range(200))
        return next((name for name in draws if name.endswith(ending)), self._places.draw(self._chance))
