"""Users' lists match by the same fold as counts do, and saved models keep the fold that they had."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import spacy_cws
import spacy_cws.jieba as jieba
from spacy_cws.text.folding import folded
from spacy_cws.text.list_folds import list_fold

FORMAT_3 = Path(__file__).parents[1] / "storage" / "formats" / "3"
SPELLINGS = [
    ("星火计划", "星火計畫"),
    ("星火計畫", "星火计划"),
    ("反复答复组", "反覆答复組"),
    ("小侄女茶铺", "小姪女茶舖"),
    ("借着风楼", "藉著風樓"),
    ("ai星火", "𝐀Ｉ星火"),
]


@pytest.mark.parametrize(("listed", "written"), SPELLINGS)
def test_one_spelling_matches_the_other_everywhere(listed, written):
    text = f"這是{written}。"
    assert folded(listed) == folded(written)
    assert written in spacy_cws.load(soft_dict=[listed]).cut(text)
    assert written in spacy_cws.load(soft_dict=[listed]).cut_batch([text])[0]
    assert (written, "nz") in spacy_cws.load_tagger(soft_dict=[(listed, 5, "nz")]).tag(text)
    assert spacy_cws.load_ner(names={listed: "P"}).find(text) == [(written, "P", 2, len(text) - 1)]
    tokenizer = jieba.Tokenizer([f"词{k}" for k in range(200)])
    tokenizer.initialize()
    tokenizer.add_word(listed)  # too small a change for a new build
    assert written in tokenizer.lcut(text)


def test_the_later_of_two_spellings_wins():
    names = {"星火计划": "A", "星火計畫": "B", "星火計劃": "C"}
    assert [e.label for e in spacy_cws.load_ner(names=names).find("星火计划、星火計畫")] == ["C", "C"]


def test_each_character_matches_the_one_that_it_is_counted_as():
    characters = "\0".join(map(chr, range(0x30000)))
    table, codes = list_fold().table, np.array(list(map(ord, folded(characters)[::2])))
    assert np.array_equal(table[codes], table[:0x30000]) and np.array_equal(table[table], table)


def test_a_dictionary_keeps_its_fold_when_it_is_saved(tmp_path):
    segmenter = spacy_cws.load(FORMAT_3 / "compiled", soft_dict=["星火计划"])
    segmenter.save(tmp_path / "model")
    for copy in segmenter, spacy_cws.load(tmp_path / "model"), pickle.loads(pickle.dumps(segmenter)):
        assert copy.cut("我们的星火計畫") == ["我们", "的", "星火計畫"]
