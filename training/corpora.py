"""The workflows' corpora: their files, their terms, and where project.yml says they come from."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from weasel.util import load_project_config

from spacy_cws.errors import CWSError, InputError
from training.open_files import UPSTREAM
from training.tables import ROOT

SPLITS = ("train", "dev", "test")
GCDT_DOCUMENTS = "gcdt/conllu"


class Corpus(NamedTuple):
    splits: dict[str, str]
    license: str
    credits: str
    research_only: bool = False


class Asset(NamedTuple):
    url: str
    checksum: str | None
    terms: str | None  # which the user has to accept


def _treebank(name: str, credits: str) -> Corpus:
    return Corpus({split: f"ud/zh_{name}-ud-{split}.conllu" for split in SPLITS}, "CC-BY-SA-4.0", credits)


def _bakeoff(name: str, provider: str) -> Corpus:
    splits = {"train": f"sighan2005/{name}_training.utf8", "test": f"sighan2005/{name}_test_gold.utf8"}
    credits = f"SIGHAN 2005 bakeoff (Emerson 2005): {provider}; for non-commercial research only"
    return Corpus(splits, "", credits, research_only=True)


CORPORA = {
    "gsdsimp": _treebank("gsdsimp", "UD Chinese-GSDSimp: Qi and Yasuoka, after GSD; CC BY-SA 4.0"),
    "gsd": _treebank("gsd", "UD Chinese-GSD: Shen, McDonald, Zeman and Qi; CC BY-SA 4.0"),
    "gcdt": Corpus(
        {split: f"gcdt/{split}.txt" for split in SPLITS},
        "Apache-2.0",
        "GCDT, without its wikiHow documents: Peng, Liu and Zeldes 2022; Apache-2.0",
    ),
    "pku": _bakeoff("pku", "Peking University"),
    "msr": _bakeoff("msr", "Microsoft Research"),
}
GROUPS = (*CORPORA, "ud", "ner", "sighan2005", "words", "cantonese", "raw")  # a corpus, or a whole subfolder


def github_address(mirror: str | None) -> str:
    return mirror.rstrip("/") if mirror else load_project_config(ROOT)["vars"]["github"]


def read_assets(github: str | None = None) -> dict[str, Asset]:
    """By path within the data folder."""
    overrides = {"vars.data": "data", "vars.github": github_address(github)}
    return {
        asset["dest"].removeprefix("data/"): Asset(
            asset["url"], asset.get("checksum"), asset.get("description")
        )
        for asset in load_project_config(ROOT, overrides=overrides)["assets"]
    }


def files_of(groups: Sequence[str], assets: dict[str, Asset]) -> list[str]:
    """The paths within the data folder that the groups need."""
    paths: list[str] = []
    for group in groups:
        if group not in GROUPS:
            raise InputError(f"Unknown corpus {group!r}. Choose among: {', '.join(CORPORA)}")
        paths += CORPORA[group].splits.values() if group in CORPORA else ()
        prefixes = (f"sighan2005/{group}_training",) if group in CORPORA else (f"{group}/",)
        paths += [path for path in [*assets, *UPSTREAM] if path.startswith(prefixes)]
    return list(dict.fromkeys(paths))


def held_out_files(assets: dict[str, Asset]) -> list[str]:
    """The open development and test sets, whose sentences must stay out of the raw text."""
    return [path for path in files_of(["gcdt", "ud"], assets) if "train" not in path]


def documents_of(path: str, assets: dict[str, Asset]) -> list[str]:
    """The downloads that one of GCDT's text files is made from."""
    return sorted(name for name in assets if name.startswith(f"{GCDT_DOCUMENTS}/{Path(path).stem}/"))


@contextlib.contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except (CWSError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
