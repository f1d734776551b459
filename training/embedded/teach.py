"""Fine-tune the teacher on the open treebanks: python -m training.embedded.teach DATA WORK

A checkpoint is kept in WORK, so a run that was stopped goes on where it was.
"""

import argparse
import dataclasses
import functools
import itertools
import json
import random
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import safetensors.torch
import torch

from spacy_cws.errors import InputError
from training.corpora import plain_errors
from training.embedded.gold import STANDARDS, Sentences, Splits, read_gold
from training.embedded.inventions import Names
from training.embedded.labels import MAX_CHARACTERS
from training.embedded.substitution import Substitution
from training.embedded.teacher import (
    Reader,
    Shape,
    Teacher,
    batches_by_length,
    cut_probabilities,
)
from training.embedded.word_lists import WordLists, read_word_lists

WEIGHTS, SHAPE, CHECKPOINT = "teacher.safetensors", "teacher.json", "checkpoint.pt"
# For each round, the share of each standard's training sentences that it sees.
_SHARES = {"treebank": 1.0, "gsd": 0.5, "cantonese": 0.08}
ROUNDS, _SUBSTITUTED = 3, 0.3
_BATCH_CHARACTERS, _ENCODER_RATE, _HEAD_RATE = 420, 6e-5, 6e-4
_STEPS_BETWEEN_CHECKPOINTS = 100


class Lesson(NamedTuple):
    standard: int
    words: list[str]


def short_pieces(words: list[str]) -> Iterator[list[str]]:
    piece: list[str] = []
    for word in filter(None, ("".join(word.split())[:MAX_CHARACTERS] for word in words)):
        if sum(map(len, piece)) + len(word) > MAX_CHARACTERS:
            yield piece
            piece = []
        piece.append(word)
    if piece:
        yield piece


def shuffled_batches(lessons: list[Lesson], generator: random.Random) -> list[list[Lesson]]:
    generator.shuffle(lessons)
    grouped = batches_by_length([sum(map(len, lesson.words)) for lesson in lessons], _BATCH_CHARACTERS)
    return [[lessons[k] for k in batch] for batch in generator.sample(grouped, len(grouped))]


def timetable(gold: dict[str, Splits], lists: WordLists, names: Names, rounds: int) -> list[list[Lesson]]:
    """All the batches of the run, in order. They are the same each time, so a run can be resumed."""
    generator, batches = random.Random(0), []
    queues = {s: itertools.cycle(generator.sample(gold[s].train, len(gold[s].train))) for s in STANDARDS}
    substitutions = {standard: Substitution(lists, names, standard == "gsd") for standard in STANDARDS}
    for _ in range(rounds):
        lessons = []
        for k, standard in enumerate(STANDARDS):
            for words in itertools.islice(
                queues[standard], int(_SHARES[standard] * len(gold[standard].train))
            ):
                copy = substitutions[standard].copy(words) if generator.random() < _SUBSTITUTED else None
                lessons += [Lesson(k, piece) for piece in short_pieces(copy or words)]
        batches += shuffled_batches(lessons, generator)
    return batches


def lesson_loss(teacher: Teacher, reader: Reader, lessons: list[Lesson]) -> torch.Tensor:
    log_odds = teacher(reader(["".join(lesson.words) for lesson in lessons]))
    own = log_odds[torch.arange(len(lessons)), :, torch.tensor([lesson.standard for lesson in lessons])]
    cuts, counted = torch.zeros_like(own), torch.zeros_like(own)
    for k, lesson in enumerate(lessons):
        ends = list(itertools.accumulate(map(len, lesson.words)))
        cuts[k, ends[:-1]], counted[k, 1 : ends[-1]] = 1, 1
    total = torch.nn.functional.binary_cross_entropy_with_logits(own, cuts, counted, reduction="sum")
    return total / _BATCH_CHARACTERS


def word_f(teacher: Teacher, reader: Reader, sentences: Sentences, standard: int) -> float:
    pieces = [piece for words in sentences for piece in short_pieces(words)]
    right = total = 0
    for words, odds in zip(
        pieces, cut_probabilities(teacher, reader, list(map("".join, pieces))), strict=True
    ):
        gold = set(itertools.pairwise([0, *itertools.accumulate(map(len, words))]))
        cuts = [k for k in range(1, len(odds)) if odds[k, standard] > 0.5]
        found = set(itertools.pairwise([0, *cuts, len(odds)]))
        right, total = right + len(gold & found), total + len(gold) + len(found)
    return 2 * right / total


def _optimizer(teacher: torch.nn.Module) -> torch.optim.Optimizer:
    learning = [(name, weights) for name, weights in teacher.named_parameters() if weights.requires_grad]
    groups = [
        {"params": [w for name, w in learning if name.startswith("encoder.") == is_encoder], "peak": rate}
        for is_encoder, rate in ((True, _ENCODER_RATE), (False, _HEAD_RATE))
    ]
    return torch.optim.AdamW(groups, weight_decay=0.01, fused=True)


def fine_tune(
    teacher: torch.nn.Module, loss_of: Callable[[Any], torch.Tensor], batches: Sequence[Any], checkpoint: Path
) -> None:
    """One step for each batch. The parts whose names start with `encoder.` learn more slowly."""
    optimizer, first = _optimizer(teacher), 0
    if checkpoint.exists():
        saved = torch.load(checkpoint, weights_only=True)
        teacher.load_state_dict(saved["teacher"])
        optimizer.load_state_dict(saved["optimizer"])
        first = saved["steps"]
    teacher.train()
    recent_loss = 0.0
    for step in range(first, len(batches)):
        torch.manual_seed(step)
        progress = (step + 0.5) / len(batches)
        for group in optimizer.param_groups:  # a short rise, then a straight fall to 0
            group["lr"] = group["peak"] * min(progress / 0.05, (1 - progress) / 0.95)
        loss = loss_of(batches[step])
        loss.backward()
        torch.nn.utils.clip_grad_norm_(teacher.parameters(), 1.0)
        optimizer.step()
        optimizer.zero_grad()
        recent_loss += loss.item() / _STEPS_BETWEEN_CHECKPOINTS
        if (step + 1) % _STEPS_BETWEEN_CHECKPOINTS == 0:
            state = {"teacher": teacher.state_dict(), "optimizer": optimizer.state_dict(), "steps": step + 1}
            torch.save(state, checkpoint.with_suffix(".part"))
            checkpoint.with_suffix(".part").replace(checkpoint)
            print(f"step {step + 1} of {len(batches)}: loss {recent_loss:.4f}", flush=True)
            recent_loss = 0.0
    teacher.eval()


def teach(data: Path, work: Path, shape: Shape, rounds: int = ROUNDS) -> None:
    if (work / SHAPE).exists():
        print(f"{work} has a finished teacher. Delete the folder to train another")
        return
    work.mkdir(parents=True, exist_ok=True)
    lists = read_word_lists(data)
    gold = read_gold(data, {word for word, listed in lists.items() if "jieba" in listed.counts})
    torch.manual_seed(0)
    teacher, reader = Teacher(shape), Reader(shape.encoder, lists)
    batches = timetable(gold, lists, Names(data, lists), rounds)
    fine_tune(teacher, functools.partial(lesson_loss, teacher, reader), batches, work / CHECKPOINT)
    scores = {name: word_f(teacher, reader, gold[name].dev, k) for k, name in enumerate(STANDARDS)}
    save_teacher(teacher, shape, scores, work)


def save_teacher(teacher: Teacher, shape: Shape, scores: dict[str, float], work: Path) -> None:
    print("The teacher's word F on development data:", scores, flush=True)
    safetensors.torch.save_model(teacher, str(work / WEIGHTS))
    (work / SHAPE).write_text(json.dumps({"shape": dataclasses.asdict(shape), "scores": scores}), "utf-8")
    (work / CHECKPOINT).unlink(missing_ok=True)


def load_teacher(work: Path, lists: WordLists) -> tuple[Teacher, Reader]:
    if not (work / SHAPE).exists():
        raise InputError(f"{work} has no finished teacher. Run the command train-teacher first")
    shape = Shape(**json.loads((work / SHAPE).read_text("utf-8"))["shape"])
    teacher = Teacher(shape)
    safetensors.torch.load_model(teacher, work / WEIGHTS)
    return teacher.eval(), Reader(shape.encoder, lists)


def add_shape_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoder", default=Shape.encoder, help="a BERT on the Hub, or its folder")
    parser.add_argument("--layers", type=int, default=Shape.layers)
    parser.add_argument("--frozen", type=int, default=Shape.frozen)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="where the teacher and its checkpoints go")
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="how often it reads the treebanks")
    add_shape_options(parser)
    options = parser.parse_args(arguments)
    with plain_errors():
        shape = Shape(options.encoder, options.layers, options.frozen)
        teach(options.data, options.work, shape, options.rounds)


if __name__ == "__main__":
    main()
