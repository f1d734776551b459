"""How many wrapped paragraphs `repair_text` gives back exactly, and how fast sentences are split."""

import collections
import functools
import random
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path

import rjieba

import spacy_cws
from benchmarks.accuracy import PAGE
from benchmarks.measuring import fastest
from benchmarks.wrapping import by_characters, by_columns
from spacy_cws.files.reading import read_lines
from training.tables import fill, percent, table

Wrap = Callable[[str, int], list[str]]  # a paragraph, and a width in Chinese characters
FIELDS = {
    "Encyclopedia": "wiki_cmrc2018",
    "Encyclopedia, Traditional": "wiki_drcd",
    "Government reports": "gov_work_reports",
    "Law": "law_prc",
    "Fiction": "pd_luxun",
    "Speech": "speech_tw_transcripts",
    "Medicine": "medical_tico19",
    "A software manual": "tech_tidb",
}
WIDTHS = (20, 30, 40)
# What stands before a paragraph, and between two.
LAYOUTS = {"Blank lines": ("", "\n\n"), "Indents": ("\u3000\u3000", "\n"), "Neither": ("", "\n")}
_DOCUMENTS, _PARAGRAPHS = 6, 40


WRAPS: dict[str, Wrap] = {"characters": by_characters, "columns": by_columns, "textwrap": textwrap.wrap}


def documents(file: Path, seed: int = 0) -> Iterator[list[str]]:
    """Runs of paragraphs. Each is mended first, since a few have stray spaces of their own."""
    lines, draw = list(read_lines(file)), random.Random(seed)
    for start in draw.sample(range(len(lines) - _PARAGRAPHS), _DOCUMENTS):
        yield [spacy_cws.repair_text(line.strip())[0] for line in lines[start : start + _PARAGRAPHS]]


def share_restored(paragraphs: list[str], wrapped: str) -> float:
    mended = collections.Counter(line.strip() for line in spacy_cws.repair_text(wrapped)[0].splitlines())
    return (mended & collections.Counter(paragraphs)).total() / len(paragraphs)


def laid_out(paragraphs: list[str], wrap: Wrap, width: int, layout: tuple[str, str]) -> str:
    indent, between = layout
    return between.join("\n".join(wrap(indent + paragraph, width)) for paragraph in paragraphs)


def wrapped_paragraphs(data: Path, work: Path) -> None:
    """Each figure is the mean over the widths and the ways to wrap."""
    rows = []
    for label, name in FIELDS.items():
        texts = list(documents(data / f"raw/{name}.txt.gz"))
        trials = [(text, wrap, width) for text in texts for wrap in WRAPS.values() for width in WIDTHS]
        shares = [
            [share_restored(text, laid_out(text, wrap, width, layout)) for text, wrap, width in trials]
            for layout in LAYOUTS.values()
        ]
        shares.append([share_restored(text, "\n".join(text)) for text in texts])
        rows.append([label, *(percent(sum(column) / len(column), 1) for column in shares)])
    fill(PAGE, "repair", table(["", *LAYOUTS, "Not wrapped"], rows))


def sentence_speed(data: Path, work: Path) -> None:
    """Millions of characters a second, and times rjieba's `cut` of the same text."""
    jobs: dict[str, Callable[[str], object]] = {
        "split": spacy_cws.split_sentences,
        "repair": spacy_cws.repair_text,
        "rjieba": rjieba.cut,
    }
    rows = []
    for label, name in FIELDS.items():
        text = "\n".join(read_lines(data / f"raw/{name}.txt.gz"))[:200_000]
        times = fastest({job: functools.partial(call, text) for job, call in jobs.items()}, 5)
        figures = (
            figure
            for job in ("split", "repair")
            for figure in (len(text) / times[job] / 1e6, times["rjieba"] / times[job])
        )
        rows.append([label, *(f"{figure:.1f}" for figure in figures)])
    header = ["", "`split_sentences`", "Times `rjieba.cut`", "`repair_text`", "Times `rjieba.cut`"]
    fill(PAGE, "text-speed", table(header, rows))
