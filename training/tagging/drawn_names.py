"""Drawing names of people, places and organisations, and dates, that the open text does not have."""

import random
import re
from pathlib import Path

from training.embedded.inventions import Names, Urn, digit_by_digit, spelled_out
from training.embedded.word_lists import counted_words, read_word_lists
from training.tagging.conventions import DATE, LOC, ORG, PERSON
from training.tagging.dictionary import Dictionary

# Characters that parents choose today. The names in jieba's list are mostly of older generations.
_OF_TODAY = (
    "子梓涵轩宇浩欣怡雨诗思佳嘉俊杰婷雅琪萱妍悦瑶彤晨睿泽博皓铭豪凯鑫昊然逸辰沐若语梦晓慧敏静婉颖倩琳雯珊"
    "莹璐菲蕾薇茜芸岚霖航翔鹏磊毅峰伟宏志家冠柏承彦宜淑惠玲芳娟丽燕洁丹娜一心可亦书景奕依馨瑜琦朗健勇强"
)
_OF_FIRMS = "华泰恒盛鑫宏达瑞安康丰联信创智云星海天宇博远腾飞新兴隆顺嘉美润金鼎融科捷诚德通源和祥锦翼蓝青晨光"
_TRADES = (
    "科技 电子 网络 信息技术 贸易 实业 置业 建筑工程 食品 医药 生物 文化传媒 物流 服装 机械 能源 教育 投资 "
    "汽车 化工 餐饮管理 家居 建材 农业 旅游 软件 生物科技"
)
_FIRMS = ("有限公司", "有限公司", "股份有限公司", "有限责任公司", "公司", "集团")
_BODIES = (
    "大学 师范大学 理工大学 医科大学 职业技术学院 第一中学 实验小学 人民医院 中心医院 中医院 银行 日报社 "
    "电视台 公安局 教育局 财政局 税务局 市场监管局 交警大队 中级人民法院 人民检察院 作家协会 红十字会 "
    "歌舞团 出版社 钢铁厂 队 女排 足协 市委 代表团 女队 男队 女篮 足球队 财政部 外交部 农业部 议会 残联"
)
_TITLES = "先生 女士 小姐 老师 教授 医生 总 老 经理 主任 局长 主席 书记 师傅 阿姨 大爷 老板 律师 警官 某"
_AFTER_TWO_PLACES = "两国 两国 双方 关系 合作 贸易 之间 边境 会谈"
_SHORT_COUNTRIES = "中中中美美日韩英法德俄印巴朝越泰意澳加欧"
_SMALL_PLACES = "路 路 街 大道 巷 村 村 小区 山 河 湖 岛 大桥 公园 广场 大厦 站 机场 寺"
_DAYS = "今天 明天 昨天 前天 后天 今日 昨日 大后天 当天 次日"
_TIMES_OF_DAY = "凌晨 早上 早晨 上午 中午 下午 傍晚 晚上"
_STRETCHES = (
    "今年 去年 明年 前年 上个月 下个月 这个月 本月 上周 下周 本周 这周 周末 下周末 下星期 上个星期 "
    "今晚 昨晚 明早 明晚 春节 元旦 除夕 中秋节 国庆节 端午节 圣诞节 清明节 年底 月底 去年冬天 明年春天 "
    "今年上半年 第三季度"
)
_BESIDE_DIGITS = re.compile(r"(?<=[0-9])(?=[一-鿿])|(?<=[一-鿿])(?=[0-9])")  # where many writers put a blank


class DrawnNames:
    def __init__(self, data: Path, dictionary: Dictionary, seed: int = 0) -> None:
        self._random, self._dictionary = random.Random(seed), dictionary
        self._people = Names(data, read_word_lists(data)).refined()
        parts = counted_words(data / "words/zhwiki_foreign_name_parts.txt.gz")
        self._foreign = Urn({w: n**0.7 for w, n in parts if 1 < len(w) < 7 and not self._is_ordinary(w)})
        self._divisions = [
            w for w, _ in counted_words(data / "words/admin_divisions.txt.gz") if 2 < len(w) < 6
        ]
        named = [(w, known) for w, known in dictionary.items() if not known.is_ordinary and 1 < len(w) < 12]
        self._places = Urn(
            {
                word: (1 + known.jieba_count) ** 0.4
                for word, known in named
                if known.named == "place" or (known.named == "proper" and known.jieba_tag == "ns")
            }
        )
        self._bodies = [
            word for word, known in named if known.named == "organisation" and known.jieba_tag != "nr"
        ]
        self._famous = [
            word for word, known in named if known.named == "person" and known.jieba_tag[:2] == "nr"
        ]

    def _is_ordinary(self, word: str) -> bool:
        return word in self._dictionary and self._dictionary[word].is_ordinary

    def _one_of(self, choices: str) -> str:
        return self._random.choice(choices.split())

    def _unlisted_pair(self, characters: str) -> str:
        while self._is_ordinary(pair := "".join(self._random.sample(characters, 2))):
            pass
        return pair

    def draw(self, label: str) -> str:
        return {PERSON: self.person, LOC: self.place, ORG: self.organisation, DATE: self.date}[label]()

    def mention(self, label: str) -> list[tuple[str, str]]:
        """Pieces of text with their labels. Now and then the name is one character of a longer word."""
        chance, draw = self._random.random(), self._random
        if label == PERSON and chance < 0.07:
            surname, title = self._people.draw(draw)[0], self._one_of(_TITLES)
            return [(surname + title, PERSON)] if title == "某" else [(surname, PERSON), (title, "")]
        if (
            label == LOC
            and chance < 0.03
            and len(pair := dict.fromkeys(draw.choices(_SHORT_COUNTRIES, k=2))) == 2
        ):
            return [*((country, LOC) for country in pair), (self._one_of(_AFTER_TWO_PLACES), "")]
        if label == LOC and chance > 0.99:
            return [(draw.choice("访驻赴旅对"), ""), (draw.choice("华华华美日英法德俄韩京港"), LOC)]
        return [(self.draw(label), label)]

    def person(self) -> str:
        chance, (surname, given) = self._random.random(), self._people.draw(self._random)
        if chance < 0.4:
            return surname + given
        if chance < 0.62:
            return surname + self._unlisted_pair(_OF_TODAY)[: self._random.choice((1, 2, 2, 2))]
        if chance < 0.69:
            return self._unlisted_pair(_OF_TODAY)
        if chance < 0.72:
            return self._one_of("小 小 老 阿") + self._random.choice((surname[0], given[-1]))
        if chance < 0.75:
            return surname + self._one_of("某 某 某某")
        if chance < 0.8:
            return self._random.choice(self._famous)
        return "·".join(self._foreign.draw(self._random) for _ in range(self._random.choice((1, 1, 2))))

    def place(self) -> str:
        chance = self._random.random()
        if chance < 0.55:
            return self._places.draw(self._random)
        division = self._random.choice(self._divisions)
        return division if chance < 0.75 else division[:2] + self._one_of(_SMALL_PLACES)

    def organisation(self) -> str:
        chance, place = self._random.random(), self._places.draw(self._random)
        if chance < 0.25:
            return self._random.choice(self._bodies)
        if chance < 0.6:
            return place + self._one_of(_BODIES)
        name = self._unlisted_pair(_OF_FIRMS + _OF_TODAY[:20]) + self._random.choice(
            ("", "", "", *_OF_FIRMS[::20])
        )
        trade = self._one_of(_TRADES) if chance < 0.9 else ""
        return (place if self._random.random() < 0.4 else "") + name + trade + self._random.choice(_FIRMS)

    def date(self) -> str:
        draw, in_digits = self._random.randint, self._random.random() < 0.65
        year, month, day, hour, minute = draw(1900, 2060), draw(1, 12), draw(1, 31), draw(1, 12), draw(1, 59)
        y = str(year) if in_digits else digit_by_digit(year, self._one_of("〇 零"))
        m, d, h, n = (str(k) if in_digits else spelled_out(k) for k in (month, day, hour, minute))
        h = "两" if h == "二" else h
        clock = self._one_of(f"{h}点 {h}点 {h}点半 {h}点{n}分 {h}时{n}分 {h}点钟 {draw(0, 23)}:{minute:02}")
        weekday = self._random.choice(("", "", "上", "下", "本", "这")) + self._one_of("周 星期 礼拜")
        weekday += self._random.choice("一二三四五六日")
        dated = self._one_of(
            f"{y}年{m}月{d}日 {y}年{m}月{d}日 {m}月{d}日 {m}月{d}号 {weekday} {weekday} "
            f"{year}-{month:02}-{day:02} {year}/{month}/{day} {self._one_of(_DAYS)}"
        )
        part, stretch = self._one_of(_TIMES_OF_DAY), self._one_of(_STRETCHES)
        date = self._one_of(
            f"{dated} {dated} {dated} {dated}{part} {dated}{part}{clock} {part}{clock} {clock} "
            f"{y}年 {y}年{m}月 {m}月份 {stretch} {stretch}"
        )
        return _BESIDE_DIGITS.sub(" ", date) if self._random.random() < 0.1 else date
