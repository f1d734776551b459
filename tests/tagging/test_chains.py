"""Where chains end, and the entities that need another layout than the usual one."""

import dataclasses
import warnings
from pathlib import Path

import pytest

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.errors import CWSWarning
from spacy_cws.tagging.layout import Layout

OLD = Path(__file__).parents[1] / "storage" / "formats" / "3"
MEETING = "会议于2024年5月1日在北京大学举行"


def named(finder, text):
    return [f"{entity.text}/{entity.label}" for entity in finder.find(text)]


def marked(*parts):
    """An example from plain strings and (text, label) pairs."""
    text, spans = "", []
    for part in parts:
        word, label = (part, None) if isinstance(part, str) else part
        spans += [(len(text), len(text) + len(word), label)] if label else []
        text += word
    return text, spans


def trained_without_warning(examples, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", CWSWarning)
        return spacy_cws.train_ner(examples, **options)


@pytest.mark.parametrize("between", ["\n", "\r\n", "\u2028", "，", "；", " ", ""])
def test_no_entity_breaks_where_a_long_chain_ends(between):
    expected = ["2024年5月1日/DATE", "北京大学/ORG"] * 400
    assert named(spacy_cws.load_ner(), (MEETING + between) * 400) == expected


def test_a_comma_inside_an_entity_does_not_end_a_long_chain():
    example = marked("他看了", ("你好，李焕英", "FILM"), "以后")
    finder = spacy_cws.train_ner([example] * 9 + [(example[0] * 2, [(3, 9, "FILM"), (14, 20, "FILM")])] * 9)
    assert named(finder, example[0] * 300) == ["你好，李焕英/FILM"] * 300


def test_a_long_example_is_learnt_whole():
    example = marked(*["他在", ("雾棠 Lake 镇", "PLACE"), "住过"] * 200)
    assert named(trained_without_warning([example]), example[0]) == ["雾棠 Lake 镇/PLACE"] * 200


def test_a_new_tagger_reads_each_line_alone():
    tagger = spacy_cws.train_tagger([[("他", "代"), ("锁", "动")], [("锁", "名")]] * 9)
    assert tagger.tag("他锁") == [("他", "代"), ("锁", "动")]
    assert tagger.tag("他\n锁")[1] == tagger.tag_words(["他", "\n", "锁"])[2] == ("锁", "名")


def test_an_old_model_keeps_its_layout_when_it_is_saved_again(tmp_path):
    spacy_cws.load_ner(OLD / "ner").save(tmp_path)
    assert engine_of(spacy_cws.load_ner(tmp_path)).labelling.model.layout == Layout(ends_at_lines=False)


ODD = [
    (["我读了", ("《谁动了我的奶酪？》", "BOOK"), "这本书"], {"stops": "。!"}),
    (["他在", ("Yahoo!奇摩", "ORG"), "工作"], {"stops": "。?"}),
    (["我喜欢", ("早安少女组。 二期", "BAND"), "的歌"], {"stops": "!?"}),
    (["我喜欢", ("你好！　世界", "SONG"), "的歌"], {"stops": "。?", "reads_gaps": True}),
    (
        ["出席：", ("张 三", "PERSON"), " ", ("李　四", "PERSON"), "  ", ("王小明", "PERSON")],
        {"reads_gaps": True},
    ),
    (["每次", ("10", "DOSE"), ("mg", "UNIT"), "口服"], {"splits": (("digit", "letter"),)}),
    (["型号", ("AB", "MAKER"), ("CD", "SERIES"), "有货"], {"splits": (("letter", "letter"),)}),
]


@pytest.mark.parametrize("parts, changes", ODD)
@pytest.mark.parametrize("base", [None, OLD / "ner"])
def test_entities_with_punctuation_or_spaces_or_inside_a_run_are_learnt(parts, changes, base):
    text, spans = marked(*parts)
    finder = trained_without_warning(
        [(text, spans), ("你去吗？我不去！好。", [])] * 9, base=base, segmenter="default"
    )
    assert base or engine_of(finder).labelling.model.layout == dataclasses.replace(Layout(), **changes)
    for found in (
        finder.find(text),
        finder.find_batch(["", text])[1],
        [e for e, _ in finder.confidence(text)],
    ):
        assert [(e.start, e.end, e.label) for e in found] == spans


def test_a_layout_is_saved_and_holds_for_other_words(tmp_path):
    doses = [
        marked("每次", (n, "DOSE"), (u, "UNIT"), "口服") for n in ("5", "10", "2.5") for u in ("mg", "ml")
    ]
    spacy_cws.train_ner(doses * 3, output=tmp_path / "model")
    assert named(spacy_cws.load_ner(tmp_path / "model"), "每次75mg口服") == ["75/DOSE", "mg/UNIT"]


def test_what_cannot_be_learnt_is_counted_in_a_warning():
    nested = ("他在北京大学", [(2, 6, "ORG"), (2, 4, "LOC")])
    examples = [nested] * 3 + [marked("他叫", ("张\n三", "PERSON"))] * 2
    with pytest.warns(CWSWarning, match=r"5 of 8 entities.*3 nested.*'北京'.*2 across a line break"):
        spacy_cws.train_ner(examples)


def test_a_rare_slip_does_not_change_the_layout():
    examples = [marked("他用", ("Python", "TOOL"))] * 99 + [marked("他用", ("Pytho", "TOOL"), "n")]
    with pytest.warns(CWSWarning, match="1 of 100 entities.*inside a run.*'Pytho'"):
        assert engine_of(spacy_cws.train_ner(examples)).labelling.model.layout == Layout()
