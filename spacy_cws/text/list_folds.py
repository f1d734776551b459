"""How the entries of a user's list match a text: whatever the case, width or script, as words are counted.

Kernels compare folded characters one by one. So a word that `folded` respells as a whole, such as 計畫, is
looked for under each of its spellings.

Saved dictionaries match by `list_fold`, so a change to it would change their cuts.
"""

import dataclasses
import itertools
import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np

from spacy_cws.lazy import cached
from spacy_cws.text.batch import code_points
from spacy_cws.text.folding import MOSTLY_REPLACED, RESPELLED, character_folds
from spacy_cws.text.kinds import N_CODES, SPACE, kind_table

Value = TypeVar("Value")

_OTHER_SPELLING = RESPELLED | {plain: variant for variant, plain in RESPELLED.items()}
_RESPELLABLE = re.compile(f"({'|'.join(_OTHER_SPELLING)})")
_MAX_SPELLINGS = 64  # of one entry
_N_CASED = 0x1F000  # no later code point has a lower case
_MODEL_CASED = (range(0x41, 0x590), range(0x1E00, 0x2000), range(0x2160, 0x2170))  # Latin to Armenian; Ⅰ to Ⅿ


@dataclasses.dataclass(frozen=True, eq=False)
class ListFold:
    table: np.ndarray  # uint32[N_CODES]: the folded form of each code point
    respells: bool = False

    def forms(self, words: Iterable[str]) -> list[str]:
        """Words, or the lines of texts, folded character by character."""
        codes = self.table[code_points("\n".join([*words, ""]))]
        return codes.tobytes().decode("utf-32-le", "surrogatepass").split("\n")[:-1]

    def spellings(self, form: str) -> list[str]:
        """The forms under which an entry of this form is looked for. The first is the form itself."""
        pieces = _RESPELLABLE.split(form)
        if len(pieces) == 1 or not self.respells:
            return [form]
        choices = [[piece, _OTHER_SPELLING[piece]] if k % 2 else [piece] for k, piece in enumerate(pieces)]
        return ["".join(choice) for choice in itertools.islice(itertools.product(*choices), _MAX_SPELLINGS)]

    def by_form(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """Each word's value under all its forms. Of two words that match alike, the later one wins."""
        forms = self.forms(values)
        found = dict(zip(forms, values.values(), strict=True))
        if self.respells:
            is_respellable = map(_RESPELLABLE.search, forms)
            for form, value in itertools.compress(zip(forms, values.values(), strict=True), is_respellable):
                found |= dict.fromkeys(self.spellings(form), value)
        return found


def _with_one_space(table: np.ndarray) -> np.ndarray:
    table[kind_table() == SPACE] = ord(" ")
    table[ord("\n")] = ord("\n")  # or an entry with a space could reach into the margin of a text
    return table


@cached
def list_fold() -> ListFold:
    """It brings together all that `folded` does, and a little more: 乾 matches 干 even in 乾隆."""
    replaced = {variant: plain for variant, (plain, _) in MOSTLY_REPLACED.items()}
    folds = {variant: replaced.get(plain, plain) for variant, plain in character_folds().items()} | replaced
    table = np.arange(N_CODES, dtype=np.uint32)
    table[code_points("".join(folds))] = code_points("".join(folds.values()))
    # None of the characters that `lower` treats specially is left after the folds.
    is_cased = table < _N_CASED
    table[is_cased] = code_points(table[is_cased].tobytes().decode("utf-32-le", "surrogatepass").lower())
    return ListFold(_with_one_space(table), respells=True)


@cached
def exact_fold() -> ListFold:
    """Each character matches only itself."""
    return ListFold(np.arange(N_CODES, dtype=np.uint32))


def model_fold(folds: np.ndarray) -> ListFold:
    """A model's own folds, int32[n, 2], and then lower case. Lists saved up to format 3 match by this."""
    plain, lower = np.arange(N_CODES, dtype=np.uint32), np.arange(N_CODES, dtype=np.uint32)
    plain[folds[:, 0]] = folds[:, 1]
    cased = list(itertools.chain(*_MODEL_CASED))
    lower[cased] = [ord(chr(code).lower()[0]) for code in cased]
    return ListFold(_with_one_space(lower[plain]))
