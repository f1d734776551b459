import json
from html.parser import HTMLParser

import pytest

from spacy_cws.errors import CWSWarning, InputError, InputTypeError, ModelError
from spacy_cws.evaluation import evaluate, evaluate_predicted, format_scores

GOLD = [["我们", "喜欢", "音乐"], ["他", "喜欢", "书"], ["今天", "下雨"]]


class Pairs:
    """Cuts after every second character."""

    training_words = frozenset(["我们", "喜欢"])
    info = {"name": "pairs", "kind": "dual"}

    def cut_batch(self, texts):
        return [[text[i : i + 2] for i in range(0, len(text), 2)] for text in texts]

    def confidence(self, text):
        return [(word, 0.75) for word in self.cut_batch([text])[0]]

    def agreement(self, texts):
        return [(1, True), (7, True), (100, False)][: len(texts)]


class BarePairs(Pairs):
    def confidence(self, text):
        raise ModelError("no probabilities")

    def agreement(self, texts):
        raise ModelError("one model")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def gold(tmp_path):
    path = tmp_path / "gold.txt"
    path.write_text("\n\n".join(map(" ".join, GOLD)), "gbk")
    return path


def test_a_segmenter(gold):
    scores = json.loads(json.dumps(evaluate(Pairs(), gold)))
    assert [scores[key] for key in ("precision", "recall", "oov_rate")] == [5 / 7, 5 / 8, 5 / 8]
    assert [scores["agreement"][key] for key in ("at_once", "at_all", "never")] == [1 / 3, 2 / 3, 1]
    assert "Precision     71.43" in format_scores(scores)
    assert "agreement" not in evaluate(BarePairs(), gold)
    with pytest.raises(InputTypeError, match="Expected a Segmenter"):
        evaluate(GOLD, gold)


def test_every_form_of_training_words(gold):
    words = sum(GOLD, [])
    for form in [gold, [str(gold)], GOLD, words, set(words), dict.fromkeys(words, 1)]:
        assert evaluate(Pairs(), GOLD, train_words=form)["oov_rate"] == 0
    with pytest.raises(InputError, match="gone.txt: no such file"):
        evaluate(Pairs(), GOLD, train_words=["gone.txt"])
    assert "needs --train-words" in format_scores(evaluate_predicted(GOLD, gold))


def test_utf8_output_against_a_gold_with_a_named_encoding(gold, tmp_path):
    (tmp_path / "out").write_text("\n".join(map(" ".join, GOLD)), "utf-8")
    assert evaluate_predicted(tmp_path / "out", gold, encoding="gbk")["f"] == 1


def test_against_a_file_or_a_segmenter(gold):
    assert evaluate(Pairs(), gold, against=gold)["against"]["f_difference"] == pytest.approx(-1 / 3)
    assert "p = 1.000" in format_scores(evaluate(Pairs(), gold, against=Pairs()))


def test_crossings_of_both_systems_are_shown(gold, tmp_path):
    scores = evaluate(Pairs(), gold, against=gold, report=tmp_path / "r.html")
    assert (scores["crossings"], scores["against"]["crossings"]) == (125, 0)
    assert "Crossings    125.00  per 1,000 gold words" in format_scores(scores)
    assert "(F 100.00, crossings 0.00)" in format_scores(scores)
    assert Page(tmp_path / "r.html").texts.count("125.00") == 2  # its tile, and the comparison
    del scores["crossings"], scores["against"]["crossings"]  # as an earlier version saved them
    assert "(F 100.00)" in format_scores(scores)


def test_the_report_lists_crossings_apart_commonest_first(tmp_path):
    pairs = [
        ("他 喜欢 书", "他喜 欢书"),
        *[("研究 生命", "研究生 命")] * 2,
        *[("这 个 人们", "这个 人 们")] * 3,
    ]
    gold, predicted = ([line.split() for line in side] for side in zip(*pairs, strict=True))
    evaluate_predicted(predicted, gold, report=tmp_path / "r.html")
    texts = [text for text in Page(tmp_path / "r.html").texts if text.strip()]
    crossings, errors = texts.index("Commonest crossings"), texts.index("Commonest errors")
    assert " ".join(texts[crossings + 2 : errors]) == (
        "2× Gold 研究 生命 Predicted 研究生 命 1× Gold 他 喜欢 书 Predicted 他喜 欢书"
    )
    assert "这个" in texts[errors:]


def test_systems_of_one_name_are_told_apart(gold, tmp_path):
    scores = evaluate(Pairs(), gold, against=Pairs(), report=tmp_path / "r.html")
    assert (scores["system"], scores["against"]["system"]) == ("pairs", "pairs (the other)")
    assert "Against pairs (the other)" in format_scores(scores)
    assert {"pairs", "pairs (the other)"} <= set(Page(tmp_path / "r.html").texts)
    with pytest.raises(InputError, match=r"the prediction \(the other\) has 2 sentences"):
        evaluate_predicted(GOLD, gold, against=GOLD[:2])


def test_differing_lines_are_named(gold):
    with pytest.warns(CWSWarning, match="line 2: the characters differ"):
        scores = evaluate_predicted([GOLD[0], ["她", "喜欢", "书"], GOLD[2]], gold)
    assert scores["differing_lines"] == [{"predicted": 2, "gold": 3}]
    assert scores["f"] == 7 / 8


@pytest.mark.parametrize(
    ("predicted", "message"),
    [
        (GOLD[::2], r"first differ at line 2 \(gold line 3\)"),
        (GOLD[:2], "nothing answers to gold line 5"),
        ([*GOLD, ["多"]], "line 4 is past the end"),
        (GOLD[::-1], "mostly not that of"),
    ],
)
def test_output_for_another_text(gold, predicted, message):
    with pytest.raises(InputError, match=message):
        evaluate_predicted(predicted, gold)


def test_a_raw_gold_is_refused():
    with pytest.raises(InputError, match="not segmented"):
        evaluate(Pairs(), [["我们喜欢音乐"]])


@pytest.mark.parametrize(("seg", "charts"), [(Pairs(), 3), (BarePairs(), 1)])
def test_the_report_shows_charts_and_gold_above_prediction(gold, tmp_path, seg, charts):
    evaluate(seg, gold, against=gold, report=tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert page.tags.count("svg") == charts
    start = page.texts.index("Gold")
    assert page.texts[start - 1 : start + 7] == [
        "1×",
        "Gold",
        "他",
        "喜欢",
        "书",
        "Predicted",
        "他喜",
        "欢书",
    ]


def test_markup_in_the_report_stays_text(tmp_path):
    seg, markup = Pairs(), "</title><script>go(1)</script>"
    seg.info = {"name": markup}
    evaluate(seg, [["<img>", "&amp;", "<i>我", markup, "<u>"]] * 2, against=seg, report=tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert {markup, "<img>", "&amp;"} <= set(page.texts)
    assert not {"script", "img", "i", "u", "link"} & set(page.tags)
    assert not {"src", "href"} & page.attributes


def test_the_report_destroys_nothing(gold, tmp_path):
    with pytest.raises(InputError, match="would overwrite"):
        evaluate(Pairs(), gold, report=gold)
    with pytest.raises(InputError, match="no such file"):
        evaluate(Pairs(), tmp_path / "gone", report=tmp_path / "r.html")
    assert list(tmp_path.iterdir()) == [gold]
    assert evaluate_predicted(GOLD, gold)["f"] == 1
