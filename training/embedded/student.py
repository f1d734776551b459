"""A student: the default recipe's CRF, trained on gold, model-labelled and generated text."""

import dataclasses
import itertools
import random
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import spacy_cws
from spacy_cws.corpora.reading import read_corpus
from spacy_cws.learn.segmenting.calibration import calibrated, fit_temperature
from spacy_cws.learn.segmenting.fit import Fitting
from spacy_cws.learn.segmenting.folded_corpus import Gold
from spacy_cws.learn.segmenting.provenance import training_meta
from spacy_cws.learn.segmenting.recipe import load_recipe
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.models.character import CharacterModel
from spacy_cws.text.batch import CUT, FREE, Batch
from training.embedded.gold import CANTONESE, STANDARDS, Sentences, read_gold
from training.embedded.inventions import Names
from training.embedded.joining import (
    always_words,
    dictionary_words,
    fixed_expressions,
    in_both_dictionaries,
    joined,
    settled_pairs,
)
from training.embedded.labels import Labelled
from training.embedded.made_up import MadeUp
from training.embedded.outside_lexicon import outside_lexicon
from training.embedded.own_words import Places, rival_readings, without_false_words
from training.embedded.substitution import Substitution
from training.embedded.word_lists import TERM, WordLists, read_word_lists
from training.own.sentences import own_sentences

SETTINGS = {
    "trainer.damping": 10.0,
    "trainer.margin": 4.0,
    "trainer.dropout": 0.15,
    "training.folds": 4,
    "trainer.passes": 6,
    "training.holdout": 0.0,
    "training.prune": 0.27,
    **{f"rules.{rule}": True for rule in dataclasses.asdict(Rules())},
}


@dataclasses.dataclass(frozen=True)
class Plan:
    """What a student learns from. The shares are of the sentences."""

    standard: str  # the teacher's head, and the gold text
    is_coarse: bool = False
    gold_copies: int = 5
    cantonese_copies: int = 2
    own_copies: int = 8  # of the project's own sentences, which follow the treebank
    substituted: float = 0.3
    as_chat: float = 0.05
    named: float = 2.0
    made_up: float = 0.03
    words_alone: int = 30_000  # so many of the commonest dictionary words are lessons alone, in `coarse`
    dev_held_out: float = 0.3  # this share of the development set fits the temperature, and is not learnt


class Library:
    """All that the students share."""

    def __init__(self, data: Path) -> None:
        self.data, self.lists = data, read_word_lists(data)
        self.gold = read_gold(data, {word for word, listed in self.lists.items() if "jieba" in listed.counts})
        self.names, self.outside = Names(data, self.lists), outside_lexicon(self.lists)


def teachers_words(labelled: Sequence[Labelled], standard: str) -> Sentences:
    """Cut where a cut is likelier than not, unless a rule says otherwise. Cantonese follows HKCanCor."""
    batch, sentences = Batch.of([line.text for line in labelled]), []
    gaps = Rules().gaps(batch.codes)
    for line, start in zip(labelled, batch.starts.tolist(), strict=False):
        head = STANDARDS.index("cantonese" if CANTONESE.search(line.text) else standard)
        own = gaps[start : start + len(line.text)]
        cuts = np.flatnonzero(np.where(own == FREE, line.cuts[:, head] > 0.5, own == CUT)).tolist()
        sentences.append([line.text[a:b] for a, b in itertools.pairwise([*cuts, len(line.text)])])
    return sentences


@dataclasses.dataclass
class Lessons:
    sentences: Sentences
    dev: Sentences
    invented: set[str]  # words that no real text has, and that must stay out of the lexicon


def interleaved(parts: Iterable[list[Sentences]]) -> Sentences:
    """Each part is spread evenly, in its order, so that every fold has some of each.

    A group stays together.
    """
    placed = ((k / len(part), n, group) for n, part in enumerate(parts) for k, group in enumerate(part))
    return [words for *_, group in sorted(placed, key=lambda item: item[:2]) for words in group]


def _own_sentences() -> Sentences:
    segmenter = spacy_cws.load()
    return [[marked.text[a:b] for a, b in marked.spans(segmenter)] for marked in own_sentences()]


def _own_words(lists: WordLists, plan: Plan) -> set[str]:
    """GSD's standard cuts most of them."""
    if plan.standard == "gsd":
        return set()
    return {word for word, listed in lists.items() if listed.own and (plan.is_coarse or listed.own != TERM)}


def _own_people() -> set[str]:
    names = (own.text[a:b] for own in own_sentences() for a, b, kind in own.marks if kind == "PER")
    return {name for name in names if len(name) > 1 and not name.isascii()}


def make_lessons(
    library: Library,
    plan: Plan,
    labelled: Sequence[Labelled],
    domain: Sequence[Labelled] = (),
    domain_copies: int = 1,
) -> Lessons:
    """`domain` is a user's own text, which may count several times."""
    lists, is_gsd, chance = library.lists, plan.standard == "gsd", random.Random(0)
    train, dev = library.gold[plan.standard]
    n_learnt = round(len(dev) * (1 - plan.dev_held_out))
    texts = {
        "gold": train + dev[:n_learnt],
        "dev": dev[n_learnt:],
        "cantonese": library.gold["cantonese"].train,
        "labelled": teachers_words(sorted(labelled, key=lambda line: line.source), plan.standard),
        "domain": teachers_words(domain, plan.standard),
        "own": [] if is_gsd else _own_sentences(),
    }
    is_fixed = fixed_expressions(lists, with_fractions=not is_gsd)
    extra = set() if is_gsd else settled_pairs(lists, read_corpus(library.data / "gcdt/train.txt"))
    if plan.is_coarse:
        extra |= dictionary_words(lists, texts["labelled"] + texts["gold"])
    own_words = _own_words(lists, plan)
    extra |= {word for word in own_words if lists[word].is_certain}
    cantonese_words = always_words(texts["cantonese"])

    def in_standard(words: Sequence[str]) -> list[str]:
        listed = cantonese_words if CANTONESE.search("".join(words)) else extra
        return joined(without_false_words(words), lambda run: run in listed or is_fixed(run))

    texts = {name: list(map(in_standard, sentences)) for name, sentences in texts.items()}
    substitution, made_up = (
        Substitution(lists, library.names.refined(), is_gsd),
        MadeUp(library.data, lists, is_gsd),
    )

    def with_copies(words: list[str], times: int) -> Sentences:
        copies = (substitution.copy(words) for _ in range(times) if chance.random() < plan.substituted)
        chat = [substitution.as_chat(words)] if chance.random() < plan.as_chat else []
        return [words] * times + list(filter(None, copies)) + chat

    times = {
        "gold": plan.gold_copies,
        "cantonese": plan.cantonese_copies,
        "labelled": 1,
        "domain": domain_copies,
    }
    parts = [[with_copies(words, n) for words in texts[name]] for name, n in times.items()]
    # The copies of an own sentence are far apart, so that every fold has its words in the lexicon.
    parts.append([with_copies(words, 1) for _ in range(plan.own_copies) for words in texts["own"]])
    n_made_up = int(plan.made_up * len(labelled))
    parts += [
        [[made_up.address()] for _ in range(n_made_up // 2)],
        [[made_up.keywords()] for _ in range(n_made_up)],
    ]
    if not is_gsd:
        places, people = Places(lists, texts["labelled"]), _own_people()
        with_people = [words for words in texts["own"] if people.intersection(words)] * plan.own_copies
        own_lessons = [
            places.lessons(own_words),
            [places.around(pair, "verb") for pair in list(rival_readings(lists, own_words)) * 2],
            [substitution.with_other_people(words, people) for words in with_people],
            [places.around(made_up.firm(), "name") for _ in range(n_made_up)],
            [in_standard(made_up.phrase()) for _ in range(n_made_up)],
        ]
        parts += [[[words] for words in lessons] for lessons in own_lessons]
    named = substitution.with_names(texts["labelled"], int(plan.named * len(labelled)))
    parts.append([[words] for words in named])
    if plan.is_coarse:
        counts = in_both_dictionaries(lists)
        parts.append(
            [[[word]] for word in sorted(counts, key=lambda word: -counts[word])[: plan.words_alone]]
        )
    real = {word for sentences in texts.values() for words in sentences for word in words}
    return Lessons(interleaved(parts), texts["dev"], (substitution.invented | made_up.invented) - real)


def train_student(library: Library, lessons: Lessons, settings: dict[str, Any]) -> WordEngine:
    recipe = load_recipe("default", SETTINGS | settings)
    fitting = Fitting(recipe, Rules(), outside=library.outside, unlisted=lessons.invented, show=True)
    model = fitting.fit(lessons.sentences, None)
    assert isinstance(model, CharacterModel)
    model = calibrated(model, fit_temperature(model, Gold.of(lessons.dev, fitting.rules)))
    meta = training_meta(recipe, lessons.sentences, [], None, outside_lexicon=True)
    return WordEngine(model, fitting.rules, meta, recipe.text)
