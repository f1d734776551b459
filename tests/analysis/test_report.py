import itertools
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2_contingency

import spacy_cws
from spacy_cws.analysis.collection import portions_of
from spacy_cws.analysis.counting import Tally
from spacy_cws.analysis.report import cloud, report_page
from spacy_cws.analysis.report.contrasts import contrasts
from spacy_cws.analysis.selection import Selection


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


def report(texts, groups, title="题", user_dict=None):
    tally = Tally(by_group=True, with_contexts=True)
    tally.read(Selection(spacy_cws.load("coarse", user_dict)), portions_of(texts, groups), 1, False)
    return tally, Parsed(report_page(title, tally.word_counts(lambda _: True), tally))


@settings(max_examples=15)
@given(st.dictionaries(st.text("词语Wi", min_size=1, max_size=70), st.integers(1, 10**6), max_size=40))
def test_the_clouds_boxes_stay_apart_and_inside(counts):
    boxes = cloud.cloud(sorted(counts.items(), key=lambda pair: -pair[1]))
    assert boxes or all(len(word) > 40 for word in counts)
    for box in boxes:
        assert 0 <= box.left <= cloud.WIDTH - box.width and 0 <= box.top <= cloud.HEIGHT - box.height
        assert box.height >= box.size and box.width >= box.size * sum(not c.isascii() for c in box.word)
    for one, other in itertools.combinations(boxes, 2):
        are_beside = one.left + one.width <= other.left or other.left + other.width <= one.left
        assert are_beside or one.top + one.height <= other.top or other.top + other.height <= one.top


def test_a_contrast_is_the_log_likelihood_ratio():
    found = contrasts({"甲": 30, "乙": 5, "丙": 15}, {"甲": 35, "乙": 100, "丙": 45, "丁": 20}, 200)
    expected = chi2_contingency([[30, 5], [20, 145]], correction=False, lambda_="log-likelihood")[0]
    assert found == [("甲", pytest.approx(expected))]
    assert contrasts({}, {}, 0) == contrasts({"甲": 3}, {"甲": 3}, 3) == []


def test_users_text_stays_text():
    markup = '"><img src=x></title><script>1</script>&amp;'
    _, page = report([f"熊猫{markup}"] * 9 + ["竹子"] * 9, [markup] * 9 + ["乙"] * 9, markup, [markup])
    assert not {"img", "script", "link"} & {tag for tag, _ in page.elements}
    assert page.texts.count(markup) > 5
    targets = {"#" + attributes["id"] for _, attributes in page.elements if "id" in attributes}
    assert {attributes["href"] for tag, attributes in page.elements if tag == "a"} == targets


def test_contexts_stay_within_their_text_and_come_from_all_over():
    texts = [f"第{k}只熊猫 在吃竹子" for k in range(20_000)]
    tally, _ = report(texts, [k // 5000 for k in range(len(texts))])
    found = tally.contexts.of("熊貓", 4)
    assert len(found) == 4 and found[0] == ("第0只", "熊猫", " 在吃竹子", 0) and found[-1].group > 1


def test_a_report_of_nothing():
    assert "No word was counted." in report([], [])[1].texts
