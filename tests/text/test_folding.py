import unicodedata

import pytest

from spacy_cws.text.alphabet import standard_folds
from spacy_cws.text.folding import folded
from spacy_cws.text.kinds import N_CODES

RADICALS = [chr(code) for code in range(0x2E81, 0x2FD6) if unicodedata.name(chr(code), "")]


@pytest.mark.parametrize(
    "text, plain",
    [
        ("臺灣", "台湾"),
        ("裏面 裡面 為 爲", "里面 里面 为 为"),
        ("ＡＩ　Ｇ２０，iPhone", "ai g20,iphone"),
        ("İSTANBUL ΟΔΟΣ Ⅳ 5µg 𝐀", "istanbul οδοσ ⅳ 5μg a"),
        ("⻓江 部⻔ ⼈⺠ 看⻅ ⻑城 ⾭年 用⼾", "长江 部门 人民 看见 长城 青年 用户"),
        ("接著 看着 看着名单 著名 顯著", "接着 看着 看着名单 著名 显著"),
        ("乾淨 乾隆 憑藉 慰藉 瞭解 瞭望 哪吒", "干净 乾隆 凭借 慰藉 了解 瞭望 哪吒"),
        ("擡頭 抬头 甚麼 計畫 回覆 覆蓋", "抬头 抬头 什么 计划 回复 覆盖"),
        ("", ""),
    ],
)
def test_the_result_is_ordinary_simplified_spelling(text, plain):
    assert folded(text) == plain


def test_every_character_gives_one_that_folds_no_further():
    once = folded("".join(map(chr, range(N_CODES))))
    assert len(once) == N_CODES
    assert folded(once) == once


def test_both_blocks_of_radicals_become_ideographs():
    for_models = dict(standard_folds().tolist())
    for radical in RADICALS:
        for plain in (folded(radical), chr(for_models[ord(radical)])):
            assert unicodedata.name(plain).startswith("CJK UNIFIED IDEOGRAPH")
