import pytest

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError, RecipeError
from spacy_cws.tagging.model_files import write_files

SENTENCES = [
    [("他", "代"), ("锁", "动"), ("门", "名")],
    [("买", "动"), ("一", "数"), ("把", "量"), ("锁", "名")],
] * 5
DRUGS = [
    (f"{who}服用{drug}。", [(3, 3 + len(drug), "DRUG")])
    for who in "他她我"
    for drug in ("布洛芬", "阿莫西林")
] * 4


def test_a_tagger_learns_its_own_tags_from_the_context():
    tagger = spacy_cws.train_tagger(SENTENCES)
    assert [tagger.tag_words(word for word, _ in pairs) for pairs in SENTENCES] == SENTENCES
    assert set(tagger.tags) == set("代动名数量")


def test_the_same_seed_gives_the_same_model():
    first, second, other = (engine_of(spacy_cws.train_tagger(SENTENCES, seed=n)).labelling for n in (1, 1, 2))
    assert write_files(first) == write_files(second) != write_files(other)


def test_a_base_helps_with_another_tag_set():
    tagger = spacy_cws.train_tagger(SENTENCES, base="default")
    assert [tag for _, tag in tagger.tag_words(["她们", "修理", "三", "辆", "汽车"])] == list("代动数量名")
    assert "CC-BY-SA-4.0" in tagger.info["license"] and "Fine-tuned from" in tagger.info["credits"]


def test_a_base_keeps_the_tags_that_a_small_corpus_lacks():
    tagger = spacy_cws.train_tagger([[("他", "PN"), ("焯", "VV"), ("水", "NN")]] * 3, base="default")
    text = "因为下雨，我们把两场比赛取消了。"
    assert tagger.tag(text) == spacy_cws.load_tagger().tag(text)


def test_progress_and_the_development_score_are_shown(capsys):
    tagger = spacy_cws.train_tagger(SENTENCES, dev=SENTENCES[:2], progress=True)
    assert "dev accuracy 100.00" in capsys.readouterr().err and tagger.info["scores"][0]["f"] == 1


def test_an_entity_model_learns_new_labels_and_keeps_those_of_its_base():
    alone, tuned = spacy_cws.train_ner(DRUGS), spacy_cws.train_ner(DRUGS, base="default")
    assert [entity[:2] for entity in alone.find("你服用布洛芬。")] == [
        ("布洛芬", "DRUG")
    ] and alone.labels == ("DRUG",)
    assert [entity.label for entity in tuned.find("郑雨桐昨天服用布洛芬。")] == ["PERSON", "DATE", "DRUG"]


def test_an_entity_may_end_inside_a_word():
    segmenter = spacy_cws.load(user_dict=["来华"])
    finder = spacy_cws.train_ner([("他们来华访问", [(3, 4, "国")])] * 9, segmenter=segmenter)
    assert finder.find("他们来华访问") == [("华", "国", 3, 4)]


@pytest.mark.parametrize(
    "call, error, cause",
    [
        (lambda: spacy_cws.train_tagger([]), InputError, "empty"),
        (lambda: spacy_cws.train_tagger([[(f"w{k}", f"t{k}")] for k in range(1100)]), InputError, "too many"),
        (lambda: spacy_cws.train_ner([("我们", [])]), InputError, "no entit"),
        (
            lambda: spacy_cws.train_tagger(SENTENCES, settings={"templates.colour": "own"}),
            RecipeError,
            "colour",
        ),
        (
            lambda: spacy_cws.train_tagger(SENTENCES, settings={"templates.word": "first"}),
            RecipeError,
            "places",
        ),
    ],
)
def test_what_cannot_be_learnt_is_named(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def many_labels(n):
    names = [chr(0x6C40 + k) + chr(0x6D40 + k) for k in range(n)]
    return [(f"{who}买了{name}。", [(3, 5, f"L{k}")]) for who in "他她我" for k, name in enumerate(names)] * 3


@pytest.mark.parametrize("trainer", [{}, {"trainer.@trainers": "adf.v1"}])
def test_many_labels_are_learnt_without_a_weight_for_each_label_and_feature(trainer):
    examples = many_labels(12)
    finder = spacy_cws.train_ner(examples, settings={"training.dense_weights": 0} | trainer)
    assert [[(e.start, e.end, e.label) for e in finder.find(text)] for text, _ in examples] == [
        spans for _, spans in examples
    ]


def test_a_base_survives_whole_beside_many_labels():
    base, text = spacy_cws.load_ner(), "郑雨桐昨天从复旦大学到了南京，看望陳建宏。"
    settings = {"training.dense_weights": 0, "trainer.rate": 1e-6, "trainer.passes": 1}
    tuned = spacy_cws.train_ner(
        [(f"第{k}号", [(1, 2, f"L{k}")]) for k in range(9)], base=base, settings=settings
    )
    assert tuned.find(text) == base.find(text) and len(tuned.labels) > 10
