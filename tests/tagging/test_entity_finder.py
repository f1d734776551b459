import itertools
import pickle

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.errors import InputError

PIECES = [*"的在，。 \n\0·a7𠮷", "王思远", "北京大学", "杭州", "来华", "2024年", "3月", "New York", "昨天"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)


@pytest.fixture(scope="module")
def finder():
    return spacy_cws.load_ner()


def named(finder, text):
    return [f"{entity.text}/{entity.label}" for entity in finder.find(text)]


@given(st.lists(TEXTS, max_size=4))
def test_entities_slice_back_in_order_and_every_way_agrees(finder, texts):
    for own in (finder, spacy_cws.load_ner(names={"杭州": "CITY", "王思远": "O"})):
        found = own.find_batch(texts)
        assert list(map(own.find, texts)) == found
        assert own.find_arrow(pa.array(texts, pa.string())).to_pylist() == [
            [e._asdict() for e in es] for es in found
        ]
        for text, entities in zip(texts, found, strict=True):
            assert all(text[e.start : e.end] == e.text == e.text.strip() != "" for e in entities)
            assert all(e.label in own.labels and "\n" not in e.text for e in entities)
            assert all(a.end <= b.start for a, b in itertools.pairwise(entities))


@pytest.mark.parametrize(
    "text, expected",
    [
        ("郑雨桐昨天到了南京。", "郑雨桐/PERSON 昨天/DATE 南京/LOC"),
        ("陳建宏畢業於國立臺灣大學。", "陳建宏/PERSON 國立臺灣大學/ORG"),
        ("李教授在复旦大学教书。", "李/PERSON 复旦大学/ORG"),
        ("法国总统将于下周访华。", "法国/LOC 下周/DATE 华/LOC"),
        ("中美两国举行了会谈。", "中/LOC 美/LOC"),
        ("他住在浙江省杭州市。", "浙江省/LOC 杭州市/LOC"),
        ("瑞鼎生物科技有限公司正在招人。", "瑞鼎生物科技有限公司/ORG"),
        ("这样做很方便，也很文明。", ""),
        ("她又安静又白净，爱吃山楂和黄瓜。", ""),
        ("我等了三个小时，花了两百元，有一点累。", ""),
    ],
)
def test_names_are_found_and_ordinary_words_are_not(finder, text, expected):
    assert named(finder, text) == expected.split()


@pytest.mark.parametrize(
    "date",
    [
        "2024年5月1日",
        "二〇二四年五月一日",
        "２０２４年５月１日",
        "5月1号",
        "十二月二十四日",
        "2024-05-01",
        "2024/5/1",
        "2024年",
        "2024年5月",
        "今天",
        "明天上午",
        "昨天晚上八点",
        "下午三点半",
        "下午3点15分",
        "14:30",
        "星期三",
        "下周五",
        "週六",
        "上个月",
        "去年",
        "今年春天",
        "春节",
        "20世纪80年代",
    ],
)
@pytest.mark.parametrize("frame", ["会议定于{}举行。", "{}，他们在这里见面。"])
def test_the_ordinary_spellings_of_a_date(finder, date, frame):
    assert named(finder, frame.format(date)) == [f"{date}/DATE"]


def test_a_date_may_have_blanks_beside_its_digits(finder):
    assert named(finder, "它发布于 2024 年 5 月 1 日。") == ["2024 年 5 月 1 日/DATE"]


def test_a_long_text_has_the_entities_of_its_sentences(finder):
    sentence = "郑雨桐昨天到了南京。"
    assert named(finder, sentence * 500) == named(finder, sentence) * 500


def test_listed_names_are_found_only_at_the_edges_of_words():
    finder = spacy_cws.load_ner(
        names={"海南": "PROVINCE", "糯云糕": "FOOD", "郑雨桐": "O", r"re:[A-Z]\d+": "CODE"}
    )
    assert named(finder, "郑雨桐在海南买了糯雲糕，编号B12") == ["海南/PROVINCE", "糯雲糕/FOOD", "B12/CODE"]
    assert "海南/PROVINCE" not in named(finder, "我在上海南站等你")
    assert finder.labels[-3:] == ("PROVINCE", "FOOD", "CODE")


@pytest.mark.parametrize(
    "name, content",
    [
        ("names.txt", "# 名单\n糯云糕 FOOD\n郑雨桐 O\n"),
        ("names.txt", "糯云糕 3 FOOD\r\n郑雨桐\tO"),
        ("names.tsv", "糯云糕\tFOOD\n郑雨桐\tO\n"),
        ("names.csv", "name,label\n糯云糕,FOOD\n郑雨桐,O\n"),
        ("names.csv", "名称,类别\n糯云糕,FOOD\n郑雨桐,O\n"),
        ("names.csv", "糯云糕,FOOD\n郑雨桐,O\n"),
        ("names.json", '{"糯云糕": "FOOD", "郑雨桐": "O"}'),
        ("names.json", '[["糯云糕", "FOOD"], ["郑雨桐", "O"]]'),
        ("names.jsonl", '{"name": "糯云糕", "label": "FOOD"}\n{"name": "郑雨桐", "label": "O"}'),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "gbk"])
def test_the_forms_of_a_list_of_names(tmp_path, name, content, encoding):
    (tmp_path / name).write_bytes(content.encode(encoding))
    finder = spacy_cws.load_ner(names=tmp_path / name)
    assert named(finder, "郑雨桐买了糯云糕") == ["糯云糕/FOOD"] and finder.labels[4:] == ("FOOD",)


def test_a_name_without_a_label_is_an_error_with_its_line(tmp_path):
    (tmp_path / "names.txt").write_text("糯云糕 FOOD\n云杉苑\n", "utf-8")
    with pytest.raises(InputError, match="names.txt, line 2.*云杉苑.*label"):
        spacy_cws.load_ner(names=tmp_path / "names.txt")


def test_the_list_is_saved_and_pickled_with_the_model(tmp_path):
    finder = spacy_cws.load_ner(names={"糯云糕": "FOOD", "郑雨桐": "O"})
    finder.save(tmp_path)
    for own in (spacy_cws.load_ner(tmp_path), pickle.loads(pickle.dumps(finder))):
        assert named(own, "郑雨桐在南京买了糯云糕") == ["南京/LOC", "糯云糕/FOOD"]


@pytest.mark.parametrize("text, name", [("请找林木生产部门", "林木生"), ("昨天高大成立了公司", "高大成")])
def test_a_listed_name_is_found_where_the_segmenter_would_cut_across_it(text, name):
    end = text.index(name) + len(name)
    assert end not in [stop for _, stop in spacy_cws.load().spans(text)]
    assert f"{name}/HERO" in named(spacy_cws.load_ner(names={name: "HERO"}), text)


def test_a_model_with_one_label_takes_a_list_without_labels():
    drugs = spacy_cws.train_ner([("他服用布洛芬。", [(3, 6, "DRUG")])] * 5)
    finder = spacy_cws.load_ner(drugs, names=["糯云片", "vitamin d3", "雾棠镇 LOC", "布洛芬 O"])
    assert named(finder, "雾棠镇有糯云片和vitamin d3") == ["雾棠镇/LOC", "糯云片/DRUG", "vitamin d3/DRUG"]
    assert not finder.find("他服用布洛芬。")
