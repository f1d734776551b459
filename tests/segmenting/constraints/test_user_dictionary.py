import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.corpora.word_lists.dictionary import read_entries
from spacy_cws.corpora.word_lists.lines import split_fields
from spacy_cws.errors import InputError


def cut(text, *entries, **options):
    return spacy_cws.load().with_user_dict(entries).cut(text, **options)


@pytest.mark.parametrize(
    "line, fields",
    [
        ("创新办 3 i", ("创新办", 3, "i")),
        ("凱特琳 nz", ("凱特琳", None, "nz")),
        ("云计算\tn", ("云计算", None, "n")),
        ("  云计算  5  mytag ", ("云计算", 5, "mytag")),
        ("Edu Trust认证 2000", ("Edu Trust认证", 2000, "")),
        ("Visual studio", ("Visual studio", None, "")),
        ("iPhone 15 Pro", ("iPhone 15 Pro", None, "")),
        ("iPhone 15\t", ("iPhone 15", None, "")),
        ("云杉苑\t12\t0.93", ("云杉苑", 12, "0.93")),
        ("360", ("360", None, "")),
        ("re:第 1", ("re:第 1", None, "")),
    ],
)
def test_fields(line, fields):
    assert split_fields(line) == fields


@pytest.mark.parametrize("bad", ["re:(", "re:", "很||香", "|香", "北京|市", "长" * 501])
def test_a_bad_line_is_named(tmp_path, bad):
    (tmp_path / "terms.txt").write_text(f"北|京市\n\n{bad}\n", "utf-8")
    with pytest.raises(InputError, match="terms.txt, line 3"):
        spacy_cws.load(user_dict=tmp_path / "terms.txt")


def test_entries_read_back_from_their_saved_form():
    entries = read_entries(["a\\|b", "很 | 香", "iPhone 15\t", "||", "re:\\d+ 室", "#话题#", "A|B\\|C"])
    assert read_entries(list(entries.lines())) == entries
    assert list(entries.words) == ["a|b", "很  香", "iPhone 15", "||", "#话题#", "AB|C"]


@settings(max_examples=150)
@given(st.lists(st.text("甲乙丙", min_size=1, max_size=5)), st.text("甲乙丙丁", max_size=25))
def test_the_leftmost_then_longest_entry_wins(entries, text):
    spans, i = spacy_cws.load().with_user_dict(entries).spans(text), 0
    while i < len(text):
        length = max((len(entry) for entry in entries if text.startswith(entry, i)), default=0)
        assert not length or (i, i + length) in spans
        i += length or 1
    assert any(entry in text for entry in entries) or spans == spacy_cws.load().spans(text)


def test_entries_leave_runs_alone_but_may_cut_or_join_them():
    assert cut("见EMAIL和3.14", "AI", "14") == cut("见EMAIL和3.14")
    assert cut("见www.example.com", "example") == ["见", "www.example.com"]
    assert cut("12:30到", "12|:|30") == ["12", ":", "30", "到"]
    assert cut("很 香", "很 |香") == ["很", "香"]
    assert "タワー" in cut("スカイタワー", "タワー")


def test_patterns():
    assert "1203室" in cut("他住1203室", r"re:\d+室", "他住")
    assert cut("第 3 章", r"re:\s*3 章\s*", "re:x*") == ["第", "3 章"]
    assert cut("7" * 200_000 + "，8室" * 500, r"re:\d+室").count("8室") == 500


def test_boundaries_come_before_entries():
    assert cut("量子计算机", "量子计算机", "量子", boundaries=[3])[:2] == ["量子", "计"]


def test_dictionaries_add_up_and_leave_the_original_alone():
    plain = spacy_cws.load()
    both = plain.with_user_dict(["们喜"]).with_user_dict(["欢音"])
    assert both.cut("我们喜欢音乐") == ["我", "们喜", "欢音", "乐"]
    assert (
        plain.cut("我们喜欢音乐") == both.with_user_dict(None).cut("我们喜欢音乐") == ["我们", "喜欢", "音乐"]
    )
