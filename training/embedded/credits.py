"""Whom the embedded models owe their data to."""

from collections.abc import Container, Sequence
from pathlib import PurePosixPath

from training.open_sources import SOURCES
from training.tables import table

Credit = tuple[str, str, str]  # what, by whom, and on which terms

LICENSE = "CC-BY-SA-4.0"
DEFAULT_ENCODER = "google-bert/bert-base-chinese"
_FIXED = (
    (
        "GCDT, without its wikiHow documents",
        "Peng, Liu and Zeldes 2022; texts from Wikipedia, Wikinews and Hans Publishers",
        "Apache-2.0",
    ),
    ("UD Chinese-HK", "Gerdes, Lee, Leung and Wong", "CC BY-SA 4.0"),
    ("UD Chinese-CFL", "Lee, Leung and Li", "CC BY-SA 4.0"),
    ("UD Chinese-GSDSimp", "Qi and Yasuoka, after GSD by Shen, McDonald, Zeman and Qi", "CC BY-SA 4.0"),
    ("jieba's word list, which merges Sogou's open 2006 lexicon", "Copyright 2013 Sun Junyi", "MIT"),
    ("OpenCC's character tables", "Carbo Kuo and contributors", "Apache-2.0"),
    ("Lists of names and words, and sentences (model-labelled)", "this project", "MIT"),
)


def _rows(encoder: str, raw_sources: Container[str]) -> list[Credit]:
    """`raw_sources` names the raw files that were used, without suffixes."""
    terms = ("Google", "Apache-2.0") if encoder == DEFAULT_ENCODER else ("its authors", "see its card")
    rows = [*_FIXED, (f"The teacher's encoder, {PurePosixPath(encoder).name}", *terms)]
    for source in sorted(SOURCES, key=lambda source: source.path.startswith("raw/")):
        folder, _, name = source.path.partition("/")
        if folder != "raw":
            rows.append((source.what, source.credit, source.license))
        elif name.partition(".")[0] in raw_sources:
            rows.append((f"{source.what} (model-labelled)", source.credit, source.license))
    return rows


def credit_lines(encoder: str, raw_sources: Container[str], first: Sequence[Credit] = ()) -> list[str]:
    return [f"{what}: {who}; {terms}" for what, who, terms in [*first, *_rows(encoder, raw_sources)]]


def credit_table(encoder: str, raw_sources: Container[str]) -> str:
    return table(["Source", "By", "Terms"], _rows(encoder, raw_sources))
