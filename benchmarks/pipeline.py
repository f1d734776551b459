"""The pipeline of `spacy.load("spacy_cws")`: its speed, and its noun chunks against those of treebanks."""

import collections
import functools
from collections.abc import Iterable, Iterator
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training.converters import conllu_to_docs

from benchmarks.accuracy import PAGE
from benchmarks.measuring import fastest, msr_lines
from training.tables import fill, percent, table

_TREEBANKS = {
    "GSDSimp": "zh_gsdsimp-ud-test.conllu",
    "GSD": "zh_gsd-ud-test.conllu",
    "HK": "zh_hk-ud-test.conllu",
    "CFL": "zh_cfl-ud-test.conllu",
    "PatentChar": "zh_patentchar-ud-test.conllu",
}


def _piped(nlp: Language, texts: list[str]) -> None:
    collections.deque(nlp.pipe(texts), maxlen=0)


def _called(nlp: Language, texts: list[str]) -> None:
    collections.deque(map(nlp, texts), maxlen=0)


def speed(data: Path, work: Path) -> None:
    lines, config = msr_lines(data), {"nlp": {"tokenizer": {"segmenter": "jieba"}}}
    pages = ["\n".join(lines[k : k + 40]) for k in range(0, len(lines), 40)]
    makers = {"ours": lambda: spacy.load("spacy_cws"), "theirs": lambda: spacy.blank("zh", config=config)}
    warm = {name: make() for name, make in makers.items()}
    unused = {name: [make() for _ in range(3)] for name, make in makers.items()}

    def with_new_vocabulary(name: str) -> None:
        _piped(unused[name].pop(), lines)

    runs = {
        "`nlp.pipe`, sentences": (5, lambda name: _piped(warm[name], lines)),
        "`nlp.pipe`, pages of 40 sentences": (5, lambda name: _piped(warm[name], pages)),
        "`nlp.pipe`, sentences, new vocabulary": (2, with_new_vocabulary),
        "`nlp(text)`, sentences": (5, lambda name: _called(warm[name], lines)),
    }
    rows, size = [], sum(map(len, lines))
    for label, (rounds, run) in runs.items():
        times = fastest({name: functools.partial(run, name) for name in makers}, rounds)
        rates = (f"{size / times[name] / 1e6:.2f}" for name in makers)
        rows.append([label, *rates, f"{times['theirs'] / times['ours']:.1f}"])
    heads = ["Call", "The whole pipeline", "spaCy's jieba tokenizer alone", "Times as fast"]
    fill(PAGE, "pipeline-speed", table(heads, rows))


def parsed_sentences(path: Path, nlp: Language) -> Iterator[Doc]:
    """With the pipeline's vocabulary, so that they have noun chunks."""
    for doc in conllu_to_docs(path.read_text("utf-8"), n_sents=1, no_print=True):
        yield Doc(nlp.vocab).from_bytes(doc.to_bytes())


def _chunks(docs: Iterable[Doc]) -> set[tuple[int, int, int]]:
    return {(k, span.start_char, span.end_char) for k, doc in enumerate(docs) for span in doc.noun_chunks}


def chunk_scores(gold: list[Doc], docs: Iterable[Doc]) -> tuple[float, float, float]:
    """Precision, recall and F. A chunk is right if both of its ends are."""
    wanted, found = _chunks(gold), _chunks(docs)
    right = len(wanted & found)
    return right / len(found), right / len(wanted), 2 * right / (len(wanted) + len(found))


def without_parse(doc: Doc) -> Doc:
    words, spaces = [token.text for token in doc], [bool(token.whitespace_) for token in doc]
    return Doc(
        doc.vocab, words, spaces, tags=[token.tag_ for token in doc], pos=[token.pos_ for token in doc]
    )


def noun_chunks(data: Path, work: Path) -> None:
    nlp, rows = spacy.load("spacy_cws"), []
    for name, file in _TREEBANKS.items():
        gold = list(parsed_sentences(data / "ud" / file, nlp))
        from_text = chunk_scores(gold, nlp.pipe(doc.text for doc in gold))
        from_gold_tags = chunk_scores(gold, map(without_parse, gold))
        rows.append(
            [name, f"{len(_chunks(gold)):,}", *(percent(x, 1) for x in (*from_text, from_gold_tags[2]))]
        )
    heads = ["Treebank", "Noun phrases", "Precision", "Recall", "F", "F with the treebank's words and tags"]
    fill(PAGE, "noun-chunks", table(heads, rows))
