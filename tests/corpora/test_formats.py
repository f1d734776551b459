import csv
import gzip
import io
import json

import pytest

from spacy_cws.corpora.reading import read_corpus, sentence_text
from spacy_cws.errors import InputError

SENTENCES = [
    ["我们", "喜欢", "音乐", "。"],
    ["图书馆", "有", "1/2", "的", "#", "书", ",", '"', "好", '"', "。"],
]


def tags(word):
    return "S" if len(word) == 1 else "B" + "M" * (len(word) - 2) + "E"


def by_line(render):
    return "".join(render(words) + "\n" for words in SENTENCES)


def by_word(render):
    return by_line(lambda words: "".join(render(i, word) + "\n" for i, word in enumerate(words, 1)))


def by_character(template, tags=tags):
    return by_word(lambda _, word: "\n".join(map(template.format, word, tags(word))))


def spreadsheet(rows, **options):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n", **options).writerows(rows)
    return out.getvalue()


def row(number, form, misc="_"):
    return f"{number}\t{form}\t_\tX\t_\t_\t0\troot\t_\t{misc}"


CELLS = [line.split("\t") for line in by_character("{}\t{}").splitlines()]
RECORDS = [{"id": 1, "text": "".join(words), "tokens": words} for words in SENTENCES]
FILES = {
    "plain": by_line(" ".join),
    "plain, odd spaces": by_line("\u3000\t ".join),
    "slash": by_line(lambda words: " ".join(f"{word}/n" for word in words)),
    "underscore": by_line(lambda words: " ".join(f"{word}_NN" for word in words)),
    "slash positions": by_line(lambda s: " ".join(map("{}/{}".format, "".join(s), "".join(map(tags, s))))),
    "conllu": "# sent_id = 1\n" + by_word(row),
    "conllu, spaces": by_word(row).replace("\t", "  "),
    "bmes": by_character("{}\t{}"),
    "bmes with parts of speech": by_character("{} {}-NN"),
    "bi": by_character("{} {}", lambda word: "B" + "I" * len(word)),
    "lower case": by_character("{} {}", lambda word: tags(word).lower()),
    "tag first": by_character("{1}\t{0}"),
    "header": "char\ttag\n" + by_character("{}\t{}"),
    "bare commas": by_character("{},{}"),
    "commas": spreadsheet([["char", "tag"], *CELLS]),
    "semicolons, quoted": spreadsheet(CELLS, delimiter=";", quoting=csv.QUOTE_ALL),
    "iob": "-DOCSTART- O\n\n" + by_word(lambda _, word: f"{word} {'B-LOC' if word == '图书馆' else 'O'}"),
    "numbered iob": by_word(lambda i, word: f"{i}\t{word}\tO\t-\t-"),
    "word and part of speech": by_word(lambda _, word: f"{word}\tNN"),
    "json lists": by_line(json.dumps),
    "json objects": "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in RECORDS),
    "json text": by_line(lambda words: json.dumps({"text": " ".join(words)})),
    "json labels": by_line(lambda s: json.dumps({"text": "".join(s), "labels": "".join(map(tags, s))})),
    "json array": json.dumps(RECORDS, indent=1),
    "commented json": "// exported\n" + json.dumps(RECORDS, indent=1),
    "fenced json": f"```json\n{json.dumps(RECORDS, indent=1)}\n```",
    "csv": spreadsheet([["id", "Text"], *enumerate(map(" ".join, SENTENCES))]),
    "csv below a title": "sep=;\nExport\nid ; text ;\n"
    + spreadsheet(([1, " ".join(words), ""] for words in SENTENCES), delimiter=";"),
    "tsv": "words\tlabel\n" + by_line(lambda words: " ".join(words) + "\t1"),
}


def read(text, **options):
    return read_corpus(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize("name", FILES)
def test_formats_are_recognised_however_they_were_saved(name):
    text = FILES[name]
    for data in [
        text.encode(),
        text.rstrip().encode("utf-16"),
        text.replace("\n", " \r\n").encode("utf-8-sig") if '"id"' in text else text.encode("utf-8-sig"),
        (text + "\n \n").replace("\n", "\r\n").encode("gbk"),
        gzip.compress(("\n\n" + text).encode()),
    ]:
        assert read_corpus(io.BytesIO(data)) == SENTENCES


@pytest.mark.parametrize(
    "text",
    [
        "TCP/IP 和 km/h",
        "# 话题 # 很 热\n# 天气 # 很 好",
        "[ 捂脸 ] 好 笑",
        '{ "a" } 是 对象',
        "1 2 3 4 5 6 7 8 9 十",
        "维生素 B\n我们 喜欢 音乐\n今天 下雨",
        "B 站 很 火\nO 型 血",
        "text 是 文本",
        "维生素 C\n维生素 D\n买 iPhone\n用 Python\n看 NBA\n做 CT",
        "北京 大学\n清华 大学\n上海 医院\n南京 大学\n天津 医院\n武汉 大学\n广州 医院",
        "北京\t大学\n今天\t下雨",
        "和/或 男/女 是/否",
        "我 O 型 血",
        '[ " 好 " ] 啊',
        "这个\ttext\t是\t文本",
    ],
)
def test_plain_text_that_resembles_another_format(text):
    assert read(text) == [line.split() for line in text.split("\n")]


def test_peoples_daily_markup():
    line = "20240101-01-001-001/m [城市/n 大学/n]nt 的{de5}/u [/w 书/n ]/w"
    assert read(line) == [["城市", "大学", "的", "[", "书", "]"]]


def test_conllu_ranges_empty_nodes_and_spaces():
    rows = [row("1-2", "他的"), row(1, "他"), row(2, "的"), row("2.1", "_"), row(3, "New"), row(4, "York")]
    [words] = read("\n".join(["# text = 他的 New York", *rows]))
    assert words == ["他", "的", "New", "York"]
    assert sentence_text(words) == "他的New York"


def test_the_column_can_be_named():
    assert (
        read('{"a": "我 来", "b": "你 去"}', column="b")
        == read("a,b\n我 来,你 去", column="b")
        == [["你", "去"]]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("我/r 来/v\n你/r 去 了/u", "line 2: '去' has no tag"),
        (f"{row(1, '我')}\n2\t来", "line 2: expected a CoNLL-U row"),
        ("我 S\n们 E", "line 2: the tag E continues"),
        ("我 B\n们 E\n来", "line 3: expected a token and a tag"),
        ('{"words": ["我"]}\n{"words": [', "line 2: not valid JSON"),
        ('[\n{"words": ["我"]},\n{"words": ["你",]}\n]', "line 3: not valid JSON"),
        ('{"words": ["我"\n{"words": ["你"]}', "line 2: not valid JSON .*starts on line 1"),
        ('[\n"我们 来",\n"你们 去"\n]', "words or sentences"),
        ("我 B\n们 E\n来 S 了 S", "line 3: expected a token and a tag"),
        ('{"words": ["我"]}\n{"words": [1]}', "line 2: a word must be a string"),
        ('{"words": ["\\ud800"]}', "surrogate"),
        ('{"a": "我", "b": "你"}', "among: a, b"),
        ("id,text\n1,我 来 , 你 去", "line 2: 3 columns"),
        ("id,words\n1,\"['我们', '来']\"", "printed list"),
        ("\n \n", "empty"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
