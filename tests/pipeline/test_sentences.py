import pickle

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc
from spacy.training import Example

import spacy_cws
import spacy_cws.pipeline.factories
from spacy_cws import CWSError, CWSWarning

# A bar stands where a new sentence starts.
CASES = [
    "下雨了。|你带伞了吗？|快走！",
    "没有句号的一句话",
    "先洗菜；再切菜，最后炒。|好了",
    "真的吗？！|太好了！！！|是啊。。。|走吧",
    "你来吗?|我来!|好的｡|再见",
    "太好了！😀😀|我们走。[1]|他没走。",
    # Opening marks start the next sentence.
    "他来了。|“你好。”|《家》是小说。|（这是后话。）|完了。",
    "他來了。|「你好。」|『再見。』|〈春〉是散文。",
    # The speaker belongs to the quotation.
    "“去哪儿？”她问。|“回家。”他头也不回地说。|天黑了。",
    "「去哪裡？」她抬起頭，小聲問道。|沒有人回答。",
    '"去哪儿？"她问。|"回家。"|天黑了。',
    "“好！”他说，“走吧。”|我们就走了。",
    "“去哪儿？”，她问。|“不知道……”他说。",
    "他说：“走吧。”|她说：“好。”|我想也是。",
    "“走吧。”|她说：“好。”",
    "“走吧。”|天已经黑了。",
    "“走吧。”|这事大家都知道。|“好。”|这不是问题。",
    "他问“去哪儿？”|我没理他。",
    # A quotation, title or bracket within a sentence.
    "他喊了一声“快跑！”就不见了。|我们愣住了。",
    "“加油！”的喊声响成一片。|比赛开始了。",
    "《你好吗？》卖得很好。|他（真的吗？）也买了。",
    "他(真的吗？）也买了。|我没买。",
    "他说“好”。|我说“不好！”。|完了。",
    # Several sentences in one quotation, and quotations in quotations.
    "他说：“下雨了。我们不去了。你呢？”|我摇摇头。",
    "她说：“他问：‘去吗？’我没理他。”|大家笑了。",
    "她說：「他問：『去嗎？』」|大家笑了。",
    "他说：'好。走吧。'|我们走了。",
    # Marks without a partner.
    "他说：“下雨了。|我们不去了。|你呢？",
    "他说：“下雨了。|天黑了。|她说：“好。”|完了。",
    "下雨了。”|天黑了（大概。|完了。",
    '他说："下雨了。|天黑了。|她说："好。"|完了。',
    '屏幕是27"的。|那台是32"的。|都不错。',
    '下雨了。|"天黑了。|完了。',
    "It's late. |Don't go. |好。",
    # Ellipses.
    "我……我不知道。|苹果、梨……都有。",
    "他走了……|天亮了……|“早。”",
    "我想...还是算了吧...|明天再说。",
    "怎么会……？|不可能……。|真的。",
    # Line breaks and other whitespace.
    "标题\n|正文。\r\n\r\n　　|第二段。  |完了。\n",
    "\n  开头有空白。 |完了。",
    "他说：“第一段。\n|“第二段。”\n|完了。",
    "“走吧。 ” |天黑了。",
    # Dots and Latin marks.
    "增长了6.8%，约３．５亿。|版本是1.2.3。",
    "请看example.com/a?b=1和说明.txt，用.NET写。|若a!=b就停。",
    "It works. |Dr. Li and J. Smith agree, e.g. here. |他也同意。",
    "他来了.|我走了. |完了.",
    "结果见下表．|误差是0．5．|完了．",
    "今天下雨.|明天放晴。|他说“好”.|我们走了.|“走吧。”",
    "約翰.史密斯來了.|大家都很高興.",
    "约翰.史密斯来了。|馬克．吐溫也来了。",
    "1. 打开电源。|2.按下按钮。\n|三. 等待",
]


def pipeline(nlp=None, **config):
    nlp = nlp or spacy.blank("zh")
    nlp.add_pipe("cws_sentences", config=config)
    return nlp


def marked(doc):
    return "|".join(sentence.text_with_ws for sentence in doc.sents)


@pytest.fixture(scope="module")
def by_character():
    return pipeline()


@pytest.fixture(scope="module")
def by_word():
    return pipeline(spacy_cws.blank())


@pytest.mark.parametrize("expected", CASES)
def test_sentences_with_either_tokenizer(by_character, by_word, expected):
    text = expected.replace("|", "")
    assert marked(by_character(text)) == expected
    assert marked(by_word(text)) == expected
    sentences = [text[start:end] for start, end in spacy_cws.split_sentences(text)]
    assert sentences == [sentence.strip() for sentence in expected.split("|")]


def test_a_long_quotation_is_split(by_character):
    inner = ["今天的天气真不错。"] * 12
    expected = f"他说：“{'|'.join(inner)}”|我点点头。"
    assert marked(by_character(expected.replace("|", ""))) == expected
    assert len(list(pipeline(max_quote_length=108)(expected.replace("|", "")).sents)) == 2


def test_settings_are_saved(round_trip):
    nlp = round_trip(pipeline(line_breaks=False, max_quote_length=0))
    expected = "一行没\r\n写完\n\n|他说：“好。|走吧。”|“去哪儿？”她问。"
    assert marked(nlp(expected.replace("|", ""))) == expected
    with pytest.raises(CWSError, match="max_quote_length of cws_sentences must be 0 or more"):
        pipeline(max_quote_length=-1)


def test_the_component_pickles_alone_and_runs_in_pipe(by_character):
    component = pickle.loads(pickle.dumps(by_character.get_pipe("cws_sentences")))
    texts = ["好。走吧。", "", " \n", "。"]
    expected = ["好。|走吧。", "", " \n", "。"]
    assert list(map(marked, component.pipe(map(by_character.make_doc, texts)))) == expected
    assert list(map(marked, by_character.pipe(texts))) == expected


def test_what_is_already_decided_stays(by_character):
    doc = by_character.make_doc("甲乙。丙。丁")
    doc[1].is_sent_start, doc[3].is_sent_start = True, False
    assert marked(by_character(doc)) == "甲|乙。丙。|丁"
    parsed = Doc(by_character.vocab, ["好", "。", "走"], [False] * 3, heads=[0] * 3, deps=["ROOT", "p", "x"])
    with pytest.warns(CWSWarning, match='does nothing after a parser.*before="parser"'):
        assert marked(by_character(parsed)) == "好。走"


def test_an_end_inside_a_token_moves_to_the_next_token(by_character):
    assert marked(by_character(Doc(by_character.vocab, ["好。走", "吧"], [False] * 2))) == "好。走|吧"


def test_it_is_scored_like_the_sentencizer(by_character):
    gold = Doc(by_character.vocab, list("好。走吧"), [False] * 4, sent_starts=[True, False, True, False])
    assert by_character.evaluate([Example(by_character.make_doc(gold.text), gold)])["sents_f"] == 1


@given(st.text("甲说了a1 \n。？!.…“”「」\"'（）《》：，😀", max_size=30))
def test_any_text_is_kept_and_no_later_sentence_starts_blank(by_character, text):
    doc = by_character(text)
    assert all(token.is_sent_start is not None for token in doc)
    assert marked(doc).replace("|", "") == doc.text
    assert not any(sentence[0].is_space for sentence in list(doc.sents)[1:])
