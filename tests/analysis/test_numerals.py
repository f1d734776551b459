import pytest

import spacy_cws
from spacy_cws.analysis.numerals import is_address, is_numeral
from spacy_cws.text.folding import folded


@pytest.mark.parametrize(
    "word",
    "第二百二十七 百分之二十六点七 一九六○年 二千二百多万 兩萬多億 三万千瓦 萬分之一點七五 十二月三十一日 "  # noqa: SIM905
    "八点半 第三十八条 九十年代 星期三 壹佰萬元 數十億 3.5% "
    "中山路八十八号 三号楼 www.中文.cn 张三@例子.中国".split(),
)
def test_numerals_dates_and_addresses(word):
    assert is_numeral(folded(word)) or is_address(folded(word))


@pytest.mark.parametrize(
    "word", ["三里屯", "一带一路", "九连增", "张三丰", "国六", "五角场", "一" * 99 + "村"]
)
def test_words_that_only_hold_a_numeral(word):
    assert not is_numeral(word) and not is_address(word)


def test_discover_leaves_them_out():
    lines = [
        "依照第一千一百九十七条，柯岚舟应当支付三亿零五百三十万元。",
        "一九六六年，柯岚舟的收入增长了百分之二十六点七。",
    ]
    assert [new.word for new in spacy_cws.load().discover(lines, 0)] == ["柯岚舟"]
