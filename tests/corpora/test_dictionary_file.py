import collections
import gzip
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_cws.corpora.word_lists.dictionary import read_entries, read_word_list
from spacy_cws.corpora.word_lists.lines import split_fields
from spacy_cws.errors import CWSWarning, InputError, InputTypeError
from spacy_cws.text.entries import Entries, read_saved_entries

pytestmark = pytest.mark.filterwarnings("error")

A, B = "雾棠镇人", "很香甜"
PLAIN, COUNTED, TAGGED = (
    [(A, None, ""), (B, None, "")],
    [(A, 10, ""), (B, 0, "")],
    [(A, 10, "nz"), (B, 0, "a")],
)


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(text, name="terms.txt", encoding="utf-8"):
        Path(name).write_bytes(text.replace("@", A).replace("%", B).encode(encoding))
        return name

    return save


@pytest.mark.parametrize("name", ["terms.txt", "terms.csv"])
@pytest.mark.parametrize(
    "text, expected",
    [
        ("# 地名 | 人名\n@ # 本地人\n// 形容词\n% // 口味\n", PLAIN),
        ("## 地名, 人名\n@ 10 nz #本地人\n% 0 a", TAGGED),
        ("词语,词频,词性\r\n@,10,nz\r\n%,0,a\r\n", TAGGED),
        ("词表,,\n\npos;count;word\nnz;10.0;@\na;0;%\n;;\n".replace(",", ";"), TAGGED),
        ("```csv\n基本,详情\n词语,词频\n@,1.0E+1\n%,０\n```", COUNTED),
        ("sep=;\n@;10\n%;0", COUNTED),
        ("品名,销量\n@,10\n%,0", COUNTED),
        (",0,1\n0,@,10\n1,%,0", COUNTED),
        ("1,@,10\n2,%,0", COUNTED),
        ("@，10\n%，0", COUNTED),
        ("@,nz,10\n%,a,0", TAGGED),
        ("@,\r\n%,\r\n", PLAIN),
        ('"@"\n"%"\n', PLAIN),
        ('"@"\t"10"\n"%"\t"0"\n', COUNTED),
        ('术语,解释\n@,"一,\n二"\n%,三', PLAIN),
        ("word\tfreq\n@\t10\n%\t0", COUNTED),
        ("word freq tag\n@ 10 nz\n% 0 a", TAGGED),
        ("@ nz 7 n 3\n% a 0", TAGGED),
        ("@\tnz\t10\n%\ta\t0", TAGGED),
        ("'wu'tang'zhen'ren @\n'hen'xiang'tian %\n", PLAIN),
        ("@ wu'tang'zhen'ren 10\nhen'xiang'tian % 0\n", COUNTED),
        ('["@", "%"]', PLAIN),
        ('{\n "words": [\n  "@",\n  "%"\n ]\n}', PLAIN),
        ('{"@": 10, "%": 0}', COUNTED),
        ('[["@", 10, "nz"], ["%", 0, "a"]]', TAGGED),
        ('{"id": 1, "word": "@", "freq": 10}\n{"id": 2, "word": "%", "freq": 0}', COUNTED),
    ],
)
def test_the_forms_of_a_file(saved, name, text, expected):
    assert list(read_word_list(saved(text, name, "gbk"))) == expected
    counts = {word: count for word, count, _ in expected if count is not None}
    tags = {word: tag for word, _, tag in expected if tag}
    assert read_entries(name) == Entries({A: (), B: ()}, (), counts, tags)


@pytest.mark.parametrize(
    "line, fields",
    [
        ("云杉苑 NR", ("云杉苑", None, "NR")),
        ("云杉苑 3 PROPN", ("云杉苑", 3, "PROPN")),
        ("糯云糕 3 FOOD", ("糯云糕", 3, "FOOD")),
        ("糯云糕\t食品", ("糯云糕", None, "食品")),
        *((name, (name, None, "")) for name in ("5G NR", "大众 CC", "华为 Mate 60 RS", "小米 14 Pro")),
    ],
)
def test_capitals_are_a_tag_unless_they_may_end_a_name(line, fields):
    assert split_fields(line) == fields


def test_a_single_name_is_a_header_only_in_a_table(saved):
    assert list(read_entries(saved("词语\n@\niPhone 15", "t.csv")).words) == [A, "iPhone 15"]
    assert list(read_entries(saved("词语\n@")).words) == ["词语", A]


@pytest.mark.parametrize(
    "source, expected",
    [
        (collections.Counter({A: 10, B: 0}), COUNTED),
        ({A: (10, "nz"), B: {"pos": "a", "count": 0}}, TAGGED),
        ([(A, np.int64(10), 0.93), [B, 0]], COUNTED),
        (pd.DataFrame({"id": [1, 2, 3], "词语": [A, None, B], "词频": [10, None, 0]}), COUNTED),
        (pd.DataFrame([[A, 10, "nz"], [B, 0, "a"]]), TAGGED),
        (pd.DataFrame({"n": [10, 0]}, index=[A, B]), COUNTED),
        (pd.Series([A, None, B]), PLAIN),
        (pd.Series({A: 10, B: 0}), COUNTED),
        (pa.table({"word": [A, B], "count": [10, 0]}), COUNTED),
        (np.array([A, B]), PLAIN),
        (io.StringIO(f"{A},10\n{B},0"), COUNTED),
    ],
)
def test_the_forms_in_python(source, expected):
    assert list(read_word_list(source)) == expected


def test_a_list_may_name_files(saved):
    saved("%", "README")
    assert list(read_entries([saved("@"), "README", "TCP/IP"]).words) == [A, "README", "TCP/IP"]
    with pytest.warns(CWSWarning, match="'trems.txt'.*does not exist"):
        read_entries(["trems.txt"])


ORDINARY = [
    *(
        "#话题#",
        "#",
        "//",
        "C#",
        "C# 3 n",
        "# 5 x",
        "Symphony #5",
        "关注 #话题#",
        "http://a.cn",
        "//a.cn",
        "#MeToo",
    ),
    *("三天打鱼，两天晒网", "1,000", ",", '"', "[", "[微笑]", "Hello, world", "鸿蒙 4.0", "360 安全卫士"),
    *(
        "华为 mate 60",
        "Vitamin c 100",
        "Visual studio 2019",
        "L'Oréal 欧莱雅",
        "小米 pro",
        "Node.js",
        "和/或",
    ),
    *(
        "# 不是注释\t",
        "甲 n 3\t",
        "iPhone 15\t",
        "甲 乙\t3",
        "词语 3 n",
        "名称\tNN",
        "云杉苑\t12\t0.93",
        "3.5寸",
    ),
]


@pytest.mark.parametrize("first", ORDINARY)
def test_ordinary_lines_are_read_as_they_stand_with_no_warning(saved, first):
    for lines in ([first, *ORDINARY], [first, A, B], [first]):
        expected = list(map(split_fields, lines))
        assert list(read_word_list(saved("\n".join(lines)))) == list(read_word_list(lines)) == expected


@pytest.mark.parametrize(
    "line",
    [
        "桂花,10",
        "桂花,",
        '"桂花"',
        "#地名",
        "; 地名",
        "1. 桂花",
        "桂花 香甜",
        "桂花 13.9006",
        "['桂花', '香']",
    ],
)
def test_a_line_that_looks_like_something_else_is_quoted(saved, line):
    with pytest.warns(CWSWarning, match=f"terms.txt, line 3: .{re.escape(line)}. is taken as one") as caught:
        assert line in read_entries(saved(f"@\n%\n{line}\n云杉苑")).words
    assert len(caught) == 1


def test_words_that_go_unread_are_quoted(saved):
    with pytest.warns(CWSWarning, match=B):
        read_entries(saved("@,%", "t.csv"))


@pytest.mark.parametrize(
    "data, cause",
    [
        (b"\x40\x15\x00\x00DCS\x01\x01\x00\x00\x00" + bytes(300), "Sogou.*scel"),
        ("词频,词性\n10,n".encode(), "no column of words"),
        (gzip.compress(b"\x40\x15\x00\x00ECS\x01", mtime=0), "Sogou.*scel"),
        ('["桂花",\n"香'.encode(), "line 2: not valid JSON"),
    ],
)
def test_what_cannot_be_read_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        read_entries(io.BytesIO(data))


def test_an_item_of_another_type_is_named():
    with pytest.raises(InputTypeError, match="Entry 2"):
        read_entries([A, 3])


@st.composite
def any_entries(draw):
    pieces = st.sampled_from([*"甲a1|\\ \t\n#,\ufeff\ud800", "re:", "//"])
    texts = st.lists(pieces, min_size=1, max_size=6).map("".join)
    words = {
        text: tuple(k for k in range(1, len(text)) if draw(st.booleans())) for text in draw(st.lists(texts))
    }
    counts = {text: draw(st.integers(0, 10**17)) for text in words if draw(st.booleans())}
    return Entries(words, tuple(map(re.escape, draw(st.lists(texts, unique=True)))), counts)


@given(any_entries())
def test_saved_entries_read_back_exactly(entries):
    text = "".join(f"{line}\n" for line in entries.lines())
    assert read_saved_entries(text.split("\n")[:-1]) == entries


def test_saved_lines_are_never_guessed_at():
    words = ["词语,词频", "# 地名", "甲 nz 3", "terms.txt", '["甲"]']
    found = read_saved_entries([f"{word}\t" for word in [*words, "很| |香", r"a\|b", r"re:\d+ #"]])
    assert found == Entries(dict.fromkeys(words, ()) | {"很 香": (1, 2), "a|b": ()}, (r"\d+ #",), {})
