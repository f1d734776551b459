"""Readers for the upstream files of the open sources.

A reader of text takes one file and gives its paragraphs. A reader of a list takes all of a source's files,
and gives the lines to write: a word, then a tab and a count if the source has one.
"""

import csv
import io
import json
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from spacy_cws.errors import InputError
from training.raw_lines import HAN

_XML_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_LONGEST_FACT = 30  # characters; KdConv's longer values are passages from websites
_TITLE_WORD = re.compile(f"{HAN.pattern}{{2,8}}")
_YEAR = re.compile(r"^\d{4}\t")
_DISAMBIGUATOR = re.compile(r"_\(.*\)$")  # as in 长城_(电影)


def lines(content: bytes) -> list[str]:
    return [line.decode() for line in content.removeprefix(b"\xef\xbb\xbf").splitlines()]


def last_column(content: bytes) -> Iterator[str]:
    return (line.rpartition("\t")[2] for line in lines(content))


def work_reports(content: bytes) -> Iterator[str]:
    """A line holds a year, a tab and the whole report, in which wide spaces or tabs indent each paragraph."""
    reports = (_YEAR.sub("", line) for line in lines(content))
    return (paragraph for report in reports for paragraph in re.split(r"\s{2,}|\t", report))


def polyphone_sentences(content: bytes) -> Iterator[str]:
    return (line.replace("▁", "") for line in lines(content))


def passages_and_questions(content: bytes) -> Iterator[str]:
    """From the JSON form of the SQuAD reading test, which the Chinese ones copy."""
    for article in json.loads(content)["data"]:
        for passage in article["paragraphs"]:
            yield from passage["context"].splitlines()
            yield from (question["question"] for question in passage["qas"])


def crosswoz_utterances(content: bytes) -> Iterator[str]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if name.endswith(".json") and not name.startswith("__MACOSX"):
                for dialogue in json.loads(archive.read(name)).values():
                    yield from (message["content"] for message in dialogue["messages"])


def kdconv_utterances(content: bytes) -> Iterator[str]:
    """Without those that draw on a passage from a website, whose terms are not known."""
    for dialogue in json.loads(content):
        for message in dialogue["messages"]:
            if all(len(fact["attrvalue"]) <= _LONGEST_FACT for fact in message.get("attrs", [])):
                yield message["message"]


def chinese_segments(content: bytes) -> Iterator[str]:
    """From a translation memory in the TMX format."""
    for variant in ElementTree.fromstring(content).iter("tuv"):
        if variant.get(_XML_LANGUAGE, "").lower().startswith("zh"):
            yield from ("".join(segment.itertext()) for segment in variant.iter("seg"))


def _word_list(entries: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Each Chinese word once, with its highest count."""
    counts: dict[str, list[int]] = {}
    for word, count in entries:
        if HAN.search(word) and len(word.split()) == 1:
            counts.setdefault(word.strip(), []).extend(map(int, re.findall(r"^\s*(\d+)", count)))
    return (f"{word}\t{max(found)}" if found else word for word, found in counts.items())


def _all_lines(files: Iterable[bytes]) -> Iterator[str]:
    return (line for content in files for line in lines(content))


def counted_words(files: Iterable[bytes]) -> Iterator[str]:
    rows = (line.rsplit(maxsplit=1) for line in _all_lines(files) if line.strip())
    return _word_list((row[0], row[-1] if len(row) == 2 else "") for row in rows)


def rime_words(files: Iterable[bytes]) -> Iterator[str]:
    """After its YAML header, a Rime dictionary has a word, one reading and its weight on each line."""
    rows = (line.split("\t") for line in _all_lines(files) if "\t" in line and not line.startswith("#"))
    return _word_list((row[0], row[2] if len(row) > 2 else "") for row in rows)


def place_names(files: Iterable[bytes]) -> Iterator[str]:
    return _word_list((row["name"], "") for content in files for row in csv.DictReader(lines(content)))


def surnames(files: Iterable[bytes]) -> Iterator[str]:
    try:
        import openpyxl
    except ImportError:
        raise InputError("The list of surnames is a spreadsheet, which needs: pip install openpyxl") from None
    for content in files:
        rows = openpyxl.load_workbook(io.BytesIO(content), data_only=True).worksheets[0].iter_rows(max_col=2)
        cells = ((str(name.value or ""), str(count.value or "")) for name, count in rows)
        # A heading has words where a surname has its frequency or nothing.
        yield from _word_list((name, count) for name, count in cells if not count[:1].isalpha())


def _titles(files: Iterable[bytes]) -> Iterator[str]:
    return (_DISAMBIGUATOR.sub("", title) for title in _all_lines(files))


def title_words(files: Iterable[bytes]) -> list[str]:
    return sorted(set(filter(_TITLE_WORD.fullmatch, _titles(files))))


def foreign_name_parts(files: Iterable[bytes]) -> Iterator[str]:
    names = (dict.fromkeys(title.split("·")) for title in _titles(files) if "·" in title)
    counts = Counter(part for parts in names for part in parts if _TITLE_WORD.fullmatch(part))
    return (f"{part}\t{count}" for part, count in counts.most_common())


def unchanged(files: Iterable[bytes]) -> Iterator[str]:
    return _all_lines(files)


def tagged_utterances(files: Iterable[bytes]) -> Iterator[str]:
    """Lines of word/tag from transcripts in the CHAT format.

    There a line that starts with * has an utterance's words, the %mor line after it has tag|reading for each,
    and a line that starts with a tab continues the one before.
    """
    for content in files:
        transcript = "\n".join(lines(content)).replace("\n\t", " ")
        for spoken, analysis in re.findall(r"^\*\w+:(.*)\n%mor:(.*)", transcript, re.MULTILINE):
            words = spoken.split()
            tags = [item.partition("|")[0] if "|" in item else "w" for item in analysis.split()]
            if words and len(words) == len(tags):
                yield " ".join(map("/".join, zip(words, tags, strict=True)))
