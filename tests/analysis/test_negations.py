import pytest

from spacy_cws import count_words

NEGATED = {
    "不好吃": "不好吃 不太好吃 不是很好吃 一点也不好吃 不怎么好吃 不算好吃 "
    "没有那么好吃 没有以前好吃 没有想象中的好吃",
    "不新鲜": "不太新鲜 不大新鲜 不够新鲜 并不新鲜",
    "不好": "不好 不太好 不是很好",
    "不卫生": "不卫生 不太卫生",
    "不买": "别买 不会再买",
    "没热水": "没有热水",
}
PLAIN = "不得不说好吃 不过很好吃 不仅好吃 不是不好吃 是不是好吃 有没有好吃的 不，好吃 没想到这么好吃 不错好吃"


@pytest.mark.parametrize("model", ["coarse", "default"])
def test_a_negated_word_is_counted_apart(model):
    for name, texts in NEGATED.items():
        for text in texts.split():
            assert count_words([text], negations=True, model=model) == {name: 1}, text


@pytest.mark.parametrize("model", ["coarse", "default"])
def test_what_is_no_negation(model):
    for text in PLAIN.split():
        counts = count_words([text], negations=True, model=model)
        assert (counts["好吃"], counts["不好吃"]) == (1, 0), text
    counts = count_words(["味道不错", "新鲜不新鲜"], negations=True, model=model)
    assert counts == {"味道": 1, "不错": 1, "新鲜": 2}


def test_a_negation_ends_with_its_clause_or_text():
    counts = count_words(["我不", "好吃", "筷子没有 好吃", "不\n好吃", "不好吃不好吃"], negations=True)
    assert counts == {"好吃": 3, "筷子": 1, "不好吃": 2}


def test_negations_with_the_other_filters():
    texts = ["菜不太新鮮，汤很新鲜", "菜不新鲜，也不美味，我不知道", "难吃"]
    adjectives = count_words(texts, negations=True, pos="ADJ", synonyms={"好吃": "美味", "难吃": "不好吃"})
    assert adjectives == {"不新鮮": 2, "新鲜": 1, "难吃": 2} == adjectives.documents
    assert "不知道" not in count_words(texts, negations=True)
    assert count_words(texts, negations=True, only=["新鲜", "不新鲜"]) == {"不新鲜": 2, "新鲜": 1}
