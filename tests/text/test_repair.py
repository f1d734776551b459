import itertools
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.wrapping import by_characters, by_columns
from spacy_cws import CWSError, repair_text

PARAGRAPHS = [
    "河口镇的图书馆建于一九八四年，起初只有两间平房和三千册旧书。后来镇上的居民陆续捐书，馆舍也扩建了两次。",
    "如今这里每天开放十个小时，周末还有给孩子们的故事会。管理员说：“来得最早的总是那几位老人。”大家都笑了。",
    "去年，图书馆换上了基于 PostgreSQL 的借阅系统，读者可以用 mobile phone 续借，全年借出图书 128000 册。",
    "明年的计划是把阁楼改成自习室，再添一批地方志和农业技术方面的书，经费由县里和几家企业共同承担。",
]


def mended(text):
    result, offsets = repair_text(text)
    assert offsets == sorted(set(offsets))
    for character, offset in zip(result, offsets, strict=True):
        assert character == text[offset] or (character == " " and text[offset].isspace())
    return result


@pytest.mark.parametrize("width", [14, 20, 31, 40])
@pytest.mark.parametrize("wrap", [by_characters, by_columns, textwrap.wrap])
@pytest.mark.parametrize("indent, line_end, blank", [("", "\n", "\n"), ("　　", "\r\n", ""), ("", "\n", "")])
def test_wrapped_paragraphs_come_back(width, wrap, indent, line_end, blank):
    paragraphs = [indent + paragraph for paragraph in PARAGRAPHS]
    wrapped = (line_end + blank).join(line_end.join(wrap(paragraph, width)) for paragraph in paragraphs)
    assert mended(wrapped) == (line_end + blank).join(paragraphs)


def test_headings_lists_and_tables_keep_their_lines():
    parts = [
        "第一章 总则",
        PARAGRAPHS[0],
        "开放时间",
        PARAGRAPHS[1],
        "借书的时候请大家注意下面列出的这几件事情：",
        "1. 每人每次最多可以借五本书而且不得转借",
        "2. 逾期未还的图书，每本每天收取一角钱的滞纳金",
        "（三）保持安静",
        "• 不要带食物",
        "年份\t藏书\t读者",
        PARAGRAPHS[3],
    ]
    assert mended("\n".join(line for part in parts for line in by_characters(part, 21))) == "\n".join(parts)


def test_a_passage_at_another_width_and_a_new_page():
    body = ["\n".join(by_characters(paragraph, 28)) for paragraph in PARAGRAPHS]
    note = "\n".join(by_characters(PARAGRAPHS[0], 14))
    text = "\n".join([body[0].replace("\n", "\n\f"), body[1], note, body[3], body[1]])
    assert mended(text) == "\n".join(PARAGRAPHS[k] for k in (0, 1, 0, 3, 1))


def test_a_scan_with_spaces_between_characters_and_blank_lines_between_lines():
    paragraphs = PARAGRAPHS[0], PARAGRAPHS[3]
    lines = itertools.chain(*(by_characters(paragraph, 20) for paragraph in paragraphs))
    assert mended("\n\n".join(map(" ".join, lines))) == "\n\n".join(paragraphs)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("我 们 喜  欢　音乐 ， 真 的 。", "我们喜欢音乐，真的。"),
        ("他 说 “ 好 ” 了", "他说“好”了"),
        ("\ufeff图\u200b书\u00ad馆\u200d的\u2060 书 hy\u00adphen", "图书馆的书 hyphen"),
        ("他考上了中华人民共和\n国最好的大学。", "他考上了中华人民共和国最好的大学。"),
        ("一、背景\n我们喜欢音\n乐和电影。", "一、背景\n我们喜欢音乐和电影。"),
        ("他说\n：“我今天不去图书馆了。”", "他说：“我今天不去图书馆了。”"),
        ("我们正在研究 machine\nlearning 的方法。", "我们正在研究 machine learning 的方法。"),
        ("我们正在研究的 seg\u00ad\nmentation 很难。", "我们正在研究的 segmentation 很难。"),
        ("说到 tokenizer，这个 token-\nizer 很快。", "说到 tokenizer，这个 tokenizer 很快。"),
        ("这是一种很常见的 well-\nknown 方法。", "这是一种很常见的 well-known 方法。"),
        ("  这一页的每一行都有缩\n  进，但是仍然是一段。", "  这一页的每一行都有缩进，但是仍然是一段。"),
    ],
)
def test_what_splits_a_word_goes(text, expected):
    assert mended(text) == expected


def test_english_keeps_its_spaces():
    text = "The library opened in 1984, with two rooms and a few old books. It has grown twice since then."
    assert mended(textwrap.fill(text, 30)) == text


@pytest.mark.parametrize(
    "text",
    [
        "",
        " \n\n",
        "\n".join(PARAGRAPHS),
        "标题\n正文从这里开始。\n\n第二段。",
        "第一段没有句号\n\n第二段也没有",
        "\n\n".join("这家店的服务很好，下次一定还会再来的朋友们"[:n] for n in (19, 17, 20, 18, 16)),
        "明天早上我们在学校门口集合，不要迟到\n记得带上雨伞和水\n好的",
        "苹果香蕉\n橘子葡萄\n西瓜桃子",
        "白日依山尽，\n黄河入海流。\n欲穷千里目，\n更上一层楼。",
        "用 New York 的 3 个例子，“a” b",
        "姓名\t年龄    住址",
        "👨\u200d👩\u200d👧 한국어 문장 می\u200cخواهم",
    ],
)
def test_sound_text_is_unchanged(text):
    assert repair_text(text) == (text, list(range(len(text))))


@given(
    st.lists(st.sampled_from([*"甲。，“a1 \n\r\f\t　\u200b\u00ad\ud800", "图书馆的书", "\n"])).map("".join)
)
def test_no_visible_character_is_lost(text):
    unseen = dict.fromkeys(map(ord, " \n\r\f\t　\u200b\u00ad"))
    assert mended(text).translate(unseen) == text.translate(unseen)


@pytest.mark.parametrize(
    "unit", [" ", "\u200b", "甲 ", "a", "。", "”", "。（甲）", "。[1]", "甲\u200b\u200b"]
)
def test_long_repeats(unit):
    """Quadratic time would not finish."""
    assert mended(f"甲{unit * 60_000}a\n乙。").endswith("乙。")


def test_it_takes_only_text():
    with pytest.raises(CWSError, match="must be a str, not bytes"):
        repair_text(b"text")
