"""Signs that what a PDF gave is not the text that its pages show."""

import collections
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from spacy_cws.files.encoding_guess import text_bits

FEW_CHARACTERS = 100  # as a watermark, or a running head, has

_PAGES_JUDGED, _CHARACTERS_JUDGED = 100, 200  # on each page
_MOST_BITS_OF_LANGUAGE = 15  # for a letter. Chinese has 8 to 12, and such jumbles 18 to 30
_LEAST_SHARE_OF_LETTERS = 0.4
_ACCENTED_RUN = re.compile("[\xa1-\xff]{8,}")
_NUMBER = re.compile(r"\d+")
_RUN = re.compile(r"(\W)(?:\s*\1){2,}")  # such as the dots in a table of contents


class Page(NamedTuple):
    text: str
    is_picture: bool = False  # with no more than FEW_CHARACTERS


def doubts_about(pages: list[Page], advice_on_fonts: str) -> Iterator[str]:
    """Each goes on from the file's name."""
    pieces = [_NUMBER.sub("", page.text).split() for page in pages]
    repeated = _watermark(pieces)
    n_empty = sum(
        not page.text.strip() or bool(own) and repeated.issuperset(own)
        for page, own in zip(pages, pieces, strict=True)
    )
    is_short = sum(map(len, set().union(*pieces))) < FEW_CHARACTERS
    if n_empty == len(pages) or is_short and all(page.is_picture for page in pages):
        shown = next(page.text for page in pages if page.text.strip()).strip().partition("\n")[0][:30]
        yield (
            f"has no text but {shown!r} and the like, so it may be a scan with a watermark. "
            "Have its text recognised (OCR) first."
        )
    elif n_empty:
        yield f"has no text on {n_empty} of its {len(pages)} pages, which may be scans."
    texts = [page.text for page in pages if page.text.strip()]
    judged = texts[:: len(texts) // _PAGES_JUDGED + 1]
    garbled = list(filter(None, map(_garbage_in, judged)))
    if len(garbled) > len(judged) / 4:
        worst = max((garbled[0][k : k + 12] for k in range(len(garbled[0]))), key=text_bits)
        yield (
            f"has pages whose text is mostly not language, such as {worst!r}: their fonts do not "
            f"say which characters they show. {advice_on_fonts}."
        )


def _watermark(pieces: list[list[str]]) -> set[str]:
    """The short text that nearly every page has, or that a single page has several times."""
    pages = [own for own in pieces if own]
    if len(pages) == 1:
        counts, least = collections.Counter(pages[0]), 3.0
    else:
        counts, least = collections.Counter(piece for own in pages for piece in set(own)), 0.8 * len(pages)
    repeated = {piece for piece, count in counts.items() if count >= least}
    return repeated if sum(map(len, repeated)) < FEW_CHARACTERS else set()


def _middle(text: str) -> str:
    text = " ".join(_RUN.sub(" ", text).split())
    start = max(len(text) - _CHARACTERS_JUDGED, 0) // 2
    return text[start : start + _CHARACTERS_JUDGED]


def _garbage_in(text: str) -> str:
    """A sample of it, or "". The numbers of glyphs, taken for characters, give one of three jumbles.

    These are rare letters of many scripts, accented letters, or signs. Latin text in between is often right.
    """
    sample = _middle(text)
    if accented := _ACCENTED_RUN.search(sample):
        return accented[0]
    shown = sample.replace(" ", "")
    letters = "".join(c for c in shown if not c.isascii() and unicodedata.category(c)[0] in "LMC")
    letters = unicodedata.normalize("NFKC", letters)  # makes plain letters of those in formulas
    if len(letters) >= max(4, len(shown) / 10) and text_bits(letters) > _MOST_BITS_OF_LANGUAGE * len(letters):
        return letters
    is_signs = len(shown) >= 20 and sum(map(str.isalnum, shown)) < _LEAST_SHARE_OF_LETTERS * len(shown)
    return shown if is_signs else ""
