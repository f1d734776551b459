"""The rules that reconcile the tagging teachers' labels, and the way from those labels to models."""

import json

import pytest

import spacy_cws
from tests.training.samples import put, tiny_encoder
from training.embedded import word_lists
from training.tagging import build, dictionary, label_present, parts, signs
from training.tagging.conventions import Conventions
from training.tagging.corrections import conventional_jieba_tag, conventional_tags, with_listed_names
from training.tagging.dates import dates_in
from training.tagging.entity_labels import EntityVote
from training.tagging.sentences import Sentence
from training.tagging.treebank_labels import UNSURE, treebank_tags
from training.tagging.universal import with_universals

JIEBA = [
    "王小明 9 nr",
    "李志芳 9 nr",
    "王志明 9 nr",
    "李小芳 9 nr",
    "法国 900 ns",
    "北京 900 ns",
    "东京 90 ns",
    "日本 900 ns",
]
JIEBA += ["音乐 500 n", "喜欢 900 v", "方便 300 a", "计划 300 n"]
CEDICT = [
    f"{w} {w} [X1] /{gloss}/"
    for w, gloss in (("法国", "France"), ("日本", "Japan"), ("北京", "capital of China"))
]
CEDICT += [
    "东京 东京 [X1] /capital of Japan/",
    "北京大学 北京大学 [X1] /Peking University/",
    "王小明 王小明 [X1] /Wang (1901-1980)/",
]
CEDICT += [
    "音乐 音乐 [x1] /music/CL:段/",
    "喜欢 喜欢 [x1] /to like/",
    "方便 方便 [x1] /handy/",
    "计划 计划 [x1] /plan/to plan/CL:个/",
]
WORD_LISTS = {
    "admin_divisions": "雾棠镇\n云杉县",
    "zhwiki_foreign_name_parts": "科瓦连科\t5",
    "surnames": "王\t9\n李\t8\n赵\t5",
}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    files = {f"words/{name}.txt.gz": "哭笑不得\t5" for name in word_lists.PLAIN_LISTS}
    files |= {f"words/{name}.txt.gz": lines for name, lines in WORD_LISTS.items()}
    files |= {"words/cc-cedict.txt.gz": "\n".join(CEDICT), "jieba.txt": "\n".join(JIEBA)}
    files["ud/zh_gsdsimp-ud-train.conllu"] = (
        "1\t法国\t_\tPROPN\t_\t_\t_\t_\t_\t_\n2\t好\t_\tADJ\t_\t_\t_\t_\t_\t_"
    )
    files["cantonese/hkcancor.txt.gz"] = "\n".join(["佢/r 唔/d 去/v ./w"] * 20)
    files["ner/zh_gsdsimp-ud-train.iob2"] = "# text = 法国好\n1\t法国\tB-LOC\t-\t-\n2\t好\tO\t-\t-"
    for name, lines in files.items():
        put(folder / name, lines.split("\n"))
    with pytest.MonkeyPatch.context() as patch:
        for module in (word_lists, dictionary):
            patch.setattr(module, "jieba_file", lambda: folder / "jieba.txt")
        yield folder


@pytest.fixture(scope="module")
def known(data):
    return dictionary.read_dictionary(data)


def spans_of(marked):
    """From words such as 法国/LOC."""
    spans, start = [], 0
    for word, _, tag in (item.partition("/") for item in marked.split()):
        spans.append((start, start + len(word), tag))
        start += len(word)
    return spans


def sentence(by_spacy, by_lac="", spacy_entities=""):
    text, spans = "".join(item.partition("/")[0] for item in by_spacy.split()), spans_of(by_spacy)
    entities = [span for span in spans_of(spacy_entities) if span[2]]
    return Sentence(
        "tatoeba", text, text, [s[:2] for s in spans], spans_of(by_lac), [s[2] for s in spans], entities
    )


def shown(own, spans):
    return " ".join(f"{own.text[start:end]}/{label}" for start, end, label in sorted(spans))


@pytest.mark.parametrize(
    "words, by_lac, expected",
    [
        ("李 教授", "李教授/PER", "李/PERSON"),
        ("法国 政府", "法国政府/ORG", "法国/LOC"),
        ("法国 内政部", "法国/LOC 内政部/n", "法国内政部/ORG"),
        ("日本 东京", "日本东京/LOC", "日本/LOC 东京/LOC"),
        ("云杉县 雾棠镇", "云杉县雾棠镇/LOC", "云杉县/LOC 雾棠镇/LOC"),
        ("中 日 会谈", "中日/LOC 会谈/vn", "中/LOC 日/LOC"),
        ("他 访 华", "他/r 访华/v", "华/LOC"),
        ("全国 政协", "全国政协/ORG", "全国政协/ORG"),
        ("两 国", "两国/LOC", ""),
        ("很 方便", "很/d 方便/PER", ""),
        ("北京 大学", "北京/n 大学/n", "北京大学/ORG"),
    ],
)
def test_names_get_the_same_edges_whoever_found_them(known, words, by_lac, expected):
    own = sentence(words, by_lac)
    assert shown(own, EntityVote(Conventions(known)).together(own)) == expected


@pytest.mark.parametrize(
    "words, by_lac, expected",
    [
        ("在 2024年 5月 1日 下午 三点半 开会", "", "2024年5月1日下午三点半/DATE"),
        ("上 世纪 八十年代 初", "上世纪/TIME 八十年代初/TIME", "上世纪八十年代初/DATE"),
        ("三 号 选手", "三号/TIME 选手/n", ""),
        ("等 了 五 个 月", "等/v 了/u 五个月/TIME", ""),
        ("目前 有 一点 累", "目前/TIME 有/v 一点/TIME 累/a", ""),
    ],
)
def test_a_date_is_no_duration_and_no_vague_time(words, by_lac, expected):
    own = sentence(words, by_lac)
    assert shown(own, dates_in(own)) == expected


def test_the_word_lists_decide_between_the_teachers_tags(known):
    own = sentence("方便/NR 喜欢/NN 计划/NN 赵六/NN 😂/NN 3.5/NN", "方便/a 喜欢/v 计划/v 赵六/PER 😂/w 3.5/m")
    assert treebank_tags(own, known) == ["VA", "VV", UNSURE, "NR", "EM", "CD"]


@pytest.mark.parametrize(
    "words, by_lac, taught, expected",
    [
        ("比亚迪 盈利", "", "比亚迪/PERSON", "比亚迪/ORG"),
        ("宁德 时代 盈利", "", "宁德/LOC", "宁德时代/ORG"),
        ("比亚迪 汽车 公司", "", "比亚迪汽车公司/ORG", "比亚迪汽车公司/ORG"),
        ("新京报 讯", "", "新京报讯/ORG", "新京报/ORG"),
        ("安卓 手机", "", "安卓/PERSON", ""),
        ("吃 苹果", "吃/v 苹果/n", "", ""),
        ("苹果 盈利", "苹果/ORG 盈利/v", "", "苹果/"),
    ],
)
def test_our_lists_correct_the_teachers_names(words, by_lac, taught, expected):
    own = sentence(words, by_lac)
    assert shown(own, with_listed_names(own, [span for span in spans_of(taught) if span[2]])) == expected


def test_our_conventions_correct_the_teachers_tags():
    own = sentence("别/PN 打电话/NN 找/VV 华为/VV")
    assert conventional_tags(own, own.spacy_tags, [(5, 7, "ORG")]) == ["AD", "VV", "VV", "NR"]
    assert conventional_jieba_tag("别", "r", "AD") == "d"
    assert conventional_jieba_tag("打电话", "l", "") == "v"


def test_a_verb_is_an_auxiliary_only_before_another():
    tagged = with_universals(
        [("要", "VV"), ("去", "VV"), ("要", "VV"), ("水", "NN"), ("$", "PU"), ("。", "PU")]
    )
    assert [word.universal for word in tagged] == ["AUX", "VERB", "VERB", "NOUN", "SYM", "PUNCT"]


def test_kinds_of_sign():
    kinds = [
        signs.kind_of_sign(word) for word in ("，", "€", "👍🏽", "a@b.cn", "１２.５％", "café", "音乐", "T恤")
    ]
    assert kinds == ["punctuation", "symbol", "emoji", "address", "number", "latin", "", ""]


def write_labels(work, sentences):
    name = "part-00000.jsonl"
    parts.write_part(work, parts.TEXT, name, [own[:4] for own in sentences])
    parts.write_part(work, parts.LAC, name, [own.lac for own in sentences])
    parts.write_part(work, parts.SPACY, name, [(own.spacy_tags, own.spacy_entities) for own in sentences])
    parts.write_part(work, parts.SPACY, parts.CLUSTERS, [("音乐", 3)])


TAUGHT = [
    sentence(
        "王小明/NR 昨天/NT 去/VV 北京/NR 。/PU", "王小明/PER 昨天/TIME 去/v 北京/LOC 。/w", "王小明/PERSON"
    ),
    sentence("他/PN 喜欢/VV 音乐/NN 。/PU", "他/r 喜欢/v 音乐/n 。/w"),
] * 30


def test_the_students_learn_what_bert_is_sure_of(data, tmp_path):
    write_labels(tmp_path, TAUGHT)
    label_present.main([str(tmp_path)])
    sure_of_a_place, unsure_of_a_tag = [(0, 3, "PERSON", 0.9), (6, 8, "ORG", 0.9)], ("NN", 0.4)
    opinions = [
        ([(tag, 0.9) for tag in TAUGHT[0].spacy_tags], sure_of_a_place),
        ([("PN", 0.9), unsure_of_a_tag, ("NR", 0.9), ("NN", 0.9)], []),
    ]
    parts.write_part(tmp_path, parts.BERT, "part-00000.jsonl", opinions * 30)
    (tmp_path / parts.BERT_SHAPE).write_text(json.dumps({"encoder": "tiny"}))
    build.build(data, tmp_path, tmp_path / "models")
    tagger, coarse = (
        spacy_cws.load_tagger(tmp_path / f"models/tagger_{name}") for name in ("default", "coarse")
    )
    assert [tag for _, tag in tagger.tag("他喜欢音乐。")] == ["PN", "VV", "NR", "PU"]
    assert [tag for _, tag in tagger.tag_words(["佢", "唔", "去"])] == ["PN", "AD", "VV"]
    assert [tag for _, tag in coarse.tag("他喜欢音乐。")] == ["r", "v", "n", "x"]
    finder = spacy_cws.load_ner(tmp_path / "models/ner_default")
    assert [entity.label for entity in finder.find("王小明昨天去北京。")] == ["PERSON", "DATE", "ORG"]
    assert "(model-labelled)" in finder.info["credits"] and "LAC" in finder.info["credits"]


def test_bert_learns_the_teachers_labels_and_gives_them_back(data, tmp_path, monkeypatch):
    pytest.importorskip("torch")
    from training.embedded import teach
    from training.tagging import label_bert, teach_bert

    monkeypatch.setattr(teach, "_HEAD_RATE", 3e-2)
    monkeypatch.setattr(teach, "_ENCODER_RATE", 1e-2)
    monkeypatch.setattr(teach_bert, "_BATCH_CHARACTERS", 24)
    monkeypatch.setattr(label_bert, "_HEAD_SHARES", {"together": 1.0})
    write_labels(tmp_path, TAUGHT * 4)
    teach_bert.teach(
        data, tmp_path, tiny_encoder(tmp_path / "encoder", TAUGHT[0].text + TAUGHT[1].text), 10_000
    )
    label_bert.main([str(tmp_path)])
    tags, entities = parts.read_part(tmp_path, parts.BERT, "part-00000.jsonl")[0]
    assert [tag for tag, _ in tags] == TAUGHT[0].spacy_tags
    assert [entity[:3] for entity in entities] == [[0, 3, "PERSON"], [6, 8, "LOC"]]
