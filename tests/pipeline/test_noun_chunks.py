import pytest
import spacy
from spacy.tokens import Doc

import spacy_cws
from spacy_cws.tagging.tag_sets import usual_universal


@pytest.fixture(scope="module")
def vocab():
    return spacy_cws.blank().vocab


def chunks(doclike):
    return [span.text for span in doclike.noun_chunks]


@pytest.mark.parametrize(
    "tagged, expected",
    [
        ("我/PN 的/DEG 新/JJ 书/NN 很/AD 好/VA", ["我", "新书"]),
        ("这/DT 两/CD 座/M 很/AD 美/VA 的/DEC 古城/NN", ["这两座很美的古城"]),
        ("我们/PN 公司/NN 和/CC 北京/NR 大学/NN", ["我们公司", "北京大学"]),
        ("给/VV 我/PN 一/CD 本/M 书/NN", ["我", "一本书"]),
        ("2024年/NT 5月/NT 政府/NN 走/VV 了/AS 30/CD 公里/M", ["2024年5月", "政府", "30公里"]),
        ("第三/OD 届/M 大会/NN 上/LC", ["第三届大会"]),
        ("约翰/NR ·/PU 史密斯/NR 买/VV 的/DEC 车/NN", ["约翰·史密斯", "车"]),
        ("三/m 台/q Mac/eng 电脑/n 坏/a 了/ul", ["三台Mac电脑"]),
        ("快/AD 跑/VV", []),
    ],
)
def test_the_grammar(vocab, tagged, expected):
    words, tags = zip(*(pair.split("/") for pair in tagged.split()), strict=True)
    doc = Doc(vocab, words, [False] * len(words), tags=tags, pos=list(map(usual_universal, tags)))
    assert chunks(doc) == expected and all(span.label_ == "NP" for span in doc.noun_chunks)


def test_a_chunk_ends_with_its_sentence(vocab):
    doc = Doc(vocab, ["音乐", "电影", "节"], [False] * 3, pos=["NOUN"] * 3, sent_starts=[True, True, False])
    assert chunks(doc) == ["音乐", "电影节"] and chunks(doc[1:]) == ["电影节"]


@pytest.mark.parametrize(
    "parsed, expected",
    [
        # The tags alone would join the two objects.
        ("告诉/VERB/0/ROOT 老师/NOUN/0/iobj 答案/NOUN/0/obj", ["老师", "答案"]),
        (
            "我/PRON/5/nmod 的/PART/0/case 三/NUM/5/nummod 本/NOUN/2/clf 新/ADJ/5/amod 书/NOUN/5/ROOT",
            ["我", "三本新书"],
        ),
        ("三/NUM/3/nummod 本/NUM/0/mark:clf 历史/NOUN/3/compound:nn 书/NOUN/3/ROOT", ["三本历史书"]),
        ("约翰/PROPN/3/nsubj ·/PUNCT/2/punct 史密斯/PROPN/0/flat:name 来/VERB/3/ROOT", ["约翰·史密斯"]),
        ("买/VERB/3/acl 车/NOUN/0/obj 的/PART/0/mark 人/NOUN/3/ROOT", ["车", "人"]),
    ],
)
def test_a_parse_is_used_where_there_is_one(vocab, parsed, expected):
    words, pos, heads, deps = zip(*(token.split("/") for token in parsed.split()), strict=True)
    doc = Doc(vocab, words, [False] * len(words), pos=pos, heads=list(map(int, heads)), deps=deps)
    assert chunks(doc) == expected


def test_any_pipeline_with_the_tagger_has_them_and_one_without_tags_says_what_to_add():
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_tagger", source=spacy.load("spacy_cws"))
    assert chunks(nlp(Doc(nlp.vocab, ["我们", "喜欢", "古典", "音乐"], [False] * 4))) == ["我们", "古典音乐"]
    with pytest.raises(NotImplementedError, match="cws_tagger"):
        chunks(spacy_cws.blank()("我们喜欢音乐"))
