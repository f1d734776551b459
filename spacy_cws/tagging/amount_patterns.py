"""The numbers and units of amounts. They match folded text: Simplified, half width and lower case."""

import re


def _one_of(words: str) -> str:
    return f"(?:{'|'.join(map(re.escape, sorted(words.split(), key=len, reverse=True)))})"


# Numbers
_SMALL = "一二两三四五六七八九"
_CAPITALS = "壹贰叁肆伍陆柒捌玖"  # as on cheques and in contracts
_NUMERALS = f"零〇○{_SMALL}十廿卅百千万亿几{_CAPITALS}拾佰仟"
_ARABIC = r"(?:[0-9]{1,3}(?:,[0-9]{3})++(?![0-9])|[0-9]++)(?:[.·‧•][0-9]++)?"
_CHINESE = f"(?:数(?=[十百千万亿]))?[{_NUMERALS}]++(?:[点·.][零〇○{_SMALL}]++)?"
_PLAIN = f"(?:{_ARABIC}|{_CHINESE})"
_SCALE = "[多余来]? ?(?:[十百千万亿]|兆(?=[多余]?(?:.?元|.?币)))"
_WHOLE = f"{_PLAIN}(?:{_SCALE}|(?<=[百千万亿兆]){_PLAIN})*+[多余来]?"  # such as 30多万 or 3亿5000万
_NUMBER = f"[0-9]{{1,2}}/[0-9]{{1,2}}(?![0-9])|{_WHOLE}(?P<fraction>分之{_PLAIN}[多余]?+(?!决赛))?|半"
# The last digit of 三块五 or 一米八, but not the 一 of 十块一斤 or the 三 of 五米三次
_TAIL = (
    rf"(?:[二三四五六七八九][{_SMALL}]?+|一(?!\w)|[0-9]{{1,2}}+)"
    f"(?![0-9.%{_NUMERALS}个只件条张本次份瓶杯碗盒包袋斤克米年月日号天人名位台辆套层种分小])"
)

# Money
_CURRENCY = _one_of(
    "人民币 新台币 台币 港币 美金 美元 美圆 港元 欧元 日元 日圆 日币 韩元 韩圆 韩币 英镑 加元 加币 澳元 "
    "澳币 纽元 纽币 新元 新币 新加坡元 澳门元 澳门币 加拿大元 澳大利亚元 新西兰元 瑞士法郎 法国法郎 法郎 "
    "德国马克 马克 卢布 卢比 里拉 比索 泰铢 克朗 瑞典克朗 丹麦克朗 挪威克朗 林吉特 令吉 第纳尔 里亚尔 "
    "迪拉姆 雷亚尔 兰特 先令 便士 美分 越南盾 印尼盾 荷兰盾 比塞塔 谢克尔 兹罗提 埃镑 美刀 银元 镑 铢"
)
_CURRENCY_CODE = "(?:rmb|cny|usd|hkd|twd|ntd|eur|gbp|jpy)"
_DIGIT = f"零?[{_SMALL}{_CAPITALS}1-9]"
_CENTS = f"{_DIGIT}分(?![钟之])"
_CHANGE = f"(?:{_DIGIT}[毛角](?:{_CENTS}|{_TAIL})?|{_CENTS})"
# 块 also counts pieces, and 毛 is hair, so with a small number they need a context that no noun follows.
_NO_NOUN = r"(?=$|\W|[的了吧啊呢吗嘛就都也还才能买卖给是]|左右|以[上下内]|一[个只件斤份张本瓶杯碗天晚次])"
_NO_PRICE = "(?<![十百千万零].元)(?:结构|材料|锂|论|化|方程|[一二]次|催化|对立|经济|复始)"  # as in 二元结构
_YUAN = (
    rf"(?:元(?!(?<=[一二三]元){_NO_PRICE})|(?<![{_SMALL}半])圆){_CHANGE}?(?:钱|整(?!\w))?",
    f"块(?:{_CHANGE}|{_TAIL})钱?",
    f"块多?(?:钱|(?={_CURRENCY}))",
    "(?:(?<=[十百千万多])|(?<=[十百千0-9][0-9一二三四五六七八九]))块(?![砖石板田地碎芯金银奖])",
    f"(?<![一半几])块{_NO_NOUN}",
    f"[毛角](?:{_CENTS}|{_TAIL})?钱|分钱",
    f"(?<![十百0-9].)毛(?:{_CENTS}|{_TAIL}|(?<!一毛){_NO_NOUN})",
)
_MONEY = f"(?:{'|'.join(_YUAN)}){_CURRENCY}?|{_CURRENCY}|{_CURRENCY_CODE}(?![a-z])|两白?银子?"

# Percentages, with tenths such as 七成
_PERCENT = f"[%‰﹪]|个多?百分点|(?<=百)分[百点]|(?<=[{_SMALL}1-9])(?<![十百0-9].)成(?:半|{_TAIL})?"

# Quantities
_LENGTH = _one_of(
    "公里 米 分米 厘米 毫米 微米 纳米 奈米 公尺 公分 公厘 千米 "
    "英里 英尺 英寸 英吋 英呎 英哩 海里 尺 寸 吋 呎 哩"
)
_OTHER_UNIT = _one_of(
    "华里 里 丈 光年 平米 平方 立方 公顷 公亩 英亩 亩 顷 坪 垧 公吨 吨 公斤 市斤 台斤 斤 公克 克 毫克 微克 "
    "克拉 盎司 英磅 磅 公升 升 毫升 微升 加仑 品脱 摄氏度 华氏度 度 瓦时 兆瓦时 兆瓦 吉瓦 瓦特 瓦 伏安 伏特 "
    "伏 安培 毫安时 毫安 欧姆 赫兹 兆赫 马力 分贝 卡路里 大卡 焦耳 兆帕 毫米汞柱 马赫 字节 兆字节"
)
_LATIN_UNIT = _one_of(
    "km m cm mm μm nm kg g mg μg ml l kw kwh mw gw kv mah hz khz mhz ghz db kcal kb mb gb tb"
)
_UNIT = (
    f"毫米汞柱|(?:平方|立方)?{_LENGTH}|{_OTHER_UNIT}|(?<=[百千])[帕卡焦赫]|[℃℉㎡㎏㎞㎝㎜]|°[cf]?",
    f"(?<=[0-9 ]){_LATIN_UNIT}[²³]?(?![a-z0-9])",
    "(?<=[.点][0-9零一二三四五六七八九])级|级(?=[强大阵]?(?:地震|余震|风|台风|以上[的]?(?:地震|大风)))",
)
_AFTER_UNIT = (
    f"(?<=[斤里米尺吨亩])半(?![径圆])|(?<=[一两二12]米){_TAIL}|(?<=斤)[{_SMALL}]两|(?<=尺)[{_SMALL}0-9]{{1,2}}英?寸",
    "/(?:小时|时|秒|分钟|h|s)(?![a-z])|(?<=[斤吨])级",
)
_QUANTITY = f"(?:{'|'.join(_UNIT)})(?:{'|'.join(_AFTER_UNIT)})?"

# Any number, and its unit if it has one. The unit's group is named after the label.
NUMBER_AND_UNIT = re.compile(
    f"(?=[0-9{_NUMERALS}数半])(?P<number>(?>{_NUMBER}))"
    f"(?: ?(?:(?P<MONEY>{_MONEY})|(?P<PERCENT>{_PERCENT})|(?P<QUANTITY>{_QUANTITY})))?"
)

# These are searched for in the few characters before a number, and must reach it.
CURRENCY_BEFORE = re.compile(
    rf"(?:(?:人民币|新?台币|[港日韩澳加]币|美金) ?[$¥￥]?"
    rf"|(?<![a-z])(?:us|hk|nt|rmb)?[$¥￥€£￡₩]|(?<![a-z]){_CURRENCY_CODE}) ?\Z"
)
SIGN_BEFORE = re.compile(r"(?:(?:[摄华]氏)?(?:零下|零上|负|(?<![0-9a-z%°℃度\-])[-−])|[摄华]氏)\Z")
DEGREES_BEFORE = re.compile(r"(?:[温烧纬倾]|摄氏|零下|[用耗]电|[东西]经)[^,。;]{0,6}\Z")
# What joins the two ends of a range
RANGE_SIGNS = "-~—–〜到至"
RANGE = re.compile(f" ?[{RANGE_SIGNS}]{{1,2}} ?")
