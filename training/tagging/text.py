"""Choose and cut the sentences that the teachers label: python -m training.tagging.text DATA WORK"""

import argparse
import functools
import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import spacy_cws
from spacy_cws.files.reading import read_lines
from training.corpora import plain_errors
from training.embedded.labels import Line, is_held_out, labelling_order, text_files
from training.embedded.script import ALL_HAN
from training.own.sentences import SOURCE, own_sentences
from training.tagging.parts import TEXT, Text, part_names, write_part

CHARACTERS = 6_000_000
LONGEST_SENTENCE = 200
_SENTENCES_IN_A_PART = 2000
_SENTENCE = re.compile(r"[^。！？]+[。！？”」』]*")
_BLANKS_BESIDE_CHINESE = re.compile(r"(?<![!-~]) +| +(?![!-~])")
_QUOTES = str.maketrans("「」『』‧・", "“”‘’··")
_CANTONESE = "commonvoice_hk"  # which neither teacher has learnt
_OWN_PART = "part-0-own-"  # so that it comes first
_NEWS = "news_ntrex"  # the only news, and short, so all of it comes first


@functools.cache
def _converter(name: str) -> Any:
    import opencc

    return opencc.OpenCC(name)


def for_teachers(text: str) -> str:
    """In Simplified characters. Unlike the models' own folds, this tells 着 from 著."""
    plain = text if _converter("t2s").convert(text) == text else _converter("tw2s").convert(text)
    return (plain if len(plain) == len(text) else text).translate(_QUOTES)


def sentences_in(lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        for sentence in _SENTENCE.findall(_BLANKS_BESIDE_CHINESE.sub("", " ".join(line.split()))):
            n_han = sum(map(len, ALL_HAN.findall(sentence)))
            if n_han > 2 and 2 * n_han >= len(sentence) and len(sentence) <= LONGEST_SENTENCE:
                yield sentence


def write_text(work: Path, lines: Sequence[Line]) -> None:
    segmenter = spacy_cws.load()
    for number, first in enumerate(range(0, len(lines), _SENTENCES_IN_A_PART)):
        rows = (
            Text(source, text, for_teachers(text), [list(span) for span in segmenter.spans(text)])
            for source, text in lines[first : first + _SENTENCES_IN_A_PART]
        )
        write_part(work, TEXT, f"part-{number:05}.jsonl", rows)


def write_own_text(work: Path) -> None:
    """The part is named after its sentences, so that the teachers label it again once one has changed."""
    segmenter, texts = spacy_cws.load(), [marked.text for marked in own_sentences()]
    name = f"{_OWN_PART}{hashlib.sha256(repr(own_sentences()).encode()).hexdigest()[:12]}.jsonl"
    for old in (work / TEXT).glob(f"{_OWN_PART}*"):
        if old.name != name:
            old.unlink()
    if not (work / TEXT / name).exists():
        spans = ([list(span) for span in marked.spans(segmenter)] for marked in own_sentences())
        rows = (Text(SOURCE, text, for_teachers(text), own) for text, own in zip(texts, spans, strict=True))
        write_part(work, TEXT, name, rows)


def choose_lines(raw: Path, characters: int) -> list[Line]:
    sources = {}
    for path in text_files(raw):
        texts = [text for text in dict.fromkeys(sentences_in(read_lines(path))) if not is_held_out(text)]
        sources[path.name.partition(".")[0]] = texts
    sources.pop(_CANTONESE, None)
    chosen, news = [], [Line(_NEWS, text) for text in sources.pop(_NEWS, [])]
    for line in news + labelling_order(sources):
        characters -= len(line.text)
        if characters < 0:
            break
        chosen.append(line)
    return chosen


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="where the text and its labels go")
    parser.add_argument("--characters", type=int, default=CHARACTERS, help="how much text to choose")
    options = parser.parse_args(arguments)
    with plain_errors():
        # The teachers' rows belong to the text that they were given, so it is chosen only once.
        if not any(name.startswith(_OWN_PART) for name in part_names(options.work, TEXT)):
            write_text(options.work, choose_lines(options.data / "raw", options.characters))
        write_own_text(options.work)


if __name__ == "__main__":
    main()
