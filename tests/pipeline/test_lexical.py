import pickle
import subprocess
import sys
import unicodedata

import pytest
import spacy
from opencc import OpenCC
from spacy.attrs import IS_STOP, LIKE_NUM
from spacy.lang.zh import STOP_WORDS

import spacy_cws
from spacy_cws.pipeline import lexical

NUMBERS = """
    3万 3.5亿 1,200万 3万5千 3万5 30多万 ６．８％ 6.8% -2.5% 5‰ 12 1/2
    三百零五 一千零一十 一亿零五百万 十五 廿一 两 两千 百万 万亿 二〇二四
    一两百 三四十 十几 十几万 几百 数十万 一百多 三十余万
    七点一六亿 零点五 负三 三分之一 百分之六点八 百分之30 第三 第3 第一百零八
    壹仟贰佰叁拾肆 3萬 兩億 七點一六億 參佰 貳拾 幾十
"""
WORDS = """
    万一 一起 一点 十分 第 点 % 多 几 数 参 参数 负 分之 大陆 三月 3月
    五十两 千千万万 万万 两两 三星 百度 第一次 A4 三点十五分
"""


@pytest.fixture(scope="module")
def nlp():
    return spacy_cws.blank()


def has_both(nlp):
    return nlp.vocab["3万"].like_num, nlp.vocab["我們"].is_stop


def test_like_num(nlp):
    assert [word for word in NUMBERS.split() if not nlp.vocab[word].like_num] == []
    assert [word for word in WORDS.split() if nlp.vocab[word].like_num] == []


@pytest.mark.parametrize("conversion", ["s2t", "s2tw", "s2hk"])
def test_every_stop_word_is_one_in_traditional_characters(nlp, conversion):
    # spaCy looks words up in lower case, so it never finds the few capitals in its own list.
    simplified = " ".join(word for word in STOP_WORDS if word == word.lower())
    traditional = OpenCC(conversion).convert(simplified).split()
    assert [word for word in traditional if not nlp.vocab[word].is_stop] == []
    assert not any(nlp.vocab[word].is_stop for word in ["音樂", "電腦", "著名", "音乐"])


def test_a_stop_word_of_the_users_counts_in_both_scripts(nlp):
    nlp.Defaults.stop_words.add("话说回头")
    try:
        assert nlp.vocab["话说回头"].is_stop and nlp.vocab["話說回頭"].is_stop
    finally:
        nlp.Defaults.stop_words.remove("话说回头")


def test_they_outlive_saving_and_a_change_of_model(round_trip):
    again = round_trip(spacy_cws.attach(spacy_cws.blank(), "gsd"))
    assert again.lang == "zh" and has_both(again) == (True, True)
    assert again("我們")[0].is_stop


def test_a_saved_model_has_them(odd_model):
    assert has_both(spacy.load(odd_model)) == (True, True)
    assert has_both(spacy.load(odd_model, config={"nlp.tokenizer.lexical_attributes": False})) == (
        False,
        False,
    )


def test_other_pipelines_are_left_alone(round_trip):
    earlier = spacy.blank("zh")
    assert has_both(spacy_cws.blank()) == (True, True)
    for other in (earlier, spacy.blank("zh"), round_trip(spacy_cws.attach(spacy.blank("zh")))):
        assert has_both(other) == (False, False)


def test_a_given_vocabulary_is_updated_but_keeps_its_own_flags():
    vocab = spacy.blank("zh").vocab
    vocab["的"].is_stop, vocab["音乐"].is_stop = False, True
    assert not vocab["3万"].like_num
    config = {"nlp": {"tokenizer": {"@tokenizers": "spacy_cws.Tokenizer.v1", "lexical_attributes": True}}}
    spacy.blank("zh", vocab=vocab, config=config)
    assert (vocab["3万"].like_num, vocab["的"].is_stop, vocab["音乐"].is_stop) == (True, False, True)


def test_a_new_process_needs_no_import_and_loads_no_numba(nlp):
    code = (
        "import pickle, spacy, sys; vocab = pickle.load(sys.stdin.buffer); "
        "spacy.blank('zh').add_pipe('cws_sentences'); "
        "print(vocab['7\\u842c'].like_num, 'numba' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], input=pickle.dumps(nlp.vocab), capture_output=True)
    assert done.stdout.split() == [b"True", b"False"], done.stderr


def test_the_quicker_getters_give_the_values_of_spacys(nlp):
    usual, ours = spacy.blank("zh").vocab.lex_attr_getters, nlp.vocab.lex_attr_getters
    words = [*NUMBERS.split(), *WORDS.split(), *map(chr, range(1, 0x3100, 3)), *"()[]“”«»$￥，。𝐀ǅ"]
    words += ["好" * n for n in (4, 5, 99, 100)] + [
        "A股",
        "Abc",
        "www.a.cn",
        "a@b.cn",
        "例子.中国",
        "``",
        "好\n",
    ]
    for attribute in usual.keys() - {LIKE_NUM, IS_STOP}:
        assert list(map(ours[attribute], words)) == list(map(usual[attribute], words)), attribute


def test_no_number_is_turned_away_for_its_characters(nlp):
    usual, ours = spacy.blank("zh").vocab.lex_attr_getters[LIKE_NUM], nlp.vocab.lex_attr_getters[LIKE_NUM]
    for word in (form.format(chr(code)) for code in range(0x4E00, 0xA000) for form in ("{}", "{}十", "十{}")):
        plain = unicodedata.normalize("NFKC", word).translate(lexical._simplified_forms())
        assert ours(word) == (usual(word) or bool(lexical._NUMBER.fullmatch(plain))), word
