"""What users see at once: names, idioms and numerals in everyday sentences, and common words by themselves.

The frames and the characters of the given names were written for this benchmark, and no training sees them.
"""

import itertools
import random
from collections.abc import Sequence
from pathlib import Path

import spacy_cws
from benchmarks import peers
from benchmarks.peers import Cut
from training.embedded.inventions import digit_by_digit, spelled_out
from training.embedded.joining import in_both_dictionaries
from training.embedded.word_lists import counted_words, read_word_lists
from training.tables import ROOT, fill, percent, table

NAME_FRAMES = (
    "{}刚才把钥匙落在食堂了。", "昨天{}请大家吃了火锅。", "这份报告是{}写的吗？", "麻烦你把发票交给{}。",
    "我和{}约好周六去爬山。", "老师让{}回答这个问题。", "听说{}下个月要搬家。", "{}的自行车又坏了。",
    "你见过{}没有？", "经理安排{}负责新项目。", "今天轮到{}值班。", "{}在楼下等你很久了。",
    "我们班的{}考了第一名。", "快递员给{}打了两次电话。", "{}说明天会下雨。", "大家都觉得{}很靠谱。",
    "请{}到三号窗口取药。", "后来{}去了南方工作。", "这是{}从老家带来的茶叶。", "别忘了提醒{}带伞。",
)  # fmt: skip
IDIOM_FRAMES = (
    "大家都说这真是{}。",
    "他那副{}的样子我还记得。",
    "用{}来形容再合适不过了。",
    "事到如今也只能{}了。",
)
YEAR_FRAMES = ("这座桥建于{}年。", "合同到{}年年底为止。")
NUMBER_FRAMES = ("仓库里还剩{}箱货。", "这次一共花了{}元。", "请翻到第{}页。", "全市约有{}人报名。")
DECIMAL_FRAMES = ("去年的收入是{}亿元。", "这条路全长{}公里。", "价格上涨了百分之{}。")
_SURNAMES = "王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘于蒋蔡余杜叶程苏魏吕丁任沈姚卢姜崔钟谭陆汪范金石廖贾夏韦付方白邹孟熊秦邱江尹薛闫段雷侯龙史陶黎贺顾毛郝龚邵万钱严武戴莫孔向汤"  # noqa: E501
_GIVEN = "伟芳娜敏静丽强磊军洋勇艳杰娟涛明超秀霞平刚英华文玉建国志晓小思雨欣子浩宇轩涵梓怡佳俊博嘉一诗梦雅婷慧琳鹏飞远凡彤晨阳雪海春红天家永宏立新成峰辉兰云"  # noqa: E501

Trial = tuple[str, str]  # a frame, and what goes into it


def name_trials(frames: Sequence[str] = NAME_FRAMES, seed: int = 0) -> list[Trial]:
    draw = random.Random(seed)
    names = (
        draw.choice(_SURNAMES) + "".join(draw.sample(_GIVEN, draw.choice((1, 2, 2, 2)))) for _ in range(2000)
    )
    return list(zip(itertools.cycle(frames), names))


def idiom_trials(data: Path, frames: Sequence[str] = IDIOM_FRAMES) -> list[Trial]:
    """The 1,000 that THUOCL finds in the most documents."""
    listed = sorted(counted_words(data / "words/thuocl_chengyu.txt.gz"), key=lambda pair: -pair[1])
    return list(zip(itertools.cycle(frames), (idiom.replace("著", "着") for idiom, _ in listed[:1000])))


def numeral_trials() -> list[Trial]:
    draw, trials = random.Random(0), []
    for _ in range(300):
        decimal = (
            f"{spelled_out(draw.randint(1, 99))}点{digit_by_digit(draw.randint(1, 99), '零').rstrip('零')}"
        )
        trials += [
            (draw.choice(YEAR_FRAMES), digit_by_digit(draw.randint(1900, 2049), draw.choice("〇零"))),
            (draw.choice(NUMBER_FRAMES), spelled_out(draw.randint(11, 10 ** draw.randint(2, 5)))),
            (draw.choice(DECIMAL_FRAMES), decimal),
        ]
    return trials


def outcomes(cut: Cut, trials: Sequence[Trial]) -> tuple[float, float, float]:
    """The shares that are one word, that have no cut inside, and that run into a neighbour."""
    whole = uncut = running = 0
    for frame, item in trials:
        start, end = frame.index("{}"), frame.index("{}") + len(item)
        cuts = set(itertools.accumulate(map(len, cut(frame.format(item))), initial=0))
        has_edges, is_uncut = {start, end} <= cuts, cuts.isdisjoint(range(start + 1, end))
        whole, uncut, running = whole + (has_edges and is_uncut), uncut + is_uncut, running + (not has_edges)
    return whole / len(trials), uncut / len(trials), running / len(trials)


def common_word_trials(data: Path) -> list[Trial]:
    """Of the words that both CC-CEDICT and jieba list, the 10,000 with the highest counts in jieba."""
    counts = in_both_dictionaries(read_word_lists(data))
    return [
        ("{}", word.replace("著", "着")) for word in sorted(counts, key=lambda word: -counts[word])[:10_000]
    ]


def everyday(data: Path, work: Path) -> None:
    import jieba

    systems: dict[str, Cut] = {f"`{name}`": spacy_cws.load(name).cut for name in ("default", "coarse", "gsd")}
    systems |= {"jieba": jieba.lcut, "wapic": peers.wapic()}
    names, idioms, numerals, words = (
        name_trials(),
        idiom_trials(data),
        numeral_trials(),
        common_word_trials(data),
    )
    rows = []
    for label, cut in systems.items():
        whole, _, running = outcomes(cut, names)
        shares = whole, running, outcomes(cut, idioms)[0], outcomes(cut, numerals)[1], outcomes(cut, words)[0]
        rows.append([label, *(percent(share, 1) for share in shares)])
    header = [
        "",
        "Names whole",
        "Names running into a neighbour",
        "Idioms whole",
        "Numerals uncut",
        "Common words whole",
    ]
    fill(ROOT / "docs" / "benchmarks.md", "everyday", table(header, rows))
