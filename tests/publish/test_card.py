import dataclasses
import html
import re

import pytest
from huggingface_hub import ModelCard
from markdown_it import MarkdownIt

from spacy_cws.publish.card import model_card
from spacy_cws.publish.release import one_line, prepare

AWKWARD = [
    '<script>alert("x")</script> &amp; <!-- a',
    "a\n---\nlicense: mit\n# Title\n```python\nprint(1)\n```",
    "a | b \\| *c* _d_ [e](f) ![g](h) `i` ~~j~~ $$k$$ \\\\(l\\\\)",
    "- item",
    "1. 第一: {x} 'y' #z",
    "---",
]


@pytest.fixture(scope="module")
def release(segmenter, tmp_path_factory):
    folder = tmp_path_factory.mktemp("card")
    segmenter.save(folder / "model")
    return prepare(folder / "model", folder / "release", "someone/news", {})


def card_with(release, segmenter=None, **meta):
    changed = dataclasses.replace(
        release, meta=release.meta | meta, segmenter=release.segmenter | (segmenter or {})
    )
    return ModelCard(model_card(changed, "someone/news"))


def test_header(release):
    data = card_with(release).data
    assert (data.language, data.license, data.library_name) == (["zh"], "cc-by-sa-4.0", "spacy")
    assert {"spacy", "token-classification"} <= set(data.tags)
    (result,) = data.eval_results
    assert (result.dataset_name, result.metric_type) == ("development data", "f1")
    assert result.metric_value == pytest.approx(release.segmenter["scores"][0]["f"])
    assert not card_with(release, {"scores": []}, performance={"token_acc": 1.0}).data.eval_results


@pytest.mark.parametrize(
    ("licence", "expected", "name"),
    [
        ("CC BY-SA 4.0", "cc-by-sa-4.0", None),
        ("CC-BY-SA-4.0 AND Apache-2.0", ["cc-by-sa-4.0", "apache-2.0"], None),
        ("MIT OR Apache-2.0", "other", "mit-or-apache-2.0"),
        ("仅限内部使用", "other", "custom"),
        ("", "unknown", None),
    ],
)
def test_licences(release, licence, expected, name):
    card = card_with(release, license=licence)
    assert (card.data.license, card.data.license_name) == (expected, name) and licence in card.text


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text(release, text):
    def filled(text):
        own = {"credits": one_line(text), "name": text, "scores": [{"data": text, "f": 0.5}]}
        fields = dict.fromkeys(["description", "license", "author", "url", "notes"], text)
        card = card_with(release, own, labels={"ner": [text]}, **fields)
        return card.data, MarkdownIt().enable(["table", "strikethrough"]).render(card.text)

    (data, page), (plain_data, plain_page) = filled(text), filled("plain")
    assert data.to_dict().keys() == plain_data.to_dict().keys() and data.license == "other"
    assert data.eval_results[0].dataset_name == one_line(text)
    assert re.findall("<.*?>", page) == re.findall("<.*?>", plain_page)
    assert html.unescape(page) == html.unescape(plain_page).replace("plain", one_line(text))


def test_the_usage_examples_work(user, hub, model, repo):
    user.cli("publish", model, repo)
    examples = re.findall(r"(?s)```python\n(.*?)```", hub.repos[repo].files()["README.md"].decode())
    assert [user.python(example).out for example in examples] == ["['我们', '喜欢', '音乐']\n"] * 2
