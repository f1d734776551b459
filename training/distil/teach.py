"""Fine-tuning the teacher on one corpus."""

import math
import random
from pathlib import Path

import torch

from training.distil.student import OUTPUT
from training.embedded.gold import Splits
from training.embedded.teach import (
    CHECKPOINT,
    SHAPE,
    Lesson,
    fine_tune,
    lesson_loss,
    save_teacher,
    short_pieces,
    shuffled_batches,
    word_f,
)
from training.embedded.teacher import Reader, Shape, Teacher, in_16_bits
from training.embedded.word_lists import WordLists

_ENOUGH_CHARACTERS, _MOST_ROUNDS = 600_000, 6  # a smaller corpus is read several times


def teach(corpus: Splits, lists: WordLists, shape: Shape, work: Path) -> None:
    """A run that was stopped goes on from its checkpoint, and a finished one is not repeated."""
    if (work / SHAPE).exists():
        return
    work.mkdir(parents=True, exist_ok=True)
    lessons = [Lesson(OUTPUT, piece) for words in corpus.train for piece in short_pieces(words)]
    size, generator = sum(len(word) for lesson in lessons for word in lesson.words), random.Random(0)
    rounds = min(math.ceil(_ENOUGH_CHARACTERS / size), _MOST_ROUNDS)
    batches = [batch for _ in range(rounds) for batch in shuffled_batches(lessons, generator)]
    torch.manual_seed(0)
    teacher, reader = Teacher(shape), Reader(shape.encoder, lists)

    def loss_of(batch: list[Lesson]) -> torch.Tensor:
        with in_16_bits():
            return lesson_loss(teacher, reader, batch)

    fine_tune(teacher, loss_of, batches, work / CHECKPOINT)
    save_teacher(teacher, shape, {"corpus": word_f(teacher, reader, corpus.dev, OUTPUT)}, work)
