"""How often BM25 in SQLite's FTS5 puts the right paragraph first, with our words and with jieba's."""

import collections
import itertools
import random
import re
import sqlite3
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import jieba

import spacy_cws
from benchmarks.accuracy import PAGE
from benchmarks.peers import Cut
from spacy_cws.files.reading import read_lines
from training.tables import ROOT, fill, percent, table

Question = tuple[str, int]  # and the number of the paragraph that answers it
_QUESTIONS = 2000
_ASKING = re.compile("[为為]?[什甚][么麼]|怎[么麼][样樣]?|如何|多少|哪[里裡儿兒些个個]|[请請][问問]|[谁誰]")
_FRAMES = (
    "{}和{}有什么关系？",
    "为什么说{}与{}有关？",
    "请问{}对{}有哪些影响",
    "哪里同时提到了{}以及{}？",
    "{} {}",
)


def paragraphs_and_questions(file: Path) -> tuple[list[str], list[Question]]:
    """The file has the lines of a paragraph, then the questions about it, and so on."""
    paragraphs: list[str] = []
    questions: list[Question] = []
    for is_question, lines in itertools.groupby(read_lines(file), lambda line: line.endswith(("？", "?"))):
        if is_question:
            questions += [(line, len(paragraphs) - 1) for line in lines]
        else:
            paragraphs.append("".join(lines))
    return paragraphs, questions


def generated_questions(paragraphs: Sequence[str], terms: set[str], draw: random.Random) -> list[Question]:
    """Each names two terms that only its paragraph has together. No segmenter takes part in choosing them."""
    held = [
        sorted(terms.intersection(text[k : k + n] for k in range(len(text)) for n in range(3, 7)))
        for text in paragraphs
    ]
    holders = collections.defaultdict(set)
    for number, found in enumerate(held):
        for term in found:
            holders[term].add(number)
    questions = []
    for number, found in enumerate(held):
        pairs = [
            (one, other)
            for one, other in itertools.combinations(found, 2)
            if holders[one] & holders[other] == {number} and not set(one) & set(other)
        ]
        chosen = draw.sample(pairs, min(len(pairs), 2))
        questions += [(draw.choice(_FRAMES).format(*pair), number) for pair in chosen]
    return questions


def in_traditional(questions: Iterable[Question]) -> list[Question]:
    """Character by character, which is enough to stand for a reader who types the other script."""
    rows = map(str.split, read_lines(ROOT / "spacy_cws/data/opencc/TSCharacters.txt"))
    common = {ord(row[1]): row[0] for row in rows if row[0].encode("big5", "ignore")}
    return [(question.translate(common), number) for question, number in questions]


def ranker(paragraphs: Sequence[str], index: Cut, cut: Cut) -> Callable[[str], int | None]:
    """As docs/search.md does it: a question's words are joined with OR."""
    database = sqlite3.connect(":memory:")
    database.execute("CREATE VIRTUAL TABLE paragraphs USING fts5(words)")
    rows = enumerate(" ".join(index(text)) for text in paragraphs)
    database.executemany("INSERT INTO paragraphs(rowid, words) VALUES (?, ?)", rows)

    def first(question: str) -> int | None:
        query = " OR ".join('"' + word.replace('"', '""') + '"' for word in sorted(set(cut(question))))
        rows = database.execute("SELECT rowid FROM paragraphs(?) ORDER BY rank LIMIT 1", [query or '""'])
        best = rows.fetchone()
        return best[0] if best else None

    return first


def _systems() -> dict[str, tuple[Cut, Cut]]:
    """For each, how it cuts a paragraph, and how a question."""

    def words(**options: bool) -> Cut:
        segmenter = spacy_cws.load("coarse")
        return lambda text: [word for word, _, _ in segmenter.cut_for_search(text, **options)]

    def not_asking(cut: Cut) -> Cut:
        return lambda question: cut(_ASKING.sub(" ", question))

    ours, theirs = words(overlapping=True, folded=True), jieba.lcut_for_search
    return {
        "jieba's search mode": (theirs, theirs),
        "jieba's search mode, without question words": (theirs, not_asking(theirs)),
        "`coarse`, overlapping": (words(overlapping=True), words(overlapping=True)),
        "`coarse`, overlapping and folded": (ours, ours),
        "`coarse`, overlapping and folded, without question words": (ours, not_asking(ours)),
    }


def right_paragraph_first(data: Path, work: Path) -> None:
    draw, rows = random.Random(0), []
    paragraphs, asked = paragraphs_and_questions(data / "raw/wiki_cmrc2018.txt.gz")
    lists = [data / "words/zhwiktionary_titles.txt.gz", *sorted(data.glob("words/thuocl_*.txt.gz"))]
    terms = {line.split()[0] for file in lists for line in read_lines(file) if line.strip()}
    generated = generated_questions(paragraphs, {term for term in terms if not term.isascii()}, draw)
    generated, asked = (draw.sample(found, min(len(found), _QUESTIONS)) for found in (generated, asked))
    trials = {
        "Generated": generated,
        "Generated, Traditional": in_traditional(generated),
        "CMRC's own": asked,
        "CMRC's own, Traditional": in_traditional(asked),
    }
    for label, (index, cut) in _systems().items():
        first = ranker(paragraphs, index, cut)
        shares = (
            sum(first(question) == number for question, number in questions) / len(questions)
            for questions in trials.values()
        )
        rows.append([label, *(percent(share, 1) for share in shares)])
    fill(PAGE, "ranking", table(["", *trials], rows))
