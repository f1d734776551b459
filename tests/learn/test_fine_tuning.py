import pytest

import spacy_cws
from spacy_cws.errors import RecipeError
from spacy_cws.learn.segmenting.folded_corpus import Corpus
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.lexicon import HEADER, Entry, Lexicon
from spacy_cws.segmenting.features.lexicon_table import CLASS_FIELDS, TAG, find_words
from spacy_cws.text.alphabet import Alphabet
from spacy_cws.text.batch import code_points


def dev_f(segmenter, assets):
    return spacy_cws.evaluate(segmenter, assets / "sample_dev.txt")["f"]


NEW_DOMAIN = [
    [who, verb, "光栅扫描", "的", "伺服电机", "。"]
    for who in ("我们", "工人", "他")
    for verb in ("检查", "需要", "修理")
]


def test_fine_tuning_learns_the_new_and_keeps_the_old(assets):
    base, text = spacy_cws.load(), "他们买了光栅扫描的伺服电机"
    tuned = spacy_cws.train(NEW_DOMAIN * 4, base=base)
    assert "光栅扫描" not in base.cut(text) and {"光栅扫描", "伺服电机"} <= set(tuned.cut(text))
    assert dev_f(tuned, assets) > dev_f(base, assets) - 0.01
    assert tuned.info["license"] == base.info["license"] and base.info["credits"] in tuned.info["credits"]


@pytest.mark.parametrize("recipe", ["crf", "latent", "unsupervised", "margin", "perceptron", "best"])
def test_every_kind_of_model_can_be_a_base(recipe, small_model, assets):
    tuned = spacy_cws.train(NEW_DOMAIN * 4, base=small_model(recipe))
    assert "伺服电机" in tuned.cut("他修理光栅扫描的伺服电机。")
    assert dev_f(tuned, assets) > dev_f(small_model(recipe), assets) - 0.05


def test_a_recipe_of_another_kind_than_the_base():
    with pytest.raises(RecipeError, match="another kind of model"):
        spacy_cws.train(NEW_DOMAIN, "perceptron", base="default")


def tag_number(lexicon, word):
    found = find_words(lexicon.table, lexicon.alphabet.encode(code_points(word + "\n")))
    (word_class,) = found[found[:, 1] == len(word), 2]
    return word_class >> CLASS_FIELDS[TAG][0]


# 喜欢 stands on two lines, so that its tag comes later than the word does.
BASE_LINES = "抖音\t5\t\t\t\n喜欢\t9\t\t\t\n台湾\t\t\t8\tns\nT恤\t\t\t3\tn\n喜欢\t\t\t7\tv\n"


@pytest.mark.parametrize(
    "outside, new_numbers",
    [
        ({}, {}),
        ({"抖音": "brand"}, {"抖音": 4}),
        ({"抖音": "v", "快手": "brand"}, {"抖音": 3, "快手": 4}),
        ({"台湾": "place", "喜欢": "n"}, {}),
        ({"臺灣": "place", "ｔ恤": "v"}, {}),
    ],
)
def test_the_tags_of_a_base_keep_their_numbers_and_their_words(outside, new_numbers):
    base = Lexicon((HEADER + BASE_LINES).encode(), Alphabet.empty().extended(code_points(BASE_LINES)))
    entries = {word: Entry(outside=1000, tag=tag) for word, tag in outside.items()}
    lexicon = Corpus(NEW_DOMAIN, Rules(), outside=entries, base=base).lexicon
    expected = {"台湾": 1, "T恤": 2, "喜欢": 3} | new_numbers
    assert {word: tag_number(lexicon, word) for word in expected} == expected


def test_a_tagged_word_does_not_change_unrelated_text(sample_sentences, assets):
    words = sorted({word for sentence in sample_sentences for word in sentence})
    tagged_words = [f"{word} 5 {'n' * min(len(word), 3)}" for word in words]
    texts = (assets / "sample_raw.txt").read_text("utf-8").splitlines()
    base = spacy_cws.train([["抖音"]] * 500 + sample_sentences, lexicon=tagged_words)
    plain = spacy_cws.train(NEW_DOMAIN, base=base, lexicon=["抖音 1000"])
    tagged = spacy_cws.train(NEW_DOMAIN, base=base, lexicon=["抖音 1000 brand"])
    assert [tagged.nbest(text, 2) for text in texts[:20]] == [plain.nbest(text, 2) for text in texts[:20]]


def test_the_dictionary_of_a_base_stays(small_model):
    tuned = spacy_cws.train(NEW_DOMAIN, base=small_model("default").with_user_dict(["们喜"]))
    assert "们喜" in tuned.cut("我们喜欢音乐")


@pytest.mark.parametrize("recipe", [None, "dual"])
def test_a_pretrained_model_adopts_the_standard_of_the_corpus(small_model, recipe):
    corpus = [["我", "们", "喜欢音乐"], ["他", "们", "喜欢音乐", "吗"]] * 30
    model = spacy_cws.train(corpus, pretrained=True, base=recipe and small_model(recipe))
    assert model.cut("我们喜欢音乐") == corpus[0] and model.training_words == {*corpus[0], *corpus[1]}
    if not recipe:
        assert "图书馆" in model.cut("他在图书馆看书") and model.info["license"] == "CC-BY-SA-4.0"
