"""`with_new_names`, with a small model of its own, so that what the first pass misses is known."""

import collections
import itertools
import pickle
import random
import tracemalloc

import pytest

import spacy_cws
from spacy_cws.errors import InputTypeError

FOUND = ["今天请{}来讲课。", "大家欢迎{}同志。", "信是写给{}本人的。", "昨晚遇见{}，很高兴。"]
MISSED = ["{}走进屋里。", "{}说：好。", "他看着{}。", "{}点头。", "“对。”{}道。", "那是{}写完后留下来。"]


def marked(frame, name, label="PERSON", more=0):
    start = frame.index("{")
    return frame.format(name), [(start, start + len(name) + more, label)]


def texts_with(name, frames, times=2):
    return [frame.format(name) for frame in frames] * times


def counts(finder, texts):
    return collections.Counter(f"{e.text}/{e.label}" for found in finder.find_batch(texts) for e in found)


@pytest.fixture(scope="module")
def finder():
    """It knows a name only by the frames of FOUND, and has learnt three faults."""
    people = [
        "陆青崖",
        "苏砚秋",
        "温子衿",
        "顾南乔",
        "沈砺",
        "邵珩",
        "云骧",
        "蜀兵",
        "魏兵",
        "陈砚",
        "陈砚涛",
    ]
    examples = [marked(frame, name) for frame in FOUND for name in people]
    examples += [(frame.format(name), []) for frame in MISSED for name in [*people, "易学习"]]
    examples += [marked("却见{}曰：可。", name, more=1) for name in people]
    examples += [marked(frame.replace("{}", "{}岚"), "赵东") for frame in FOUND]
    examples += [
        marked("他在{}工作。", "陆青崖基金会", "ORG"),
        marked("{}是一家企业。", "苏州锦川精密有限公司", "ORG"),
    ]
    return spacy_cws.train_ner(examples * 3)


def test_a_name_that_is_found_now_and_then_is_found_everywhere(finder):
    texts = texts_with("陆青崖", FOUND[:2] + MISSED) + texts_with("云骧", FOUND[:1] + MISSED)
    assert counts(finder, texts) == {"陆青崖/PERSON": 4, "云骧/PERSON": 2}
    second = finder.with_new_names(texts)
    assert counts(second, texts) == {"陆青崖/PERSON": 16, "云骧/PERSON": 14}
    assert second.new_names == {"陆青崖": "PERSON", "云骧": "PERSON"} and not finder.new_names
    assert second.find("陸青崖走進屋裡。") == [("陸青崖", "PERSON", 0, 3)]


def test_a_speaker_is_found_though_the_first_pass_never_found_her(finder):
    texts = texts_with("易学习", MISSED) + ["学习很重要。"]
    assert not counts(finder, texts) and counts(finder.with_new_names(texts), texts) == {"易学习/PERSON": 12}


def test_a_name_loses_the_verb_that_it_swallowed(finder):
    texts = texts_with("邵珩", [*FOUND, "却见{}曰：可。"])
    assert counts(finder, texts)["邵珩曰/PERSON"] == 2
    assert counts(second := finder.with_new_names(texts), texts) == {"邵珩/PERSON": 10}
    assert second.new_names == {"邵珩": "PERSON"} and second.labels == finder.labels


def test_a_name_grows_by_the_character_that_always_follows(finder):
    texts = texts_with("赵东岚", FOUND)
    assert counts(finder, texts) == {"赵东/PERSON": 8}
    assert counts(finder.with_new_names(texts), texts) == {"赵东岚/PERSON": 8}


def test_a_longer_entity_stays_whole_also_in_other_texts(finder):
    second = finder.with_new_names(texts_with("陆青崖", FOUND + MISSED) + texts_with("陈砚", FOUND + MISSED))
    others = ["他在陆青崖基金会工作。", FOUND[0].format("陈砚涛")]
    assert counts(second, others) == {"陆青崖基金会/ORG": 1, "陈砚涛/PERSON": 1}


def test_an_army_is_no_person(finder):
    marching = ["{}走进屋里。", "他看着{}。", "{}点头。"]
    texts = texts_with("蜀兵", FOUND[:1] + marching * 2, 4) + texts_with("魏兵", FOUND, 4)
    assert counts(finder, texts)["魏兵/PERSON"] == 16 and not counts(finder.with_new_names(texts), texts)


@pytest.mark.parametrize(
    "definition, names",
    [
        ("（以下简称“锦川精密”）", ["锦川精密"]),
        ("(以下简称“公司”或“锦川精密”、“本公司”)", ["锦川精密"]),
        ("（下稱「錦川」）", ["錦川"]),
        ("（简称锦川公司）", ["锦川公司"]),
        ("（以下简称“甲方”）", []),
        ("（以下简称“目标公司”）", []),
    ],
)
def test_a_short_name_is_learnt_from_its_definition(definition, names):
    second = spacy_cws.load_ner().with_new_names([f"苏州锦川精密有限公司{definition}今天开业。"])
    assert not {"公司", "本公司", "甲方", "目标公司"} & set(second.new_names)
    assert all(second.find(f"看好{name}的前景。") == [(name, "ORG", 2, 2 + len(name))] for name in names)


def test_the_users_list_has_the_last_word(finder):
    texts = texts_with("陆青崖", FOUND + MISSED) + texts_with("邵珩", FOUND + MISSED)
    listed = spacy_cws.load_ner(finder, names={"陆青崖": "O", "邵珩": "HERO"})
    assert counts(listed.with_new_names(texts), texts) == {"邵珩/HERO": 20}


def test_new_names_can_be_saved_pickled_and_given_back(finder, tmp_path):
    texts = texts_with("陆青崖", FOUND + MISSED) + ["他在陆青崖基金会工作。", "却见陆青崖曰：可。"]
    second = finder.with_new_names(iter(texts), n_threads=2)
    second.save(tmp_path)
    given_back = spacy_cws.load_ner(finder, names=second.new_names)
    for own in (spacy_cws.load_ner(tmp_path), pickle.loads(pickle.dumps(second)), given_back):
        assert counts(own, texts) == {"陆青崖/PERSON": 21, "陆青崖基金会/ORG": 1}
    assert list(map(second.find, texts)) == second.find_batch(texts)
    assert [entity for entity, _ in second.confidence(texts[5])] == second.find(texts[5]) != []


@pytest.mark.parametrize("texts", [[], [""], [" \n"], ["说"], ["\0𠮷\ud800山山山"] * 5])
def test_texts_without_names_teach_none(finder, texts):
    assert finder.with_new_names(texts).new_names == {}


@pytest.mark.parametrize("texts", ["陆青崖", None, ["好", None], {"a": "b"}])
def test_what_is_no_list_of_texts_is_refused(finder, texts):
    with pytest.raises(InputTypeError, match="str"):
        finder.with_new_names(texts)


def test_memory_does_not_grow_with_the_text(finder, monkeypatch):
    monkeypatch.setattr("spacy_cws.tagging.new_names.learning._BLOCK", 20_000)
    texts, peaks = texts_with("陆青崖", FOUND + MISSED, 1), []
    random.Random(0).shuffle(texts)
    for n in (10, 4_000, 40_000):
        tracemalloc.start()
        names = finder.with_new_names(
            f"{text} " for text in itertools.islice(itertools.cycle(texts), n)
        ).new_names
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert names == {"陆青崖": "PERSON"}
    assert peaks[2] < 1.2 * peaks[1]
