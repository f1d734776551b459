"""One spelling for both scripts, as the models see them."""

import functools
import re

from spacy_cws.text.alphabet import standard_folds

ALL_HAN = re.compile("[〇\u3400-\u9fff\U00020000-\U0003ffff]+")


@functools.cache
def _han_folds() -> dict[int, int]:
    return {variant: plain for variant, plain in standard_folds().tolist() if ALL_HAN.match(chr(plain))}


def simplified(text: str) -> str:
    """Character by character, so that offsets stay valid. 着 and 著 both become 著."""
    return text.translate(_han_folds())
