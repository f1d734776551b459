import pickle

import numpy as np
import pytest

import spacy_cws
from spacy_cws.errors import InputError, RecipeError
from spacy_cws.learn.segmenting.fit import Fitting
from spacy_cws.learn.segmenting.folded_corpus import Corpus, Gold, in_pieces
from spacy_cws.learn.segmenting.recipe import load_recipe, recipe_names
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.lexicon import Entry
from spacy_cws.segmenting.features.lexicon_table import find_words
from spacy_cws.text.batch import code_points


def dev_f(segmenter, assets):
    return spacy_cws.evaluate(segmenter, assets / "sample_dev.txt")["f"]


@pytest.mark.parametrize("recipe", recipe_names())
def test_every_recipe_learns_and_the_same_seed_gives_the_same_model(
    recipe, small_model, sample_sentences, assets
):
    assert dev_f(small_model(recipe), assets) > 0.8
    assert pickle.dumps(spacy_cws.train(sample_sentences, recipe)) == pickle.dumps(small_model(recipe))
    other = spacy_cws.train(sample_sentences, recipe, seed=5)
    assert other.nbest("南京市长江大桥", 3) != small_model(recipe).nbest("南京市长江大桥", 3)


@pytest.mark.parametrize(
    "recipe, settings",
    [
        ("latent", {"features.statistics": True, "trainer": "adf", "training.restarts": 2}),
        ("latent", {"character.decoder": "path", "character.scheme": "six", "character.latent_states": 3}),
        ("crf", {"trainer": "lbfgs", "trainer.passes": 30}),
        ("crf", {"trainer.passes": 20, "trainer.@trainers": "sgd.v1", "character.edge_features": False}),
        ("crf", {"trainer": "margin", "trainer.loss": "psi", "trainer.penalty": "scad"}),
        ("default", {"features.linguistic": True, "trainer": "isgd"}),
        ("unsupervised", {"features.statistics.measures": ["cng", "avs", "tcf", "tcb"]}),
        ("default", {"word": True, "word.beam": 2}),
    ],
)
def test_mixtures(recipe, settings, sample_sentences, assets):
    assert dev_f(spacy_cws.train(sample_sentences, recipe, settings=settings), assets) > 0.75


@pytest.mark.parametrize(
    "recipe, settings, cause",
    [
        ("nothing", {}, "Unknown recipe 'nothing'.*crf"),
        ("latent", {"trainer": "margin"}, "margin trainer cannot train latent"),
        ("default", {"trainer": "adam"}, "Unknown trainer 'adam'"),
        ("default", {"trainer.speed": 1}, "Unknown setting trainer.speed"),
        ("default", {"trainer.passes": 0}, "trainer.passes must be at least 1"),
        ("default", {"trainer.rate": "fast"}, "must be a number"),
        ("default", {"passes": 2}, "as in trainer.passes"),
        ("default", {"character.scheme": "BIO"}, "one of BMES, BIE, six"),
        ("default", {"features.colours": True}, "Unknown feature group"),
        ("default", {"rules.url": False}, "Unknown setting rules.url"),
        ("default", {"features": False}, "needs features"),
        ("perceptron", {"trainer.passes": 2}, r"settings are in \[word\]"),
    ],
)
def test_settings_that_cannot_work_are_refused_by_name(recipe, settings, cause):
    with pytest.raises(RecipeError, match=cause):
        load_recipe(recipe, settings)


def test_a_recipe_reads_back_from_its_own_text(tmp_path):
    recipe = load_recipe("best", {"meta.credits": 'costs $5 ${x}\n[word] "quoted" %s', "meta.version": "1.0"})
    (tmp_path / "mine.cfg").write_text(recipe.text, "utf-16")
    assert load_recipe(tmp_path / "mine.cfg").config == recipe.config
    (tmp_path / "mine.cfg").write_text("passes = 3")
    with pytest.raises(RecipeError, match="mine.cfg is not a valid config"):
        load_recipe(tmp_path / "mine.cfg")


@pytest.mark.parametrize(
    "text, cause", [("\n \n", "empty"), ("我们喜欢音乐，他们喜欢看电影。\n" * 30, "not segmented")]
)
def test_a_corpus_that_teaches_nothing(tmp_path, text, cause):
    (tmp_path / "corpus.txt").write_text(text, "utf-8")
    with pytest.raises(InputError, match=cause):
        spacy_cws.train(tmp_path / "corpus.txt", output=tmp_path / "model")
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize("recipe", recipe_names())
def test_one_sentence_is_enough(recipe):
    assert spacy_cws.train([["我们", "喜欢", "音乐"]], recipe).cut("我们喜欢音乐") == ["我们", "喜欢", "音乐"]


def test_training_stops_early_and_keeps_the_best_pass(sample_sentences, assets):
    history = []
    settings = {"trainer.passes": 200, "trainer.patience": 2, "trainer.average": False}
    model = spacy_cws.train(
        sample_sentences, dev=assets / "sample_dev.txt", settings=settings, history=history
    )
    scores = [record["f"] for record in history]
    assert len(scores) == np.argmax(scores) + 3 and max(scores) == model.info["scores"][0]["f"]


def test_without_development_data_no_sentence_is_lost(sample_sentences):
    history = []
    model = spacy_cws.train([*sample_sentences * 2, ["云杉苑", "很", "大"]], history=history)
    assert "云杉苑" in model.training_words
    assert history[0]["f"] is not None and history[-1]["f"] is None


def test_a_fold_sees_only_the_other_folds_words():
    corpus = Corpus([["苹果", "好吃"], ["香蕉", "好吃"]], Rules(), n_folds=2)
    symbols = corpus.lexicon.alphabet.encode(code_points("苹果香蕉好吃\n"))
    assert [find_words(table, symbols)[:, 0].tolist() for table in corpus.fold_tables()] == [[2, 4], [0, 4]]


def test_the_development_score_is_word_f():
    gold = Gold.of([["我们", "喜欢", "音乐"], ["好"]], Rules())
    assert gold.f_score(Gold.of([["我", "们", "喜欢", "音乐"], ["好"]], Rules()).cuts) == pytest.approx(6 / 9)


def test_a_corpus_on_one_line_is_broken_up(sample_sentences):
    words = [word for sentence in sample_sentences for word in sentence]
    pieces = in_pieces([words])
    assert len(pieces) > 10 and [word for piece in pieces for word in piece] == words


@pytest.mark.parametrize("recipe", ["default", "perceptron"])
def test_a_standard_that_disagrees_with_a_rule(recipe, sample_sentences):
    corpus = sample_sentences + [["比分", "是", str(n), ":", "2", "。"] for n in range(30)]
    with pytest.warns(spacy_cws.CWSWarning, match="rules.times=false"):
        assert "3:2" in spacy_cws.train(corpus, recipe).cut("比分是3:2。")
    for value in (False, "auto"):
        assert ":" in spacy_cws.train(corpus, recipe, settings={"rules.times": value}).cut("比分是3:2。")


def test_an_outside_lexicon_teaches_unseen_words(sample_sentences):
    words = [*{word for sentence in sample_sentences for word in sentence}, "鸳鸯 20 n", "葡萄酒"]
    model = spacy_cws.train(sample_sentences, lexicon=words)
    assert {"鸳鸯", "葡萄酒"} <= set(model.cut("他看鸳鸯喝葡萄酒"))
    assert "鸳鸯" not in model.training_words


def test_raw_text_feeds_the_statistics_and_is_refused_elsewhere(sample_sentences, small_model, assets):
    def n_strings(model):
        return sum(len(part.group.tables.get("ranks", ())) for part in model._engine.model.weights)

    raw = assets / "sample_raw.txt"
    assert n_strings(spacy_cws.train(sample_sentences, "unsupervised", raw=raw)) > n_strings(
        small_model("unsupervised")
    )
    with pytest.raises(RecipeError, match="no use for raw text"):
        spacy_cws.train(sample_sentences, raw=raw)


def test_unlisted_words_get_no_count_and_no_line_of_their_own():
    sentences = [["苹果", "好吃"], ["香蕉", "好吃"]] * 2
    fitting = Fitting(
        load_recipe("default"),
        Rules(),
        auxiliary=[["香蕉", "苹果", "甜"]],
        outside={"香蕉": Entry(outside=7, tag="n")},
        unlisted={"苹果", "香蕉"},
    )
    expected = {"好吃": Entry(count=4), "甜": Entry(auxiliary=1), "香蕉": Entry(outside=7, tag="n")}
    assert fitting.fit(sentences, None).lexicon.entries() == expected
    corpus = fitting.corpus(sentences, None)
    symbols = corpus.lexicon.alphabet.encode(code_points("苹果香蕉\n"))
    in_full = find_words(corpus.lexicon.table, symbols).tolist()
    assert all(find_words(table, symbols).tolist() == in_full for table in corpus.fold_tables())
