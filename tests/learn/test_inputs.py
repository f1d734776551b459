import pytest

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.learn.segmenting.inputs import read_outside_words, read_raw_text
from spacy_cws.segmenting.features.lexicon import Entry


def lines_of(raw):
    return "".join(map(chr, read_raw_text(raw, None))).splitlines()


@pytest.mark.parametrize(
    "text",
    ["2024", "", ".", "/", "-", "ok", "a/b", "3.5", "www.example.com", "a\0", "x" * 5000],
    ids=lambda text: repr(text[:20]),
)
def test_any_string_among_texts_is_a_text(text):
    assert lines_of(["我们喜欢音乐", text]) == ["我们喜欢音乐", text]
    assert lines_of(iter([text, "我们喜欢音乐"])) == [text, "我们喜欢音乐"]


def test_files_and_texts_mix(tmp_path):
    path = tmp_path / "语料.txt"
    path.write_text("他们看电影\n", "utf-8")
    assert lines_of([path, str(path), "我们", "2024"]) == ["他们看电影", "他们看电影", "我们", "2024"]


@pytest.mark.parametrize("raw", [["missing.txt"], ["data/missing"], ["缺少的语料.txt"], "我们喜欢音乐"])
def test_a_missing_file_is_not_taken_for_a_text(raw):
    with pytest.raises(InputError, match="no such file"):
        lines_of(raw)


def test_a_file_name_among_texts_gets_a_warning():
    with pytest.warns(CWSWarning, match="no file 'missing.txt'"):
        assert lines_of(["我们", "missing.txt"]) == ["我们", "missing.txt"]


def test_an_outside_lexicon_may_be_in_any_form_of_a_dictionary(tmp_path):
    (tmp_path / "a.txt").write_text("鸳鸯 20 n\n", "utf-8")
    (tmp_path / "b.csv").write_text("word,count\n葡萄酒,7\n", "utf-8-sig")
    paths = [tmp_path / "a.txt", tmp_path / "b.csv"]
    expected = {"鸳鸯": Entry(outside=20, tag="n"), "葡萄酒": Entry(outside=7)}
    for source in (paths, list(map(str, paths)), ["鸳鸯 20 n", "葡萄酒 7"]):
        assert read_outside_words(source, None) == expected
