import io
import random

import pytest

from spacy_cws.corpora.reading import read_corpus
from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_lines

SIMPLIFIED = [
    "我们喜欢音乐",
    "你好",
    "中文",
    "云计算\n区块链",
    "单独 3 n\n继承 3 v",
    "母女",
    "联通",
    "C++\n微信",
]
TRADITIONAL = [
    "我們喜歡音樂",
    "你好",
    "中文",
    "雲端運算\n區塊鏈",
    "10月18日",
    "台北\n高雄",
    "許功蓋",
    "巴黎\n咖啡",
]
MARKED = ["utf-8-sig", "utf-16", "utf-32"]


def read(data, encoding=None):
    return list(read_lines(io.BytesIO(data), encoding))


@pytest.mark.parametrize(
    ("text", "codec"),
    [(text, codec) for text in SIMPLIFIED for codec in ["utf-8", "gbk", "utf-16-le", "utf-16-be", *MARKED]]
    + [(text, codec) for text in TRADITIONAL for codec in ["utf-8", "big5"]]
    + [("我們喜歡音樂", "gbk"), ("𠀀是一个罕见的字😀", "gb18030"), ("我哋喺香港食嘢，好開心。", "big5hkscs")],
)
def test_short_files_equal_the_clean_one(text, codec):
    assert read((text + "\n").encode(codec)) == text.split("\n")
    if not codec.startswith("utf-16-"):
        assert read(text.encode(codec)) == text.split("\n")


@pytest.mark.parametrize(
    "text",
    [
        "café",
        "é",
        "éà",
        "Привет",
        "αβγ",
        "안녕",
        "こんにちは",
        "😀",
        "°",
        "½ × ¼",
        "ā á ǎ à",
        "مرحبا",
        "ab\0",
        "a\0b",
        "我\0们",
        "我们\0",
        "\x1b[0m",
    ],
)
def test_other_scripts_in_utf8_stay_as_they_are(text):
    assert read(text.encode()) == read(text.encode() + b"\n") == [text]


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        ("Le café est très bon à Noël.", "cp1252"),
        ("Сегодня очень хорошая погода.", "cp1251"),
        ("今日はとてもいい天気ですね。", "shift_jis"),
        ("오늘은 날씨가 아주 좋습니다.", "euc_kr"),
        ("匹克", "gbk"),
        ("諸葛", "big5"),
    ],
)
def test_foreign_and_ambiguous_bytes_need_the_option(text, codec):
    data = b"ok\n" + text.encode(codec)
    with pytest.raises(InputError, match="line 2: .*--encoding"):
        read(data)
    assert read(data, codec) == ["ok", text]


@pytest.mark.parametrize("codec", ["utf-8", "gbk", "big5"])
@pytest.mark.parametrize("good_lines", [2, 50_000])
def test_broken_bytes_are_named_by_line(codec, good_lines):
    line = "今天下午我在公司上班。\r\n".encode(codec)
    for tail in [line[:6] + b"\xff" + line[6:] + line, line[:7]]:
        with pytest.raises(InputError, match=f"line {good_lines + 1}: .*--encoding"):
            read(line * good_lines + tail)


def test_legacy_text_after_much_ascii():
    assert read(b"ascii line\n" * 100_000 + "我们喜欢音乐".encode("gbk"))[-1] == "我们喜欢音乐"


@pytest.mark.parametrize("line", ["我们喜欢音乐\n", "我们 喜欢 音乐\n"])
@pytest.mark.parametrize("order", [("gbk", "utf-8"), ("utf-8", "gbk")])
def test_files_joined_across_encodings(line, order):
    with pytest.raises(InputError, match="line 501: "):
        read(line.encode(order[0]) * 500 + line.encode(order[1]))


def test_a_named_encoding_yields_to_a_mark_and_to_plain_utf8():
    assert read("你好".encode("utf-16"), "gbk") == ["你好"]
    assert read("我们 喜欢 音乐".encode(), "gbk") == ["我们 喜欢 音乐"]
    assert read("你好".encode(), "gbk") == ["你好".encode().decode("gbk")]


def test_named_encodings_take_what_windows_adds():
    assert read("朱镕基".encode("gbk") + b"\x80", "GB2312") == ["朱镕基€"]
    assert read("約翰‧史密斯€".encode("cp950"), "big5") == ["約翰‧史密斯€"]
    assert read("我们喜欢\n".encode("utf-16-be"), "utf-16") == ["我们喜欢"]


@pytest.mark.parametrize("name", ["klingon", "base64", ""])
def test_unknown_encodings(name):
    with pytest.raises(InputError, match="Unknown encoding"):
        read(b"a", name)


def test_binary_data_is_refused():
    for seed in range(10):
        with pytest.raises(InputError):
            read(random.Random(seed).randbytes(500))


@pytest.mark.parametrize("name", ["pku", "msr", "cityu"])
def test_sighan_files_equal_their_utf8_twins(data_dir, name):
    legacy, clean = (read_lines(data_dir / "sighan2005" / f"{name}_test.{end}") for end in ("txt", "utf8"))
    assert list(legacy) == list(clean)


@pytest.mark.parametrize(("treebank", "codec"), [("gsdsimp", "gb18030"), ("gsd", "big5")])
def test_real_lines_and_word_pairs_on_their_own(data_dir, treebank, codec):
    sentences = read_corpus(data_dir / "ud" / f"zh_{treebank}-ud-test.conllu")
    words = sorted({word for words in sentences for word in words if len(word) > 1 and not word.isascii()})
    choice = random.Random(1)
    pairs = ["\n".join(choice.sample(words, 2)) for _ in range(1000)]
    for texts, most_refused in [(map("".join, sentences), 0), (pairs, 10)]:
        refused = 0
        for data in (text.encode(codec, "ignore") + b"\n" for text in texts):
            try:
                assert read(data) == read(data, codec)
            except InputError:
                refused += 1
        assert refused <= most_refused
