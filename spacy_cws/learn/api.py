"""`train` and `combine`: from what users have to a Segmenter."""

import dataclasses
import functools
import itertools
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from spacy_cws.constraints.dictionary_file import Entries, numbered_lines, split_fields
from spacy_cws.constraints.user_dictionary import UserDictionary
from spacy_cws.corpora.reading import corpus_name, read_corpus, read_numbered, require_segmented
from spacy_cws.errors import InputError, InputTypeError, ModelError, RecipeError
from spacy_cws.features.lexicon import Entry
from spacy_cws.features.statistics import Statistics
from spacy_cws.files.reading import read_line_blocks
from spacy_cws.learn.fit import Fitting
from spacy_cws.learn.folded_corpus import Gold, Sentences, in_pieces
from spacy_cws.learn.progress import History
from spacy_cws.learn.recipe import Recipe, load_recipe, parse_recipe, recipe_text
from spacy_cws.learn.rule_choice import choose_rules
from spacy_cws.learn.tuning import fit_ratio
from spacy_cws.loading import load
from spacy_cws.models.character import CharacterModel
from spacy_cws.models.contents import Contents
from spacy_cws.models.dual import DualModel, Joint, parts_of
from spacy_cws.models.word import WordModel
from spacy_cws.segmenter import Segmenter, contents_of
from spacy_cws.settings import build
from spacy_cws.storage.directory import check_output
from spacy_cws.text.batch import code_points

_SIGHAN = re.compile(r"(?i)sighan|icwb2|\b(?:pku|msr|cityu|as)_(?:training|test)")
_FINE_TUNING = {"rate": 0.2, "damping": 10.0, "margin": 1.0}
_MAX_COUNT = 10**9


def _sources(source: Any) -> list[Any]:
    return list(source) if isinstance(source, list | tuple) else [] if source is None else [source]


def _paths(*sources: Any) -> list[str]:
    items = itertools.chain.from_iterable(map(_sources, sources))
    return [os.fspath(item) for item in items if isinstance(item, str | os.PathLike)]


def _sentences(source: Any, **options: Any) -> Sentences:
    sentences = read_numbered(source, **options)[0]
    require_segmented(sentences, corpus_name(source))
    return sentences


def _raw_codes(raw: Any, encoding: str | None) -> np.ndarray:
    """In a list, a str is a text unless it names a file."""
    if isinstance(raw, bytes) or not (isinstance(raw, Iterable | os.PathLike)):
        raise InputTypeError(f"raw must be paths or a list of texts, not {type(raw).__name__}")
    is_single = isinstance(raw, str | os.PathLike) or hasattr(raw, "read")
    pieces = []
    items: Any = [raw] if is_single else raw
    for item in items:
        is_text = (
            not is_single and isinstance(item, str) and not item.isascii() and not os.path.exists(item[:1000])
        )
        blocks = [[item]] if is_text else read_line_blocks(item, encoding)
        pieces += [code_points("\n".join([*block, ""])) for block in blocks]
    if not any(len(piece) > 1 for piece in pieces):
        raise InputError("The raw text is empty")
    return np.concatenate(pieces)


def _outside_words(source: Any, encoding: str | None) -> dict[str, Entry]:
    is_paths = isinstance(source, list | tuple) and all(
        isinstance(s, str) and os.path.isfile(s) for s in source
    )
    lines = itertools.chain.from_iterable(
        numbered_lines(s, encoding) for s in (source if is_paths else [source])
    )
    fields = (split_fields(line) for _, _, line in lines)
    words = {
        word: Entry(outside=min(max(count or 1, 1), _MAX_COUNT), tag=tag)
        for word, count, tag in fields
        if word
    }
    if not words:
        raise InputError("The outside lexicon is empty")
    return words


def recipe_for(base: Contents, recipe: Any, settings: dict[str, Any]) -> Recipe:
    """The base fixes the kind of model and its features. A recipe can only say how to train them further."""
    character, word = parts_of(base.model)
    own = parse_recipe(base.recipe, "of the base model")
    own.pop("meta", None)
    own["rules"] = dataclasses.asdict(base.rules)
    own.setdefault("training", {})["prune"] = 0.0
    if own.get("trainer", {}).get("@trainers", "").startswith("adagrad"):
        own["trainer"] |= _FINE_TUNING
    original = load_recipe(own)
    chosen = load_recipe(own if recipe == "default" else recipe, settings)
    if (chosen.structure, bool(chosen.word)) != (character.structure if character else None, bool(word)):
        raise RecipeError(
            f"The recipe {chosen.name} builds another kind of model than the base's ({base.model.kind}), "
            "or another tag scheme. Leave the recipe out to go on with the base's"
        )
    if chosen.groups != original.groups:
        raise RecipeError(
            "Fine-tuning keeps the base model's features. Leave the recipe's [features] as the base has them"
        )
    return dataclasses.replace(chosen, name=base.meta.get("recipe", chosen.name))


def training_meta(recipe: Recipe, paths: list[str], base: Contents | None) -> dict[str, Any]:
    meta: dict[str, Any] = dataclasses.asdict(recipe.meta) | {"recipe": recipe.name}
    names = [path if path.startswith("hf://") else os.path.basename(path.rstrip("/")) for path in paths]
    meta["name"] = meta["name"] or f"cws_{recipe.name}"
    meta["credits"] = meta["credits"] or f"Trained on {', '.join(names) or 'sentences given in Python'}."
    if "research_only" not in recipe.config.get("meta", {}) and any(map(_SIGHAN.search, paths)):
        meta["research_only"] = True
        meta["credits"] += " The SIGHAN 2005 bakeoff data (Emerson 2005) is for non-commercial research only."
    if base:
        meta["credits"] += f"\nFine-tuned from {base.meta['name']}: {base.meta['credits']}"
        meta["license"] = meta["license"] or base.meta["license"]
        meta["research_only"] |= bool(base.meta.get("research_only"))
    return meta


def train(
    corpus: Any,
    recipe: Any = "default",
    *,
    dev: Any = None,
    raw: Any = None,
    lexicon: Any = None,
    base: Any = None,
    auxiliary: Any = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    output: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    progress: bool = False,
    history: History | None = None,
) -> Segmenter:
    """Train a model on paths, lists of words or a Dataset. docs/training.md describes the options."""
    settings = dict(settings or {}) | ({} if seed is None else {"training.seed": seed})
    start = None if base is None else contents_of(load(base))
    plan = recipe_for(start, recipe, settings) if start else load_recipe(recipe, settings)
    if raw is not None and (start or not any(isinstance(group, Statistics) for group in plan.groups)):
        advice = (
            "A base model keeps its own statistics"
            if start
            else "Use unsupervised, or set features.statistics=true"
        )
        raise RecipeError(f"The recipe {plan.name} has no use for raw text. {advice}")
    if auxiliary is not None and plan.word:
        raise RecipeError(
            "A word model cannot learn from an auxiliary standard. Use a character model's recipe"
        )
    if output is not None:
        check_output(output)
    options = {"encoding": encoding, "column": column}
    sentences = _sentences(corpus, split=split, **options)
    dev_sentences = None if dev is None else _sentences(dev, usual_split="validation", **options)
    fitting = Fitting(
        plan,
        choose_rules(plan.rules, sentences),
        auxiliary=() if auxiliary is None else _sentences(auxiliary, **options),
        outside=None if lexicon is None else _outside_words(lexicon, encoding),
        raw=None if raw is None else _raw_codes(raw, encoding),
        base=start.model if start else None,
        show=progress,
        history=[] if history is None else history,
    )
    model = fitting.fit(sentences, dev_sentences)
    meta = training_meta(plan, _paths(corpus, auxiliary), start)
    meta["training"] = {"sentences": len(sentences), "words": sum(map(len, sentences))}
    meta["training"] |= {"outside_lexicon": lexicon is not None, "raw_text": raw is not None}
    if fitting.found.f is not None:
        meta["scores"] = [
            {"data": "held-out sentences" if dev is None else "development data", "f": fitting.found.f}
        ]
    segmenter = Segmenter(
        Contents(model, fitting.rules, meta, plan.text, start.dictionary if start else None)
    )
    if output is not None:
        segmenter.save(output)
    return segmenter


def _joined_dictionary(*parts: Contents) -> UserDictionary | None:
    entries = [part.dictionary.entries for part in parts if part.dictionary]
    return UserDictionary(functools.reduce(Entries.overridden_by, entries[::-1])) if entries else None


def combine(
    character_model: Any, word_model: Any, *, dev: Any = None, ratio: float | None = None
) -> Segmenter:
    """Join two models for dual decomposition, with the first one's rules. `dev` fits the ratio."""
    first, second = contents_of(load(character_model)), contents_of(load(word_model))
    if isinstance(first.model, WordModel) and isinstance(second.model, CharacterModel):
        raise ModelError(
            "The two models are in the wrong order: the character model comes first, then the word model"
        )
    if not isinstance(first.model, CharacterModel):
        raise ModelError(
            f"The first model must be a character model (crf, latent or margin), not {first.model.kind}"
        )
    if not isinstance(second.model, WordModel):
        raise ModelError(
            f"The second model must be a word model (recipe perceptron), not a {second.model.kind} model"
        )
    joint = build(Joint, {} if ratio is None else {"ratio": ratio}, "dual")
    model = DualModel(first.model, second.model, joint)
    if dev is not None and ratio is None:
        gold = Gold.of(in_pieces(read_corpus(dev)), first.rules)
        model = dataclasses.replace(model, joint=dataclasses.replace(joint, ratio=fit_ratio(model, gold)))
    config = parse_recipe(first.recipe, "of the character model")
    config |= {"word": parse_recipe(second.recipe, "of the word model").get("word", {})}
    config |= {"dual": dataclasses.asdict(model.joint)}
    metas = first.meta, second.meta
    meta = {
        "name": "cws_dual",
        "version": "0.1.0",
        "description": f"{first.meta['name']} and {second.meta['name']}, decoded jointly",
        "license": " AND ".join(dict.fromkeys(part["license"] for part in metas if part["license"])),
        "credits": "\n".join(dict.fromkeys(part["credits"] for part in metas)),
        "research_only": any(part.get("research_only") for part in metas),
        "recipe": "dual",
    }
    return Segmenter(
        Contents(model, first.rules, meta, recipe_text(config), _joined_dictionary(first, second))
    )
