import io
import json

import pytest

from spacy_cws.corpora.reading import read_entity_corpus, read_tagged_corpus
from spacy_cws.errors import CWSWarning, InputError

SENTENCES = [
    [("我们", "PN", "PRON"), ("喜欢", "VV", "VERB"), ("音乐", "NN", "NOUN"), ("。", "PU", "PUNCT")],
    [
        ("1/2", "CD", "NUM"),
        ("的", "DEG", "PART"),
        ("a_b", "NN", "NOUN"),
        ("/", "PU", "PUNCT"),
        ("#", "PU", "SYM"),
    ],
]
FINE = [[(word, tag, "") for word, tag, _ in words] for words in SENTENCES]
HAN_ONLY = [[({"a_b": "甲", "1/2": "半"}.get(word, word), *rest) for word, *rest in words] for words in FINE]
UNIVERSAL = [[(word, tag, "") for word, _, tag in words] for words in SENTENCES]


def inline(template, between=" ", end="\n"):
    return "".join(
        between.join(template.format(*word, n=n, s=s) for n, word in enumerate(words, 1)) + end
        for s, words in enumerate(SENTENCES)
    )


def rows(template):
    return inline(template, "\n", "\n\n")


def columns(*names):
    return [dict(zip(names, map(list, zip(*words, strict=True)), strict=False)) for words in SENTENCES]


def json_lines(records):
    return "\n".join(map(json.dumps, records))


def read(text, **options):
    return read_tagged_corpus(io.BytesIO(text.encode()), **options)


CONLLU = rows("{n}\t{0}\t_\t{2}\t{1}\t_\t0\troot\t_\t_")
FILES = {
    "slash": (inline("{0}/{1}"), FINE),
    "underscore": (inline("{0}_{1}"), FINE),
    "rows": (rows("{0}\t{1}"), FINE),
    "tag first": (rows("{1}\t{0}").replace("a_b", "甲").replace("1/2", "半"), HAN_ONLY),
    "rows with spaces": (rows("{0} {1}"), FINE),
    "header with spaces": ("word tag\n" + rows("{0} {1}"), FINE),
    "bare commas": (rows("{0},{1}"), FINE),
    "words and tags in two cells": (
        "words\ttags\n" + "".join(f"{' '.join(c['w'])}\t{' '.join(c['t'])}\n" for c in columns("w", "t")),
        FINE,
    ),
    "rows with entities": (rows("{0} {1} O"), FINE),
    "numbered rows": (rows("{n}\t{0}\t{0}\t{2}\t{1}"), SENTENCES),
    "spreadsheet": ("Word,POS\n" + inline("{0},{1}", "\n", "\n,\n"), FINE),
    "numbered sentences": ("Export\nsent_id;word;tag\n" + inline("{s};{0};{1}", "\n;;\n"), FINE),
    "table of sentences": (
        "id,text\n" + "".join(f"7,{line}\n" for line in inline("{0}/{1}").splitlines()),
        FINE,
    ),
    "conllu": ("# sent_id = 1\n" + CONLLU, SENTENCES),
    "conllu without xpos": (rows("{n}\t{0}\t_\t{2}\t_\t_\t0\troot\t_\t_"), UNIVERSAL),
    "json columns": (json_lines(columns("tokens", "tags")), FINE),
    "json with both": (json_lines(columns("words", "xpos", "upos")), SENTENCES),
    "json pairs": (json_lines([word[:2] for word in words] for words in SENTENCES), FINE),
    "json objects": (
        json_lines({"words": [{"word": w, "tag": t} for w, t, _ in s]} for s in SENTENCES),
        FINE,
    ),
    "json strings": (json_lines({"text": line} for line in inline("{0}/{1}").splitlines()), FINE),
}


@pytest.mark.parametrize("name", FILES)
def test_formats(name):
    text, expected = FILES[name]
    assert read(text) == expected
    assert read_tagged_corpus(io.BytesIO(text.replace("\n", "\r\n").encode("utf-16"))) == expected


@pytest.mark.parametrize("template", ["{}/{} ", "{}_{} ", "{}\t{}\n", "{} {}\n"])
def test_tags_may_have_any_names(template):
    pairs = [("我们", "代词"), ("喜欢", "动词"), ("，", ","), ("·", "/"), ("音乐", "名词.抽象")]
    assert read("".join(template.format(*pair) for pair in pairs)) == [[(*pair, "") for pair in pairs]]


def test_peoples_daily_and_tagged_characters():
    expected = [[("中央", "n", ""), ("台", "j", "")]]
    assert read("19980101-01-001-001/m [中央/n 台/j]nt") == expected
    assert read("中 B-n\n央 E-n\n台 S-j\n") == expected


def test_choosing_the_tags(tmp_path):
    assert [word.tag for word in read(CONLLU, tags="upos")[0]] == ["PRON", "VERB", "NOUN", "PUNCT"]
    assert read(json_lines(columns("tokens", "tags", "mine")), tags="mine") == UNIVERSAL
    (tmp_path / "a.conllu").write_text(CONLLU, "utf-8")
    (tmp_path / "b.conllu").write_text(FILES["conllu without xpos"][0], "utf-8")
    assert {words[0].tag for words in read_tagged_corpus(tmp_path)} == {"PRON", "NUM"}


def test_a_few_unannotated_words_of_a_treebank_give_one_warning():
    with pytest.warns(CWSWarning, match=r"line 3: '音乐' has no fine tag .*2 in all") as caught:
        sentences = read(CONLLU.replace("\tNN\t", "\t_\t"))
    assert len(caught) == 1 and [word.tag for word in sentences[0]] == ["PN", "VV", "", "PU"]


@pytest.mark.parametrize(
    "text, tags, message",
    [
        ("我们/r 喜欢/v\n我们/r 音乐 好/a", None, "line 2: '音乐' has no tag"),
        ("我们/r 喜欢/v\n我们/r 音乐/", None, "line 2: '音乐/' has no tag"),
        ("我们/r 有/v 1/2", None, "line 1: '1/2' has no tag"),
        ("我们 喜欢 音乐\n今天 下 雨 了", None, "line 1: '我们' has no tag"),
        ("我们\tr\n喜欢\n音乐\tn\n好\ta", None, "line 2: expected a token and a tag, found '喜欢'"),
        ("音 B\n乐 E\n好 S", None, "line 1: '音乐' has no tag"),
        (FILES["conllu without xpos"][0], "xpos", "line 1: .* Choose --tags upos"),
        (inline("{0}/{1}"), "upos", "has no universal tag"),
        (CONLLU, "mine", "no column 'mine'"),
        ('{"tokens": ["我", "好"], "tags": ["r"]}', None, "1 tags for 2 words"),
        ('{"tokens": ["我"], "tags": [3]}', None, "must be a name"),
        ('{"tokens": ["我"], "mine": ["r"]}', None, "--tags, choose the column among: tokens, mine"),
        ("id,tag\n1,代词\n1,动词\n2,名词", None, "no column of words"),
        ("PN\tO\nVV\tO\nNR\tB-LOC\n\n" * 9, None, "tags where the words should be"),
        ("\n", None, "is empty"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, tags, message):
    with pytest.raises(InputError, match=message):
        read(text, tags=tags)


def test_python_sentences():
    assert read_tagged_corpus([[("我们", "r"), (" ", "x"), ("好", "a")], []]) == [
        [("我们", "r", ""), ("好", "a", "")]
    ]
    assert read_tagged_corpus(iter(SENTENCES)) == SENTENCES
    with pytest.raises(InputError, match="sentence 2: '好' has no tag"):
        read_tagged_corpus([[("我们", "r")], [("好", "")]])


def test_docs_and_docbins_keep_tags_and_entities(tmp_path):
    from spacy.tokens import Doc, DocBin
    from spacy.vocab import Vocab

    docs = [Doc(Vocab(), spaces=[False] * len(c["words"]), **c) for c in columns("words", "tags", "pos")]
    docs[0].ents = [docs[0].char_span(4, 6, "ART")]
    DocBin(docs=docs).to_disk(tmp_path / "a.spacy")
    for source in (docs, tmp_path / "a.spacy"):
        assert read_tagged_corpus(source) == SENTENCES
        assert [text.entities for text in read_entity_corpus(source)] == [[(4, 6, "ART")], []]
    assert read_entity_corpus([docs[0][1:]])[0][:2] == ("喜欢音乐。", [(2, 4, "ART")])


def test_data_sets_name_their_numbered_tags():
    from datasets import ClassLabel, Dataset, Features, Sequence, Value

    features = Features(
        tokens=Sequence(Value("string")),
        pos_tags=Sequence(ClassLabel(names=["v", "ns"])),
        fine_ner=Sequence(ClassLabel(names=["O", "B-LOC"])),
        spans=Sequence({"start": Value("int32"), "end": Value("int32"), "label": ClassLabel(names=["CITY"])}),
        text=Value("string"),
    )
    spans = {"start": [1], "end": [3], "label": [0]}
    row = {"tokens": ["去", "北京"], "pos_tags": [0, 1], "fine_ner": [0, 1], "spans": spans, "text": "去北京"}
    dataset = Dataset.from_list([row], features)
    assert read_tagged_corpus(dataset) == [[("去", "v", ""), ("北京", "ns", "")]]
    assert read_entity_corpus(dataset)[0].entities == [(1, 3, "CITY")]
    assert read_entity_corpus(dataset, column="fine_ner")[0].entities == [(1, 3, "LOC")]


def test_python_pairs_of_entities_are_trimmed_and_sorted():
    entities = [(3, 6, "LOC"), (0, 2, "PER"), (3, 4, "X"), (0, 2, "PER")]
    for record in [("李明在 北京", entities), ("李明在 北京", {"entities": tuple(entities)})]:
        texts = read_entity_corpus([record, (" ", [])])
        assert texts == [("李明在 北京", [(0, 2, "PER"), (4, 6, "LOC")], "the corpus, sentence 1")]
    assert read_entity_corpus(texts) == texts


def test_entities_in_the_last_column_of_conllu():
    text = CONLLU.replace("NN\t_\t0\troot\t_\t_", "NN\t_\t0\troot\t_\tA=b|NER=B-ART", 1)
    assert read_entity_corpus(io.StringIO(text))[0][:2] == ("我们喜欢音乐。", [(4, 6, "ART")])


def test_weibos_positions_are_dropped_from_emoji_too():
    text = "北0\tB-GPE.NAM\n京1\tI-GPE.NAM\n10\tO\n❤️0\tO\n"
    assert read_entity_corpus(io.StringIO(text))[0][:2] == ("北京1❤️", [(0, 2, "GPE.NAM")])
