import itertools
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2_contingency

import spacy_cws
from spacy_cws.analysis.collection import portions_of
from spacy_cws.analysis.filters import Filters
from spacy_cws.analysis.report import cloud
from spacy_cws.analysis.report.contrasts import contrasts
from spacy_cws.analysis.report.material import Material
from spacy_cws.analysis.selection import WordSelection
from spacy_cws.analysis.tally import Tally
from spacy_cws.cli import main


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Runs `count`, and gives the page, the words of the cloud, and the table."""
    monkeypatch.chdir(tmp_path)

    def run(texts, groups, *options):
        pd.DataFrame({"text": texts, "group": groups}, dtype=str).to_parquet("in.parquet")
        command = "count in.parquet --column text --by group --report r.html --cloud c.svg -o t.parquet"
        assert main([*command.split(), *options]) == 0
        in_cloud = [element.text for element in ElementTree.parse("c.svg").getroot()]
        table = pd.read_parquet("t.parquet").groupby("word")["count"].sum().to_dict()
        return Parsed(Path("r.html").read_text("utf-8")), in_cloud, table

    return run


@pytest.mark.parametrize("canvas", [cloud.WIDE, cloud.NARROW])
@settings(max_examples=8)
@given(counts=st.dictionaries(st.text("词语Wi", min_size=1, max_size=70), st.integers(1, 10**6), max_size=40))
def test_the_clouds_boxes_stay_apart_and_inside(canvas, counts):
    boxes = cloud.cloud(sorted(counts.items(), key=lambda pair: -pair[1]), canvas)
    assert boxes or all(len(word) > 20 for word in counts)
    for box in boxes:
        assert 0 <= box.left <= canvas.width - box.width and 0 <= box.top <= canvas.height - box.height
        assert box.height >= box.size and box.width >= box.size * sum(not c.isascii() for c in box.word)
    for one, other in itertools.combinations(boxes, 2):
        are_beside = one.left + one.width <= other.left or other.left + other.width <= one.left
        assert are_beside or one.top + one.height <= other.top or other.top + other.height <= one.top


def test_a_contrast_is_the_log_likelihood_ratio():
    found = contrasts({"甲": 30, "乙": 5, "丙": 15}, {"甲": 35, "乙": 100, "丙": 45, "丁": 20}, 200)
    expected = chi2_contingency([[30, 5], [20, 145]], correction=False, lambda_="log-likelihood")[0]
    assert found == [("甲", pytest.approx(expected))]
    assert contrasts({}, {}, 0) == contrasts({"甲": 3}, {"甲": 3}, 3) == []


def test_users_text_stays_text(report):
    markup = '"><img src=x></title><script>1</script>&amp;'
    Path("d.txt").write_text(f"{markup}\t\n熊\x01猫\t\n", "utf-8")
    texts = [f"熊\x01猫{markup}"] * 9 + ["竹子"] * 9
    page, in_cloud, _ = report(texts, [markup] * 9 + ["乙"] * 9, "--user-dict", "d.txt")
    assert not {"img", "script", "link"} & {tag for tag, _ in page.elements}
    assert page.texts.count(markup) > 5 and set(in_cloud) == {markup, "熊 猫", "竹子"}
    targets = {"#" + attributes["id"] for _, attributes in page.elements if "id" in attributes}
    assert {attributes["href"] for tag, attributes in page.elements if tag == "a"} == targets


def test_litter_stays_in_the_table_but_not_on_the_page(report):
    texts = [
        "本 公司 于 2023 年 12 月 31 日 支付 100 万元，单位：元 √适用 □不适用",
        "哈哈哈，哈哈哈哈哈，hhh[捂脸][微笑][微笑] @雾棠小生 https://example.com/a?b=1",
        "慢，贵，凉，微笑，米，3 米",
    ]
    page, in_cloud, table = report(texts, ["甲", "乙", "乙"])
    assert sorted(in_cloud) == sorted(["公司", "支付", "单位", "慢", "贵", "凉", "微笑", "米"])
    assert {"年", "本", "元", "捂脸", "哈哈哈", "https://example.com/a?b=1"} < table.keys()
    assert table["微笑"] == 3 and "捂脸" not in page.texts and "年" not in page.texts
    Path("only.txt").write_text("年\n捂脸\n没出现\n", "utf-8")
    assert report(texts, ["甲", "乙", "乙"], "--only", "only.txt")[1] == ["年", "捂脸"]


def test_the_page_names_its_filters_and_has_a_chart_for_each_group(report):
    Path("停用.txt").write_text("竹子\n", "utf-8")
    options = "--stop-words 停用.txt --pos NOUN --negations --top 2".split()  # noqa: SIM905
    page, in_cloud, _ = report(["熊猫 熊猫 竹子 森林", "河流 河流 河流"], ["甲", "乙"], *options)
    assert {"停用.txt", "NOUN", "区分否定", "点击词语可查看上下文。"} < set(page.texts)
    assert [tag for tag, _ in page.elements].count("table") == 3 and in_cloud == ["河流", "熊猫"]


def test_contexts_stay_within_their_text_and_come_from_all_over():
    texts = [f"第{k}只熊猫 在吃竹子" for k in range(20_000)]
    selection = WordSelection(spacy_cws.load("coarse"), Filters())
    material = Material(selection, by_group=True)
    Tally(selection).read(portions_of(texts, [k // 5000 for k in range(len(texts))]), also=material.add)
    found = material.contexts.of("熊貓", 4)
    assert len(found) == 4 and found[0] == ("第0只", "熊猫", " 在吃竹子", 0) and found[-1].group > 1


def test_a_report_of_nothing(report):
    page, in_cloud, table = report([""], ["甲"])
    assert "There is no word to show." in page.texts and not in_cloud and not table
