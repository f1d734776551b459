"""Search and keywords beside jieba's: are queries found, and what does a real index retrieve?"""

import random
import sqlite3
from collections.abc import Callable, Sequence
from pathlib import Path

import jieba
import jieba.analyse

import spacy_cws
from benchmarks.accuracy import PAGE
from benchmarks.everyday import name_trials
from benchmarks.peers import Cut
from spacy_cws.files.reading import read_lines
from training.tables import fill, percent, table

Query = tuple[str, str]  # a query, and a text that holds it
_PASSAGES, _QUERIES = 20_000, 2000
_SOURCES = ("wiki_cmrc2018", "wiki_cpp", "dialog_kdconv", "medical_tico19", "tech_tidb", "law_prc")


def entity_queries(file: Path) -> list[Query]:
    """The names of people, places and organisations that Universal NER's annotators marked."""
    queries: list[Query] = []
    tokens: list[str] = []
    names: list[str] = []
    for line in [*read_lines(file), ""]:
        if not line:
            queries += [(name, "".join(tokens)) for name in names]
            tokens, names = [], []
        elif not line.startswith("#"):
            _, token, tag, *_ = line.split("\t")
            tokens.append(token)
            if tag.startswith("B-") or (tag.startswith("I-") and not names):
                names.append(token)
            elif tag.startswith("I-"):
                names[-1] += token
    return queries


def _systems() -> dict[str, tuple[Cut, Cut]]:
    """For each, how it cuts a query, and how a text."""
    systems: dict[str, tuple[Cut, Cut]] = {"jieba's search mode": (jieba.lcut, jieba.lcut_for_search)}
    for name in ("default", "coarse"):
        segmenter = spacy_cws.load(name)
        systems[f"`{name}`"] = segmenter.cut, indexer(segmenter, False)
        systems[f"`{name}`, overlapping"] = segmenter.cut, indexer(segmenter, True)
    return systems


def indexer(segmenter: spacy_cws.Segmenter, overlapping: bool) -> Cut:
    return lambda text: [word for word, _, _ in segmenter.cut_for_search(text, overlapping)]


def found_and_size(cut: Cut, index: Cut, queries: Sequence[Query]) -> tuple[float, float]:
    """The share of queries whose words are indexed for their text, and the index's size against
    `cut`'s.
    """
    found = sum(set(cut(query)) <= set(index(text)) for query, text in queries)
    texts = {text for _, text in queries}
    return found / len(queries), sum(len(index(text)) for text in texts) / sum(
        len(cut(text)) for text in texts
    )


def names_found(data: Path, work: Path) -> None:
    marked = entity_queries(data / "ner/zh_gsdsimp-ud-test.iob2")
    invented = [(name, frame.format(name)) for frame, name in name_trials()]
    rows = []
    for label, (cut, index) in _systems().items():
        (first, first_size), (second, second_size) = (
            found_and_size(cut, index, q) for q in (marked, invented)
        )
        rows.append([label, percent(first, 1), f"{first_size:.2f}", percent(second, 1), f"{second_size:.2f}"])
    header = [
        "",
        "Marked names found",
        "Index size",
        "Invented names found",
        "Index size",
    ]
    fill(PAGE, "search", table(header, rows))


def _searcher(passages: Sequence[str], cut: Cut, index: Cut) -> Callable[[str], set[int]]:
    database = sqlite3.connect(":memory:")
    database.execute("CREATE VIRTUAL TABLE passages USING fts5(words)")
    rows = enumerate(" ".join(index(text)) for text in passages)
    database.executemany("INSERT INTO passages(rowid, words) VALUES (?, ?)", rows)

    def search(query: str) -> set[int]:
        terms = " ".join('"' + word.replace('"', '""') + '"' for word in cut(query))
        return {
            row for (row,) in database.execute("SELECT rowid FROM passages WHERE passages MATCH ?", [terms])
        }

    return search


def retrieval(data: Path, work: Path) -> None:
    """The queries are Wiktionary's and THUOCL's terms of three to six characters in the passages."""
    draw = random.Random(0)
    lines = [line for name in _SOURCES for line in read_lines(data / f"raw/{name}.txt.gz") if len(line) > 20]
    passages = draw.sample(lines, min(_PASSAGES, len(lines)))
    lists = [data / "words/zhwiktionary_titles.txt.gz", *sorted(data.glob("words/thuocl_*.txt.gz"))]
    terms = {line.split()[0] for file in lists for line in read_lines(file) if line.strip()}
    holders: dict[str, set[int]] = {}
    for row, text in enumerate(passages):
        for term in terms.intersection(text[k : k + n] for k in range(len(text)) for n in range(3, 7)):
            holders.setdefault(term, set()).add(row)
    queries = draw.sample(sorted(term for term in holders if len(term) > 2 and not term.isascii()), _QUERIES)
    rows = []
    for label, (cut, index) in _systems().items():
        search = _searcher(passages, cut, index)
        results = [(search(query), holders[query]) for query in queries]
        recall = sum(len(found & wanted) / len(wanted) for found, wanted in results) / len(results)
        precisions = [len(found & wanted) / len(found) for found, wanted in results if found]
        rows.append([label, percent(recall, 1), percent(sum(precisions) / len(precisions), 1)])
    fill(PAGE, "retrieval", table(["", "Recall", "Precision"], rows))


def keywords(data: Path, work: Path) -> None:
    segmenter, rows = spacy_cws.load("coarse"), []
    for name in ("medical_tico19", "recipes_howtocook", "tech_d2l", "gov_work_reports"):
        text = "\n".join(read_lines(data / f"raw/{name}.txt.gz"))[10_000:13_000]
        ours = [word for word, _ in segmenter.keywords(text, 8)]
        rows.append([f"`{name}`", " ".join(ours), " ".join(jieba.analyse.extract_tags(text, 8))])
    fill(PAGE, "keywords", table(["3,000 characters of", "`keywords`", "`jieba.analyse.extract_tags`"], rows))
