import gzip
import io

import pytest

from spacy_cws.corpora.reading import read_corpus
from spacy_cws.corpora.word_lists.dictionary import read_entries
from spacy_cws.errors import InputError
from spacy_cws.files import limits


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_the_last_allowed_line_is_read_and_the_next_refused(monkeypatch, encoding, end):
    monkeypatch.setattr(limits, "MAX_LINES", 5)
    text = f"上海不错{end}" * 5  # in UTF-16, 上 and 不 hold the bytes of LF and CR
    assert len(list(limits.read_bounded_lines(io.BytesIO(text.encode(encoding)), encoding, "it"))) == 5
    with pytest.raises(InputError, match="at most 5 lines"):
        next(limits.read_bounded_lines(io.BytesIO((text + "好").encode(encoding)), encoding, "it"))


@pytest.mark.parametrize("read", [read_entries, read_corpus])
def test_an_oversized_file_is_refused_before_any_line_is_parsed(tmp_path, read):
    (tmp_path / "big.gz").write_bytes(gzip.compress(b"\xff|\n") + gzip.compress(b"a\n" * 1_000_000) * 20)
    with pytest.raises(InputError, match="big.gz is too large.*20,000,000 lines"):
        read(tmp_path / "big.gz")


def test_the_limit_on_bytes_and_on_collections(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    monkeypatch.setattr(limits, "MAX_LINES", 2)
    with pytest.raises(InputError, match="at most 10 bytes"):
        read_corpus(io.StringIO("我们 喜欢 音乐"))
    for entries in (list("甲乙丙"), iter("甲乙丙")):
        with pytest.raises(InputError, match="at most 2 lines"):
            read_entries(entries)
