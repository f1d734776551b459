"""From word lists and a tiny random encoder to finished models, on a data folder that is made here."""

import json
import random
import re
import shutil

import numpy as np
import pytest

import spacy_cws
from spacy_cws.annotator import engine_of
from tests.training.samples import put, tiny_encoder
from training.embedded import build, inventions, joining, labels, own_words, relabel, student, word_lists
from training.embedded.gold import STANDARDS

PEOPLE = [f"{a}{b}{c} 9 nr" for a in "王李" for b in "小志" for c in "明芳"]
JIEBA = [
    *PEOPLE,
    "音乐 500 n",
    "电影 400 n",
    "喜欢 900 v",
    "这个 800 r",
    "不在乎 50 v",
    "个人 300 n",
    "哭笑不得 20 i",
]
CEDICT = [f"{w} {w} [x] /a word/" for w in ("音乐", "电影", "喜欢", "这个", "不在乎", "个人")]
CEDICT += ["哭笑不得 哭笑不得 [x] /lost for words (idiom)/"]


@pytest.fixture(scope="module")
def data(tmp_path_factory, sample_sentences, assets):
    folder = tmp_path_factory.mktemp("data")
    for part, sentences in (("train", sample_sentences[:40]), ("dev", sample_sentences[40:60])):
        put(folder / f"gcdt/{part}.txt", map(" ".join, sentences))
        rows = [
            [f"{k}\t{w}\t_\tX\t_\t_\t0\tdep\t_\t_" for k, w in enumerate(words, 1)] for words in sentences
        ]
        for name in (f"gsdsimp-ud-{part}", "hk-ud-test", "cfl-ud-test"):
            put(folder / f"ud/zh_{name}.conllu", [row for sentence in rows for row in [*sentence, ""]])
    put(folder / "cantonese/hkcancor.txt.gz", ["佢哋/r 聽日/t 返學/v ./w", "唔該/v 你/r ./w"] * 20)
    for name in word_lists.PLAIN_LISTS:
        put(
            folder / f"words/{name}.txt.gz",
            ["雾棠镇", "云杉县"] if name == "admin_divisions" else ["哭笑不得\t5"],
        )
    put(folder / "words/cc-cedict.txt.gz", CEDICT)
    put(folder / "words/surnames.txt.gz", ["王\t9", "李\t8", "赵\t5"])
    put(folder / "jieba.txt", JIEBA)
    put(
        folder / "raw/tatoeba.txt.gz",
        [*(assets / "sample_raw.txt").read_text("utf-8").splitlines(), "他喜欢音乐。"],
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(word_lists, "jieba_file", lambda: folder / "jieba.txt")
        # A sample of the project's own data, since all of it would take the tests a minute.
        names, sentences = dict(list(word_lists.own_names().items())[::100]), student.own_sentences()[::50]
        patch.setattr(word_lists, "own_names", lambda: names)
        patch.setattr(student, "own_sentences", lambda: sentences)
        yield folder


def labelled(sentence):
    cuts = np.array(
        [[k == 0] * len(STANDARDS) for word in sentence.split() for k in range(len(word))], np.float32
    )
    return labels.Labelled("tatoeba", sentence.replace(" ", ""), cuts)


@pytest.mark.parametrize(
    "number, spelling",
    [(10, "十"), (305, "三百零五"), (1010, "一千零一十"), (120_000, "十二万"), (100_000_007, "一亿零七")],
)
def test_numerals(number, spelling):
    assert inventions.spelled_out(number) == spelling


def test_idioms_numerals_and_dictionary_words_are_joined(data):
    lists = word_lists.read_word_lists(data)
    is_fixed = joining.fixed_expressions(lists, with_fractions=True)
    assert joining.joined(
        ["哭笑", "不得", "，", "百", "分", "之", "七点", "一六", "，", "三", "点", "五", "分"], is_fixed
    ) == ["哭笑不得", "，", "百分之七点一六", "，", "三", "点", "五", "分"]
    text = [["这", "个", "个人"], ["三", "个", "人"], ["不", "在乎"], ["个人"] * 4]
    assert joining.dictionary_words(lists, text) & {"这个", "不在乎", "个人"} == {"这个", "不在乎"}


def test_a_term_is_whole_in_coarse_alone_and_only_where_words_end(data):
    library, text = student.Library(data), [labelled("加大 数据 安全 和 大 数据 ， 3比1 获胜")]
    fine, coarse = (
        student.make_lessons(library, build.MODELS[name].plan, text) for name in ("default", "coarse")
    )
    assert ["加大", "数据", "安全", "和", "大", "数据", "，", "3", "比", "1", "获胜"] in fine.sentences
    assert ["加大", "数据", "安全", "和", "大数据", "，", "3", "比", "1", "获胜"] in coarse.sentences


def test_a_term_gets_the_rivals_that_spell_it_by_accident():
    classes = {"提高": "verb", "水平": "noun", "身高": "noun"}
    lists = {word: word_lists.Listed({"jieba": 900}, word_class) for word, word_class in classes.items()}
    lists["高水平"] = word_lists.Listed(own=word_lists.TERM)
    assert list(own_words.rival_readings(lists, ["高水平"])) == [["提高", "水平"]]


def test_a_drug_is_named_without_its_salt_and_its_form(tmp_path):
    put(tmp_path / "words/thuocl_medical.txt.gz", ["盐酸胺碘酮片\t9", "头孢呋辛钠\t3", "吞咽困难\t7"])
    assert word_lists.drug_names(tmp_path) == {"胺碘酮", "头孢呋辛"}


def test_the_present_models_stand_in_for_the_teacher(data, tmp_path):
    relabel.main([str(data), str(tmp_path)])
    lines = build.open_labels(tmp_path)
    for standard, name in (("treebank", "default"), ("gsd", "gsd")):
        assert student.teachers_words(lines, standard) == spacy_cws.load(name).cut_batch(
            line.text for line in lines
        )


def test_invented_words_are_learnt_from_but_stay_out_of_the_lexicon(data):
    library, text = student.Library(data), [labelled("他 喜欢 雾棠 音乐 ， 买 了 25 张 。")] * 60
    lessons = student.make_lessons(library, student.Plan("treebank"), text)
    assert any(word.startswith("赵") for word in lessons.invented)
    assert all(
        any(word in words for words in lessons.sentences)
        for word in random.Random(0).sample(sorted(lessons.invented), 5)
    )
    known = set(student.train_student(library, lessons, {}).model.lexicon.words)
    assert "雾棠" in known and not known & (lessons.invented - set(library.outside))


def test_models_that_share_their_word_lists_cut_as_they_were_trained(data, tmp_path):
    lines = [labelled("他 喜欢 这 个 电影 。"), labelled("她 不 在乎 音乐 。")] * 20
    (tmp_path / "labels").mkdir()
    labels.write_part(
        labels.part_file(tmp_path / "labels", 0), [line[:2] for line in lines], [line.cuts for line in lines]
    )
    (tmp_path / "teacher.json").write_text('{"shape": {"encoder": "tiny"}}')
    build.build(data, tmp_path, tmp_path / "models")
    library, text = student.Library(data), "雾棠镇的王小明哭笑不得，她不在乎"
    trained = student.train_student(
        library, student.make_lessons(library, build.MODELS["coarse"].plan, lines), {}
    )
    loaded = spacy_cws.load(tmp_path / "models/coarse")
    assert loaded.nbest(text, 5) == spacy_cws.Segmenter(trained).nbest(text, 5) and "不在乎" in loaded.cut(
        text
    )
    assert engine_of(loaded).model.lexicon.entries() == trained.model.lexicon.entries()
    assert "(model-labelled)" in loaded.info["credits"]
    loaded.save(tmp_path / "alone")
    shutil.rmtree(tmp_path / "models")
    assert spacy_cws.load(tmp_path / "alone").nbest(text, 5) == loaded.nbest(text, 5)


@pytest.fixture(scope="module")
def shape(data, tmp_path_factory, sample_sentences):
    return tiny_encoder(tmp_path_factory.mktemp("encoder"), "".join(map("".join, sample_sentences)))


def test_a_stopped_teacher_resumes_to_the_same_weights(data, shape, tmp_path, monkeypatch):
    from training.embedded import teach

    monkeypatch.setattr(teach, "_STEPS_BETWEEN_CHECKPOINTS", 3)
    teach.teach(data, tmp_path / "whole", shape)
    loss, steps = teach.lesson_loss, iter(range(7))
    with monkeypatch.context() as patch, pytest.raises(StopIteration):
        patch.setattr(teach, "lesson_loss", lambda *given: (next(steps), loss(*given))[1])
        teach.teach(data, tmp_path / "stopped", shape)
    assert (tmp_path / "stopped" / teach.CHECKPOINT).exists()
    teach.teach(data, tmp_path / "stopped", shape)
    assert (tmp_path / "stopped" / teach.WEIGHTS).read_bytes() == (
        tmp_path / "whole" / teach.WEIGHTS
    ).read_bytes()


def test_a_teacher_learns_labels_and_gives_a_model_for_a_domain(data, shape, tmp_path, monkeypatch):
    from training.embedded import adapt, label, teach

    monkeypatch.setattr(teach, "_HEAD_RATE", 2e-2)
    monkeypatch.setattr(teach, "_ENCODER_RATE", 1e-2)
    teach.teach(data, tmp_path, shape, rounds=25)
    lists = word_lists.read_word_lists(data)
    assert (
        teach.word_f(*teach.load_teacher(tmp_path, lists), student.Library(data).gold["treebank"].train, 0)
        > 0.8
    )
    label.main([str(data), str(tmp_path)])
    (part,) = (tmp_path / "labels").glob("part-*")
    written = part.stat().st_mtime_ns
    label.main([str(data), str(tmp_path)])
    assert part.stat().st_mtime_ns == written
    (tmp_path / "own").mkdir()
    (tmp_path / "own/notes.txt").write_text("鳜鱼很新鲜。\r\nno Chinese\r\n", "gbk")
    adapt.main([*map(str, (data, tmp_path, tmp_path / "own", tmp_path / "fish"))])
    model = spacy_cws.load(tmp_path / "fish")
    assert model.info["name"] == "fish" and any("鳜" in word for word in model.training_words)


def test_a_teacher_passes_on_the_standard_of_a_corpus(
    data, shape, sample_sentences, tmp_path, monkeypatch, capsys
):
    from training.distil import __main__ as distil
    from training.embedded import teach

    monkeypatch.setattr(teach, "_HEAD_RATE", 2e-2)
    monkeypatch.setattr(teach, "_ENCODER_RATE", 1e-2)
    put(tmp_path / "msr_training.utf8", map(" ".join, sample_sentences))
    put(tmp_path / "raw.txt", ["鳜鱼很新鲜。", "no Chinese"])
    lessons, train = [], spacy_cws.train
    monkeypatch.setattr(
        spacy_cws, "train", lambda given, **options: lessons.append(given) or train(given, **options)
    )
    paths = [data, *(tmp_path / name for name in ("work", "msr_training.utf8", "raw.txt", "model"))]
    options = ["--encoder", shape.encoder, "--layers", shape.layers, "--frozen", shape.frozen]
    distil.main(list(map(str, paths + options)))

    without, with_labels = lessons
    assert without == sample_sentences[: -(len(sample_sentences) // 20)]
    assert ["".join(words) for words in with_labels if words not in without] == ["鳜鱼很新鲜。"]
    info, printed = spacy_cws.load(tmp_path / "model").info, capsys.readouterr().out
    assert (info["name"], info["license"], info["research_only"]) == ("model", "CC-BY-SA-4.0", True)
    assert f"{100 * info['scores'][0]['f']:.2f}" == max(re.findall(r"data is (\S+)", printed), key=float)
    (record,) = (tmp_path / "work").glob(f"*/{teach.SHAPE}")
    assert json.loads(record.read_bytes())["scores"]["corpus"] > 0.5


@pytest.mark.parametrize(
    "n_sentences, text, reason",
    [(5, "我们好。", "too few sentences"), (50, "no Chinese", "has no Chinese text")],
)
def test_bad_input_is_refused_before_the_teacher_learns(
    data, shape, sample_sentences, tmp_path, n_sentences, text, reason
):
    from training.distil import __main__ as distil

    put(tmp_path / "corpus.txt", map(" ".join, sample_sentences[:n_sentences]))
    put(tmp_path / "raw.txt", [text])
    paths = [data, *(tmp_path / name for name in ("work", "corpus.txt", "raw.txt", "model"))]
    with pytest.raises(SystemExit, match=reason):
        distil.main([*map(str, paths), "--encoder", shape.encoder])
    assert not (tmp_path / "work").exists()
