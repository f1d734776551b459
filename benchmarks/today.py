"""The embedded models on recent news, and on model-labelled sentences of everyday genres."""

from pathlib import Path

import spacy_cws
from benchmarks.accuracy import PAGE
from benchmarks.labelled_sets import Gold, entity_set, precision_recall_f
from spacy_cws.tagging.tag_sets import TREEBANK
from training.own.sentences import Marked, read_marked
from training.tables import fill, percent, table

SENTENCES = Path(__file__).with_suffix(".txt")
_NAMES = {"PERSON", "LOC", "ORG"}
_ALSO_RIGHT = {"VV": "AUX", "AD": "AUX", "VA": "VERB", "LC": "NOUN"}  # as Universal Dependencies has some


def entity_f(finder: spacy_cws.EntityFinder, sentences: list[Gold], labels: set[str]) -> float:
    golds = [Gold(own.text, {span for span in own.spans if span[2] in labels}) for own in sentences]
    found = finder.find_batch(own.text for own in sentences)
    spans = [{(e.start, e.end, e.label) for e in own if e.label in labels} for own in found]
    return precision_recall_f(golds, spans)[2]


def wrong_words(tagger: spacy_cws.Tagger, marked: Marked) -> list[str]:
    """The marked words that are not whole or get another universal tag, and the missing cuts."""
    spans = tagger.segmenter.spans(marked.text)
    tags = dict(zip(spans, (tag for _, tag in tagger.tag(marked.text, universal=True)), strict=True))
    wrong = [f"{marked.text[k - 1]}|{marked.text[k]}" for k in marked.cuts if k not in dict(spans)]
    for start, end, tag in marked.marks:
        if tag in TREEBANK and tags.get((start, end), "") not in (
            TREEBANK[tag].universal,
            _ALSO_RIGHT.get(tag),
        ):
            wrong.append(marked.text[start:end])
    return wrong


def everyday_genres(data: Path, work: Path) -> None:
    sentences, finder = read_marked(SENTENCES), spacy_cws.load_ner()
    golds = [Gold(own.text, set(own.entities)) for own in sentences]
    spoken = entity_set(data / "tuning/spoken_news_dev.bio")
    scores = {
        "F of names in spoken news": entity_f(finder, spoken, _NAMES),
        "F of people, places and organisations": entity_f(finder, golds, _NAMES),
        "F of dates": entity_f(finder, golds, {"DATE"}),
    }
    n_marks = sum(len(own.cuts) + sum(tag in TREEBANK for *_, tag in own.marks) for own in sentences)
    for name in ("default", "coarse"):
        n_wrong = sum(len(wrong_words(spacy_cws.load_tagger(name), own)) for own in sentences)
        scores[f"Hard words and cuts that `{name}` gets right"] = 1 - n_wrong / n_marks
    fill(PAGE, "today", table(["Measure", "Percent"], [[k, percent(x, 1)] for k, x in scores.items()]))
