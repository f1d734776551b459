"""Teach BERT the teachers' labels and the gold ones: python -m training.tagging.teach_bert DATA WORK

A checkpoint is kept in WORK, so a run that was stopped goes on where it was.
"""

import argparse
import dataclasses
import functools
import itertools
import json
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import safetensors.torch
import torch

from spacy_cws.errors import InputError
from spacy_cws.tagging.entity_states import OUTSIDE, states_of_entity
from training.corpora import plain_errors
from training.embedded.labels import MAX_CHARACTERS
from training.embedded.teach import CHECKPOINT, fine_tune
from training.embedded.teacher import Shape, batches_by_length, in_16_bits
from training.own.sentences import SOURCE, own_sentences
from training.tagging.bert import HEAD_SIZES, NAME_LABELS, TAG_HEADS, Bert
from training.tagging.conventions import Conventions
from training.tagging.corrections import conventional_tags, with_listed_names
from training.tagging.dictionary import Dictionary, read_dictionary
from training.tagging.entity_labels import EntityVote
from training.tagging.gold import Gold, read_gold
from training.tagging.parts import BERT_SHAPE, BERT_WEIGHTS
from training.tagging.sentences import Sentence, Span, all_sentences
from training.tagging.treebank_labels import treebank_tags

CHARACTERS = 800_000  # of model-labelled text
_GOLD_SHARE = 0.4  # characters that people labelled, for each model-labelled one
_MOST_GOLD_COPIES = 2
_SHARE_WITHOUT_NAMES = 0.25  # of the sentences in which the teachers find no name, so many are learnt
_BATCH_CHARACTERS = 600
_IGNORED = -100
_HEAD_WEIGHTS = {"treebank": 1.0, "lac_tags": 0.3, "gold_tags": 0.5, "together": 2.0, "gold": 2.0}


class Lesson(NamedTuple):
    text: str
    targets: dict[str, list[int]]  # for some of the heads, each character's label


def _tag_targets(head: str, length: int, words: Iterable[Span]) -> list[int]:
    targets, tags = [_IGNORED] * length, TAG_HEADS[head]
    for start, end, tag in words:
        targets[start:end] = [tags.index(tag) if tag in tags else _IGNORED] * (end - start)
    return targets


def _entity_targets(length: int, entities: Iterable[Span]) -> list[int]:
    targets = [OUTSIDE] * length
    for start, end, label in entities:
        n = end - start
        targets[start:end] = (
            states_of_entity(NAME_LABELS.index(label), n) if label in NAME_LABELS else [_IGNORED] * n
        )
    return targets


def _gold_lesson(gold: Gold) -> Lesson:
    n = len(gold.text)
    targets = {
        "gold": _entity_targets(n, gold.entities),
        "gold_tags": _tag_targets("gold_tags", n, gold.universals),
    }
    return Lesson(gold.text, targets)


def _taught_lessons(
    sentences: Iterable[Sentence], dictionary: Dictionary, characters: int
) -> Iterator[Lesson]:
    vote, generator = EntityVote(Conventions(dictionary)), random.Random(0)
    marked = {own.text: own.entities for own in own_sentences()}
    for sentence in sentences:
        entities, n = with_listed_names(sentence, vote.together(sentence)), len(sentence.text)
        if sentence.source == SOURCE and sentence.text in marked:
            states = _entity_targets(n, (span for span in marked[sentence.text] if span[2] in NAME_LABELS))
            yield Lesson(sentence.plain, dict.fromkeys(("together", "gold"), states))
            continue
        if not entities and generator.random() > _SHARE_WITHOUT_NAMES:
            continue
        corrected = conventional_tags(sentence, treebank_tags(sentence, dictionary), entities)
        tags = zip(sentence.spans, corrected, strict=True)
        targets = {
            "treebank": _tag_targets("treebank", n, ((*span, tag) for span, tag in tags)),
            "lac_tags": _tag_targets("lac_tags", n, sentence.lac),
            "together": _entity_targets(n, entities),
            "lac": _entity_targets(n, vote.by_lac(sentence)),
            "spacy": _entity_targets(n, vote.by_spacy(sentence)),
        }
        yield Lesson(sentence.plain, targets)
        characters -= n
        if characters <= 0:
            return


def timetable(data: Path, work: Path, characters: int) -> list[list[Lesson]]:
    """All the batches of the run, in order. They are the same each time, so a run can be resumed."""
    golds = [_gold_lesson(gold) for gold in read_gold(data) if len(gold.text) <= MAX_CHARACTERS]
    copies = _GOLD_SHARE * characters / sum(len(lesson.text) for lesson in golds)
    lessons = list(
        itertools.islice(itertools.cycle(golds), math.ceil(min(copies, _MOST_GOLD_COPIES) * len(golds)))
    )
    lessons += _taught_lessons(all_sentences(work), read_dictionary(data), characters)
    generator = random.Random(0)
    generator.shuffle(lessons)
    batches = batches_by_length([len(lesson.text) for lesson in lessons], _BATCH_CHARACTERS)
    return [[lessons[k] for k in batch] for batch in generator.sample(batches, len(batches))]


def _loss(bert: Bert, lessons: Sequence[Lesson]) -> torch.Tensor:
    with in_16_bits():
        outputs = bert([lesson.text for lesson in lessons])
    total = torch.zeros(())
    for head in HEAD_SIZES:
        targets = torch.full(outputs[head].shape[:2], _IGNORED)
        for k, lesson in enumerate(lessons):
            if head in lesson.targets:
                targets[k, : len(lesson.text)] = torch.tensor(lesson.targets[head])
        loss = torch.nn.functional.nll_loss(outputs[head].transpose(1, 2), targets, reduction="sum")
        total = total + _HEAD_WEIGHTS.get(head, 0.5) * loss
    return total / _BATCH_CHARACTERS


def teach(data: Path, work: Path, shape: Shape, characters: int) -> None:
    if (work / BERT_SHAPE).exists():
        print(f"{work} has a finished BERT. Delete {BERT_SHAPE} there to train another")
        return
    torch.manual_seed(0)
    bert = Bert(shape)
    fine_tune(bert, functools.partial(_loss, bert), timetable(data, work, characters), work / CHECKPOINT)
    safetensors.torch.save_model(bert, str(work / BERT_WEIGHTS))
    (work / BERT_SHAPE).write_text(json.dumps(dataclasses.asdict(shape)), "utf-8")
    (work / CHECKPOINT).unlink(missing_ok=True)


def load_bert(work: Path) -> Bert:
    if not (work / BERT_SHAPE).exists():
        raise InputError(f"{work} has no finished BERT. Run the command tagging-bert first")
    bert = Bert(Shape(**json.loads((work / BERT_SHAPE).read_bytes())))
    safetensors.torch.load_model(bert, work / BERT_WEIGHTS)
    return bert.eval()


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="the folder of the text and its labels")
    parser.add_argument("--encoder", default=Shape.encoder, help="a BERT on the Hub, or its folder")
    parser.add_argument("--layers", type=int, default=Shape.layers)
    parser.add_argument("--frozen", type=int, default=Shape.frozen)
    parser.add_argument("--characters", type=int, default=CHARACTERS, help="of model-labelled text")
    options = parser.parse_args(arguments)
    with plain_errors():
        shape = Shape(options.encoder, options.layers, options.frozen)
        teach(options.data, options.work, shape, options.characters)


if __name__ == "__main__":
    main()
