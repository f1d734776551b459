import pytest

from spacy_cws.corpora.reading import read_corpus, read_words
from spacy_cws.errors import InputError

SENTENCES = [["我们", "喜欢", "音乐"], ["他", "住", "在", "北京"]]


@pytest.fixture
def read(tmp_path):
    def call(text, name="gold.txt", reader=read_corpus, **options):
        text = text.replace("@", "我们 喜欢 音乐").replace("%", "他 住 在 北京")
        (tmp_path / name).write_text(text, "utf-8")
        return reader(tmp_path / name, **options)

    return call


@pytest.mark.parametrize(
    "text",
    [
        "编号,分词结果\n1,@\n2,%\n",
        "语料\n\nno;seg;score\na1;@;4,5\na2;%;3\n",
        "原文\t结果\n我们喜欢音乐\t@\n他住在北京\t%\n",
        "id|text\n0|@\n1|%\n",
        "0|@\n1|%\n",
        "text\nid,text\n1,@\n2,%\n",
        "语料,三月\nid,text\n编号,文本\n1,@\n2,%\n",
        'id\ttext\n1\t"我们 喜欢\n\t音乐"\n2\t%\n',
        '1,"@"\n2,"%"\n',
        "@\t1\n%\t0\n",
        "编号,结果\n1,我们/r 喜欢/v 音乐/n\n2,他/r 住/v 在/p 北京/ns\n",
        "id,text\n1,我们/喜欢/音乐\n2,他/住/在/北京\n",
        *("\n".join(map(mark.join, SENTENCES)) for mark in ("/ ", " / ", "/", "|", " | ", "／")),
        "我们/ 喜欢/ 音乐/\n他/ 住/ 在/ 北京/ \n",
        "我们 / 喜欢 / 音乐 /\n他 / 住 / 在 / 北京 /\n",
        "19980101-01-001-001 @\n19980101-01-001-002 [他 住] 在 [北京]ns\n",
        "我们/r 喜欢/v 音乐/#\n他/r 住/v 在/p 北京/ns",
        "[[我们 喜欢]nz 音乐]nt\n%",
    ],
)
def test_only_the_words_are_read(read, text):
    assert read(text) == SENTENCES


def test_a_column_by_number_or_in_another_case(read):
    assert read("Q,Body\n%,@\n@,%", column="body") == read("1,%,@\n2,@,%", column="C") == SENTENCES


def test_a_long_cell_and_quotation_marks_that_are_words(read):
    assert read("id,text\n1," + "我们 " * 50_000) == [["我们"] * 50_000]
    assert read('id\ttext\n1\t" 我们 "\n2\t" 好\n3\t好 "') == [['"', "我们", '"'], ['"', "好"], ["好", '"']]


def test_a_table_of_one_column(read):
    assert read('分词结果\n"@"\n%', "gold.csv") == read("seg\n@\n%", column="seg") == SENTENCES


@pytest.mark.parametrize("mark", ["/ ", " / ", "/"])
def test_a_slash_may_be_a_word_between_slashes(read, mark):
    words = ["我们", "喜欢", "音乐", "/", "电影"]
    assert read(mark.join(words)) == [words]


@pytest.mark.parametrize(
    "text",
    [
        "他 说 , 好\n我 说 , 不好",
        "你好,世界\n他 说 , 好\n我 说 , 不好",
        "1,000 元 的 书\n2,500 元 的 表",
        "我们\t喜欢\t音乐\n他\t住\t北京",
        "音乐 / 电影 都 好\n%",
        "和/或 都 行\n1/2 的 人",
        "好 [微笑] [ 注 ] a[i]\n[甲 乙] 好",
        "I like music\nhe lives here",
    ],
)
def test_ordinary_text_stays_as_it_is(read, text):
    assert read(text) == [line.split() for line in text.replace("%", "他 住 在 北京").split("\n")]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("id\n1\n2\n3\n", "no Chinese text"),
        ("编号\n1\n2\n", "no Chinese text"),
        ("a-1 5\na-2 4\n", "no Chinese text"),
        ("id,score\n1,4.5\n2,5\n", "--column.*id, score"),
        ("编号,问,答\n1,@,%\n2,%,@", "--column.*编号, 问, 答"),
        ("编号,原文\n1,我们喜欢音乐\n2,他住在北京", "--column.*编号, 原文"),
    ],
)
def test_the_cause_is_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_word_list_needs_no_chinese(read):
    assert read("iPhone\n5G\n", reader=read_words) == {"iPhone", "5G"}
