"""Drawing dates and times as people write them."""

import re

from training.embedded.inventions import digit_by_digit, spelled_out
from training.tagging.drawing import Chance

_DAYS = "今天 明天 昨天 前天 后天 今日 昨日 大后天 当天 次日"
_TIMES_OF_DAY = "凌晨 早上 早晨 上午 中午 下午 傍晚 晚上"
_STRETCHES = (
    "今年 去年 明年 前年 上个月 下个月 这个月 本月 上周 下周 本周 这周 周末 下周末 下星期 上个星期 "
    "今晚 昨晚 明早 明晚 春节 元旦 除夕 中秋节 国庆节 端午节 圣诞节 清明节 年底 月底 去年冬天 明年春天 "
    "今年上半年 第三季度 今年底 明年初 去年底 本月底"
)
_FEASTS = (
    "五一 五一 十一 十一 六一 国庆 中秋 端午 清明 元旦 春节 七夕 元宵 重阳 圣诞 除夕 除夕夜 平安夜 跨年夜 "
    "冬至 腊八 小年 双十一 双十二 双11 618 情人节 母亲节 父亲节 教师节 劳动节 儿童节 万圣节 感恩节 妇女节 "
    "年三十 大年三十 正月十五 八月十五 五一节 腊八节 七夕节 元宵节 重阳节"
)
_BESIDE_DIGITS = re.compile(r"(?<=[0-9])(?=[一-鿿])|(?<=[一-鿿])(?=[0-9])")  # where many writers put a blank


def feast(chance: Chance) -> str:
    if chance.happens(0.8):
        return chance.one_of(_FEASTS)
    first_days = "初" + spelled_out(chance.randint(1, 10))
    last_days = spelled_out(chance.randint(20, 30))
    return chance.one_of(f"大年{first_days} 正月{first_days} 年{first_days} 腊月{last_days} 腊月{first_days}")


def short_day(chance: Chance) -> str:
    """Such as 5.20, which only its context tells from a number."""
    return f"{chance.randint(1, 12)}{chance.choice('..../')}{chance.randint(1, 31)}"


def _in_digits(chance: Chance) -> str:
    """As a form or a log has it."""
    year, mark, width = chance.randint(1950, 2040), chance.choice("--..//"), chance.choice((1, 2, 2))
    month, day = (f"{chance.randint(1, most):0{width}}" for most in (12, 31))
    if chance.happens(0.1):
        return f"{year}{mark}{month:0>2}"
    clock = f"{chance.randint(0, 23):02}:{chance.randint(0, 59):02}"
    time = chance.choice(("", "", "", f" {clock}", f" {clock}:{chance.randint(0, 59):02}"))
    return f"{year}{mark}{month}{mark}{day}{time}"


def date(chance: Chance) -> str:
    if chance.happens(0.15):
        return _in_digits(chance)
    draw, in_digits = chance.randint, chance.happens(0.65)
    year, month, day, hour, minute = draw(1900, 2060), draw(1, 12), draw(1, 31), draw(1, 12), draw(1, 59)
    y = str(year) if in_digits else digit_by_digit(year, chance.one_of("〇 零"))
    m, d, h, n = (str(k) if in_digits else spelled_out(k) for k in (month, day, hour, minute))
    h = "两" if h == "二" else h
    clock = chance.one_of(f"{h}点 {h}点 {h}点半 {h}点{n}分 {h}时{n}分 {h}点钟 {draw(0, 23)}:{minute:02}")
    weekday = chance.choice(("", "", "上", "下", "本", "这")) + chance.one_of("周 星期 礼拜")
    weekday += chance.choice("一二三四五六日")
    dated = chance.one_of(
        f"{y}年{m}月{d}日 {y}年{m}月{d}日 {m}月{d}日 {m}月{d}号 {weekday} {weekday} {chance.one_of(_DAYS)}"
    )
    part, stretch = chance.one_of(_TIMES_OF_DAY), chance.one_of(_STRETCHES)
    drawn = chance.one_of(
        f"{dated} {dated} {dated} {dated}{part} {dated}{part}{clock} {part}{clock} {clock} "
        f"{y}年 {y}年{m}月 {m}月份 {stretch} {stretch} {chance.one_of(f'{y}年底 {m}月底 {m}月初')}"
    )
    return _BESIDE_DIGITS.sub(" ", drawn) if chance.happens(0.1) else drawn
