import gzip
import io
import os
import sys
import tempfile
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files import reading as files
from spacy_cws.files.reading import is_live
from spacy_cws.files.writing import atomic_output

LINES = ["我们喜欢音乐。", "", "  今天天气很好 ", "plain ASCII"]
DATA = "\n".join(LINES).encode()


class Pipe:
    """Gives one piece for each read, as a pipe does."""

    def __init__(self, pieces):
        self.pieces = iter(pieces)

    def read(self, size):
        return next(self.pieces, b"")


def read(data):
    return list(files.read_lines(io.BytesIO(data)))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("is_last_ended", [True, False])
def test_line_ends(end, is_last_ended):
    assert read((end.join(LINES) + end * is_last_ended).encode()) == LINES


def test_other_separators_stay_in_their_line():
    assert read("甲\x0c乙\u2028丙\x85丁\0\n".encode()) == ["甲\x0c乙\u2028丙\x85丁\0"]


def test_empty_files_have_no_lines():
    assert read(b"") == read(b"\xef\xbb\xbf") == read(gzip.compress(b"")) == []


def test_concatenated_files_lose_every_mark():
    assert read("甲\n".encode("utf-8-sig") + "乙\n".encode("utf-8-sig")) == ["甲", "乙"]


@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.integers(1, 9),
    st.booleans(),
)
def test_pieces_of_any_size(codec, end, size, is_zipped):
    data = end.join(LINES).encode(codec)
    data = gzip.compress(data) if is_zipped else data
    assert list(files.read_lines(Pipe(data[i : i + size] for i in range(0, len(data), size)))) == LINES


@pytest.mark.parametrize("codec", ["utf-8", "gbk"])
def test_a_pipe_is_answered_before_more_is_read(codec):
    def pieces():
        yield "我们喜欢音乐，今天天气很好。\n".encode(codec)
        pytest.fail("read ahead")

    assert next(files.read_lines(Pipe(pieces()))) == "我们喜欢音乐，今天天气很好。"


def test_every_kind_of_source(tmp_path, monkeypatch):
    path = tmp_path / "文本.txt"
    path.write_bytes(DATA)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("\n".join(LINES).encode("gbk")), "ascii"))
    with path.open(encoding="utf-8") as text, tempfile.NamedTemporaryFile("w+", encoding="utf-8") as wrapped:
        wrapped.write(DATA.decode())
        wrapped.seek(0)
        for source in [path, str(path), "-", text, wrapped, io.StringIO(DATA.decode())]:
            assert list(files.read_lines(source)) == LINES


def test_a_text_stream_in_the_wrong_encoding():
    with pytest.raises(InputError, match="binary mode"):
        list(files.read_lines(io.TextIOWrapper(io.BytesIO("我们".encode("gbk")), "utf-8")))


def test_gzip_members_and_padding():
    assert read(gzip.compress(DATA[:10]) + gzip.compress(DATA[10:]) + b"\0" * 9) == LINES


def test_broken_gzip():
    packed = gzip.compress(DATA)
    with pytest.raises(InputError, match="truncated"):
        read(packed[:-5])
    with pytest.raises(InputError, match="damaged"):
        read(packed[:-8] + b"\1" * 8)


def test_sources_that_are_no_text_files(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        archive.writestr("a", "b")
    for name, cause in [("gone", "gone: no such file"), ("", "directory"), ("a.docx", "archive")]:
        with pytest.raises(InputError, match=cause):
            list(files.read_lines(tmp_path / name))
    with pytest.raises(InputTypeError, match="path or an open file"):
        list(files.read_lines(None))


def test_the_line_limit(monkeypatch):
    monkeypatch.setattr(files, "MAX_LINE_CHARS", 100)
    with pytest.raises(InputError, match="line 2: the line is over 100"):
        list(files.read_lines(Pipe([b"short\n", b"a" * 60, b"a" * 60])))


def test_output_replaces_only_on_success(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")
    path.chmod(0o640)
    mode = path.stat().st_mode
    with pytest.raises(KeyError), atomic_output(path) as file:
        file.write(b"half")
        raise KeyError
    assert path.read_bytes() == b"old"
    with atomic_output(path) as file:
        file.write(path.read_bytes() + b" and new")
    assert path.read_bytes() == b"old and new"
    assert path.stat().st_mode == mode
    assert os.listdir(tmp_path) == ["out"]


@pytest.mark.skipif(os.name != "posix", reason="it needs /dev/fd")
def test_output_goes_through_links_and_descriptors(tmp_path):
    (tmp_path / "link").symlink_to("real")
    with atomic_output(tmp_path / "link") as file:
        file.write(b"one")
    with open(tmp_path / "real", "ab") as opened, atomic_output(f"/dev/fd/{opened.fileno()}") as file:
        file.write(b" two")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_bytes() == b"one two"


@pytest.mark.parametrize(("name", "cause"), [("no/out", "folder does not exist"), ("", "directory")])
def test_output_that_cannot_be_written(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause), atomic_output(tmp_path / name):
        pytest.fail("opened")


def test_a_pipe_is_live_even_if_it_claims_to_be_seekable(tmp_path):
    class WindowsPipe(io.FileIO):
        def seekable(self):
            return True

    reader, writer = os.pipe()
    with WindowsPipe(reader) as pipe, open(writer, "wb"), open(tmp_path / "file", "wb+") as file:
        assert [is_live(source) for source in (pipe, file, io.BytesIO())] == [True, False, False]
