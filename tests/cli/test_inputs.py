import argparse
import gzip
import random
from pathlib import Path

import pytest

from spacy_cws.cli import inputs, options
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files import reading
from spacy_cws.text.repair import repair_text
from tests.document_samples import write_docx, write_pdf

LINE = "我们今天在图书馆里学习。\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/b/.git").mkdir(parents=True)
    return Path("in")


def opened(*arguments):
    parser = argparse.ArgumentParser()
    options.add_options(parser, *options.TEXT_INPUT, "--output", "--soft-dict")
    return inputs.Inputs(parser.parse_args(arguments))


def test_a_folder_is_read_in_depth_and_in_order_with_each_encoding(folder, make_link):
    for name, encoding in [
        ("c.txt", "gbk"),
        ("b/z", "utf-16-le"),
        ("a.md", "utf-8-sig"),
        ("b/.git/x", "gbk"),
    ]:
        (folder / name).write_text(LINE, encoding)
    (folder / "d.gz").write_bytes(gzip.compress(LINE.encode()))
    write_docx(folder / "e.docx", [LINE.strip()])
    (folder / "~$e.docx").write_bytes(b"\0")
    make_link(folder / "b/loop", "..")
    for name, data in [
        ("x.png", b"\x89PNG\r\n"),
        ("x.bin", random.Random(0).randbytes(300)),
        ("0", bytes(99)),
    ]:
        (folder / name).write_bytes(data)
    with pytest.warns(CWSWarning, match="Passed over 3 files") as caught:
        blocks = list(opened("in").blocks())
    assert len(caught) == 1
    assert blocks == [(str(folder / name), LINE) for name in ("a.md", "b/z", "c.txt", "d.gz", "e.docx")]


def test_a_scan_stops_a_command_only_if_it_was_named(folder):
    write_pdf(folder / "scan.pdf", [[]])
    write_pdf(folder / "text.pdf", [[LINE.strip()]])
    with pytest.warns(CWSWarning, match="scan.pdf is a PDF with no text"):
        assert [block.text for block in opened("in", "--no-repair").blocks()] == [LINE]
    with pytest.raises(InputError, match="such as a scan"):
        list(opened("in/scan.pdf", "in/text.pdf", "--no-repair").blocks())


def test_an_output_or_a_dictionary_in_the_folder_is_no_input(folder):
    for name, text in [("a.txt", LINE), ("words.txt", "图书馆\n"), ("out.txt", "")]:
        (folder / name).write_text(text, "utf-8")
    assert opened("in", "-o", "in/out.txt", "--soft-dict", "in/words.txt").paths == [str(folder / "a.txt")]
    with pytest.raises(InputError, match="overwrite the input"):
        opened("in", "-o", "in/a.txt")


def test_a_folder_of_tables(folder):
    with pytest.raises(InputError, match="no file in in that is text"):
        opened("in")
    for name in ("a.csv", "b.csv"):
        (folder / name).write_text(f"id,text\n1,{LINE}", "utf-8")
    (folder / "notes.txt").write_text(LINE, "utf-8")
    with pytest.warns(CWSWarning, match="looks like a table") as caught:
        assert len(list(opened("in").blocks())) == 3
    assert len(caught) == 1
    with pytest.warns(CWSWarning, match="1 file that is not a table"):
        assert opened("in", "--column", "text").paths == [str(folder / "a.csv"), str(folder / "b.csv")]


def test_wrapped_lines_are_joined_in_a_pdf_or_when_asked(folder, monkeypatch, sample_sentences):
    paragraphs = ["".join(map("".join, sample_sentences[k : k + 6])) for k in range(0, 240, 6)]
    lines = [text[k : k + 30] for text in paragraphs for k in range(0, len(text), 30)]
    wrapped = "".join(line + "\n" for line in lines)
    expected = repair_text(wrapped)[0]
    assert expected.count("\n") < len(lines) / 2
    write_pdf(folder / "a.pdf", [lines[:25], lines[25:]])
    (folder / "b.txt").write_text(wrapped, "utf-8")
    assert [block.text for block in opened("in").blocks()] == [expected, wrapped]
    monkeypatch.setattr(inputs, "_CHARACTERS_REPAIRED_AT_ONCE", 1500)
    monkeypatch.setattr(reading, "_CHUNK_BYTES", 1000)
    blocks = [block.text for block in opened("in/b.txt", "--repair").blocks()]
    # Whether a sentence that ends at the margin ends its paragraph is a guess, from the text at hand.
    assert len(blocks) > 1 and "".join(blocks).replace("。\n", "。") == expected.replace("。\n", "。")
    assert abs("".join(blocks).count("\n") - expected.count("\n")) <= 2
