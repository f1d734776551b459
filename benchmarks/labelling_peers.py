"""The other taggers and entity finders. Each turns texts into sets of (start, end, label)."""

import functools
import os
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import jieba.posseg
import spacy

from benchmarks.labelled_sets import Span, spans_of
from training.tables import ROOT
from training.tagging.parts import LAC, TEXT, Text, part_names, read_part, write_part
from training.tagging.spacy_teacher import PIPELINE

Label = Callable[[Sequence[str]], list[set[Span]]]

LTP_TRAINING = """
from ltp_extension.perceptron import Algorithm, POSTrainer
trainer = POSTrainer({tags!r})
trainer.epoch, trainer.algorithm, trainer.verbose, trainer.compress = 10, Algorithm("AP"), False, False
trainer.load_train_data({corpus!r})
trainer.train().save({model!r})
"""


def by_jieba(texts: Sequence[str]) -> list[set[Span]]:
    return [spans_of(jieba.posseg.cut(text)) for text in texts]


def by_lac(texts: Sequence[str]) -> list[set[Span]]:
    """In LAC's own environment, whose interpreter LAC_PYTHON names."""
    if "LAC_PYTHON" not in os.environ:
        raise SystemExit("Set LAC_PYTHON to the python of an environment with LAC. See docs/projects.md")
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        write_part(work, TEXT, "part-0.jsonl", (Text("", text, text, []) for text in texts))
        command = [os.environ["LAC_PYTHON"], "-m", "training.tagging.lac_teacher", name]
        subprocess.run(command, check=True, cwd=ROOT, capture_output=True)
        return [set(map(tuple, row)) for row in read_part(work, LAC, part_names(work, LAC)[0])]


@functools.cache
def spacy_pipeline() -> spacy.Language:
    """As it comes, with its own segmenter. The parser has no say in tags or entities."""
    if not spacy.util.is_package(PIPELINE):
        raise SystemExit(f"One of the peers is missing: python -m spacy download {PIPELINE}")
    return spacy.load(PIPELINE, exclude=["parser"])


def tags_by_spacy(texts: Sequence[str], universal: bool) -> list[set[Span]]:
    docs = spacy_pipeline().pipe(texts, disable=["ner"])
    return [spans_of((token.text, token.pos_ if universal else token.tag_) for token in doc) for doc in docs]


def entities_by_spacy(texts: Sequence[str]) -> list[set[Span]]:
    docs = spacy_pipeline().pipe(texts, disable=["tok2vec", "tagger", "attribute_ruler"])
    return [{(entity.start_char, entity.end_char, entity.label_) for entity in doc.ents} for doc in docs]
