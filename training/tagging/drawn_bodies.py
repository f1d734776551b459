"""Drawing the names of firms, shops, public bodies, schools, papers and teams, as they are really written."""

from collections.abc import Callable, Sequence

from training.embedded.inventions import Urn
from training.tagging.dictionary import Dictionary
from training.tagging.drawing import Chance

_CITIES = (
    "北京 上海 深圳 广州 杭州 南京 苏州 成都 武汉 重庆 天津 西安 长沙 宁波 青岛 厦门 无锡 合肥 郑州 济南 "
    "佛山 沈阳 大连 昆明 福州 南昌 珠海 浙江 江苏 广东 山东 四川 河南 湖北 湖南 福建 安徽 河北 辽宁 云南 陕西"
)
_COUNTRIES = "中国 中国 美国 日本 韩国 英国 法国 德国 俄罗斯 巴西 印度 泰国 越南 意大利 西班牙 澳大利亚"
_OLDER_BODIES = (
    "银行 日报社 作家协会 歌舞团 出版社 钢铁厂 市委 代表团 足协 残联 财政部 外交部 农业部 议会 队 女队 男队"
)
_KINDS = ("FIRM",) * 8 + ("BODY",) * 5 + ("SCHOOL", "SCHOOL", "PRESS", "TEAM", "SHOP")


class DrawnBodies:
    def __init__(
        self,
        chance: Chance,
        dictionary: Dictionary,
        places: Urn,
        divisions: Sequence[str],
        given_name: Callable[[], str],
    ) -> None:
        self._chance, self._dictionary, self._places, self._given_name = (
            chance,
            dictionary,
            places,
            given_name,
        )
        self._cities = [name for name in divisions if name.endswith("市")] or list(divisions)
        self._counties = [name for name in divisions if name.endswith(("县", "区"))] or list(divisions)
        self._in_dictionary = [
            word
            for word, known in dictionary.items()
            if known.named == "organisation" and not known.is_ordinary and not known.own
            if known.jieba_tag != "nr" and 1 < len(word) < 12
        ]

    def draw(self, kind: str, may_be_ordinary: bool = False) -> str:
        """`may_be_ordinary` allows a name such as 苹果, which only a telling context shows to be one."""
        invent, listed_share = {
            "FIRM": (self._firm, 0.62),
            "SHOP": (self._shop, 0.0),
            "BODY": (self._body, 0.45),
            "SCHOOL": (self._school, 0.5),
            "PRESS": (self._paper, 0.7),
            "TEAM": (self._team, 0.7),
        }[kind]
        return self._chance.listed(kind, may_be_ordinary) if self._chance.happens(listed_share) else invent()

    def any(self) -> str:
        chance = self._chance
        if chance.happens(0.15) and self._in_dictionary:
            return chance.choice(self._in_dictionary)
        if chance.happens(0.15):
            return self._places.draw(chance) + chance.one_of(_OLDER_BODIES)
        return self.registered_firm() if chance.happens(0.15) else self.draw(chance.choice(_KINDS))

    def _stem(self) -> str:
        """The part of a firm's name that is its own."""
        length = self._chance.choice((2, 2, 2, 2, 2, 2, 3, 4))
        while True:
            stem = "".join(self._chance.part("firm_characters") for _ in range(length))
            if stem not in self._dictionary:
                return stem

    def _city(self) -> str:
        chance = self._chance
        return chance.one_of(_CITIES) if chance.happens(0.6) else chance.choice(self._cities)

    def _firm(self) -> str:
        chance = self._chance
        if chance.happens(0.15):
            return self.registered_firm()
        if chance.happens(0.06):
            return self._stem()
        known = chance.listed("FIRM")
        is_extended = chance.happens(0.2) and len(known) == 2
        return (known if is_extended else self._stem()) + chance.part("trades")

    def registered_firm(self) -> str:
        """A place, the firm's own name, its trade and its legal form. The place may follow in brackets."""
        chance = self._chance
        stem = chance.listed("FIRM") if chance.happens(0.08) else self._stem()
        trade, form = chance.part(chance.one_of("trades long_trades")), chance.part("legal_forms")
        form = form.removeprefix(trade)
        place = f"（{chance.one_of(f'{_CITIES} 中国 中国 中国 香港')}）"
        name = chance.choice(
            (
                *[self._city() + stem + trade + form] * 5,
                *[stem + trade + form] * 2,
                stem + place + trade + form,
                stem + trade + place + form,
            )
        )
        if form.endswith("公司") and chance.happens(0.04):
            name += self._city() + "分公司"
        return name.replace("（", "(").replace("）", ")") if chance.happens(0.25) else name

    def _shop(self) -> str:
        chance = self._chance
        own = chance.choice((self._stem()[:2], self._given_name(), chance.part("shop_names")))
        return (chance.choice(self._counties) if chance.happens(0.1) else "") + own + chance.part("shops")

    def _body(self) -> str:
        chance = self._chance
        if chance.happens(0.2):
            return chance.one_of(_COUNTRIES) + chance.part("national_bodies")
        city, county = chance.choice(self._cities), chance.choice(self._counties)
        return chance.choice((city, city, county, city + county, self._city())) + chance.part("local_bodies")

    def _school(self) -> str:
        chance = self._chance
        if chance.happens(0.25):
            return chance.one_of(_CITIES) + "大学" + chance.part("faculties")
        return self._city() + chance.part("schools")

    def _paper(self) -> str:
        return self._city().removesuffix("市") + self._chance.part("papers")

    def _team(self) -> str:
        chance = self._chance
        if chance.happens(0.25) and len(known := chance.listed("TEAM", True)) <= 3 and known[-1] != "队":
            return known + "队"
        return chance.one_of(f"{_COUNTRIES} {_CITIES}") + chance.part("teams")
