"""A model as a description and named arrays, and back.

Kernels check no bounds, so reading checks the type, shape and range of everything that they index by.
A failed check raises ValueError.
"""

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from spacy_cws.segmenting.features.catalog import make_group
from spacy_cws.segmenting.features.group import template_of
from spacy_cws.segmenting.features.lexicon import Lexicon
from spacy_cws.segmenting.models.base import Model
from spacy_cws.segmenting.models.beam import MAX_BEAM
from spacy_cws.segmenting.models.character import CharacterModel
from spacy_cws.segmenting.models.dual import DualModel, Joint, parts_of
from spacy_cws.segmenting.models.structure import GroupWeights, Structure
from spacy_cws.segmenting.models.word import WordModel
from spacy_cws.settings import build
from spacy_cws.storage.container import Arrays, checked_array
from spacy_cws.text.alphabet import FIRST_CHARACTER, MAX_SYMBOLS, Alphabet
from spacy_cws.text.kinds import N_CODES

TextReaders = dict[str, Callable[[], Iterable[bytes]]]  # by a lexicon's name
_MAX_GROUPS = 64


def take_apart(model: Model) -> tuple[dict[str, Any], Arrays, dict[str, bytes]]:
    """The description, the arrays, and each lexicon's text by name."""
    character, word = parts_of(model)
    description: dict[str, Any] = {}
    arrays: Arrays = {}
    lexicons = {"lexicon": model.lexicon}
    if character:
        description["character"] = {
            "structure": dataclasses.asdict(character.structure),
            "features": [[part.group.name, part.group.settings()] for part in character.weights],
            "scale": character.scale,
            "probabilistic": character.probabilistic,
        }
        arrays["character.transitions"] = character.transitions
        for g, part in enumerate(character.weights):
            arrays |= {f"character.{g}.keys": part.keys, f"character.{g}.rows": part.rows}
            arrays |= {f"character.{g}.tables.{name}": table for name, table in part.group.tables.items()}
    if word:
        name = "lexicon" if word.lexicon.equals(model.lexicon) else "word_lexicon"
        description["word"] = {"scale": word.scale, "beam": word.beam, "lexicon": name}
        arrays |= {"word.keys": word.keys, "word.values": word.values}
        lexicons[name] = word.lexicon
    if isinstance(model, DualModel):
        description["dual"] = dataclasses.asdict(model.joint)
    for name, lexicon in lexicons.items():
        arrays |= {f"{name}.characters": lexicon.alphabet.characters, f"{name}.folds": lexicon.alphabet.folds}
    return description, arrays, {name: lexicon.data for name, lexicon in lexicons.items()}


def _keys(arrays: Arrays, name: str) -> np.ndarray:
    keys = checked_array(arrays, name, np.int64, (None,))
    if (keys[1:] <= keys[:-1]).any():
        raise ValueError(f"the array {name} is not sorted")
    return keys


def _number(description: dict[str, Any], name: str, low: float, high: float) -> Any:
    value = description[name]
    if type(value) not in (int, type(low)) or not low <= value <= high:
        raise ValueError(f"{name} is {value!r:.40}, not a number from {low} to {high}")
    return value


def _lexicon(arrays: Arrays, texts: TextReaders, name: str) -> Lexicon:
    characters = checked_array(arrays, f"{name}.characters", np.int32, (None,))
    folds = checked_array(arrays, f"{name}.folds", np.int32, (None, 2))
    if any(((codes < 0) | (codes >= N_CODES)).any() for codes in (characters, folds)):
        raise ValueError("its alphabet holds numbers that are no characters")
    if len(characters) + FIRST_CHARACTER > MAX_SYMBOLS:
        raise ValueError("its alphabet is too large")
    return Lexicon(texts[name], Alphabet(characters, folds))


def _character_model(description: dict[str, Any], arrays: Arrays, lexicon: Lexicon) -> CharacterModel:
    structure = build(Structure, description["structure"], "structure")
    if not 0 < len(description["features"]) <= _MAX_GROUPS:
        raise ValueError(f"it must have 1 to {_MAX_GROUPS} feature groups")
    parts = []
    for g, (name, settings) in enumerate(description["features"]):
        group, prefix = make_group(name, settings, name), f"character.{g}"
        tables = (
            {"keys": checked_array(arrays, f"{prefix}.tables.keys", np.int64, (None,))}
            if group.table_types
            else {}
        )
        for table, dtype in group.table_types.items():
            tables[table] = checked_array(arrays, f"{prefix}.tables.{table}", dtype, tables["keys"].shape)
        keys = _keys(arrays, f"{prefix}.keys")
        if len(keys) and not 0 <= template_of(keys[0]) <= template_of(keys[-1]) < len(group.windows):
            raise ValueError(f"the array {prefix}.keys names templates that {name} does not have")
        part = GroupWeights(dataclasses.replace(group, tables=tables), keys, keys)
        shape = (int(part.widths().sum()), structure.lattice.n_columns)
        parts.append(part._replace(rows=checked_array(arrays, f"{prefix}.rows", np.int16, shape)))
    transitions = checked_array(arrays, "character.transitions", np.int16, (len(structure.lattice.edges),))
    scale, probabilistic = _number(description, "scale", 1e-3, 1e9), bool(description["probabilistic"])
    return CharacterModel(structure, lexicon, tuple(parts), transitions, scale, probabilistic)


def put_together(description: dict[str, Any], arrays: Arrays, texts: TextReaders) -> Model:
    lexicon = _lexicon(arrays, texts, "lexicon")
    if "word" not in description:
        return _character_model(description["character"], arrays, lexicon)
    settings, keys = description["word"], _keys(arrays, "word.keys")
    word = WordModel(
        lexicon if settings["lexicon"] == "lexicon" else _lexicon(arrays, texts, "word_lexicon"),
        keys,
        checked_array(arrays, "word.values", np.int32, keys.shape),
        _number(settings, "scale", 1e-3, 1e9),
        _number(settings, "beam", 1, MAX_BEAM),
    )
    if "character" not in description:
        return word
    character = _character_model(description["character"], arrays, lexicon)
    return DualModel(character, word, build(Joint, description["dual"], "dual"))
