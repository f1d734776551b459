"""A clean copy of a pipeline, with the name, version and requirements that it is published under."""

import dataclasses
import json
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import spacy
from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name
from packaging.version import InvalidVersion, Version
from spacy.cli.package import get_third_party_dependencies
from spacy.language import Language

from spacy_cws import __version__
from spacy_cws.annotator import engine_of
from spacy_cws.errors import CWSError, InputError, ModelError
from spacy_cws.hub.failures import summary
from spacy_cws.pipeline.label_component import LabelComponent
from spacy_cws.pipeline.language import blank
from spacy_cws.publish.strings import load_without_seen_strings, warn_of_other_strings
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
from spacy_cws.segmenting.saving.folders import read_directory
from spacy_cws.segmenting.saving.naming import UNNAMED, has_chosen_name
from spacy_cws.storage.container import MANIFEST
from spacy_cws.storage.directory import TOKENIZER
from spacy_cws.storage.pipeline_files import package_name
from spacy_cws.tagging.embedded import EMBEDDED_BY_KIND
from spacy_cws.tagging.labelling import Labelling

LICENCE_FILES = ("LICENSE", "LICENSES_SOURCES")  # those that `spacy package` knows
# spaCy's default, what is left of a name without Latin letters, and the embedded models' names.
_STOCK_NAMES = ("pipeline", "cws", *(f"cws_{name}" for name in EMBEDDED_NAMES))


@dataclasses.dataclass(frozen=True)
class Release:
    folder: Path
    meta: dict[str, Any]  # spaCy's, of the whole pipeline
    segmenter: dict[str, Any]  # Segmenter.info
    research_only: bool
    code: Sequence[Path]
    labellers: Sequence[Labelling] = ()  # the pipeline's taggers and entity models

    @property
    def package(self) -> str:
        return f"{self.meta['lang']}_{self.meta['name']}"

    @property
    def tag(self) -> str:
        return f"v{self.meta['version']}"

    @property
    def wheel(self) -> str:
        return f"{self.package.lower()}-{self.meta['version']}-py3-none-any.whl"

    def files(self) -> dict[str, Path]:
        paths = sorted(path for path in self.folder.rglob("*") if path.is_file())
        return {path.relative_to(self.folder).as_posix(): path for path in paths}


def one_line(text: Any) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in str(text or "")).split())


def prepare(
    source: Path, folder: Path, repo: str, changes: dict[str, str], code: Sequence[Path] = ()
) -> Release:
    """Loading and saving again proves that the pipeline works, and leaves every stray file behind."""
    segmenter = Segmenter(read_directory(source))
    nlp = _load(source, code)
    info, meta = segmenter.info, nlp.meta
    labellers = {name: part.labelling for name, part in nlp.components if isinstance(part, LabelComponent)}
    # A saved tagger or entity model gives its pipeline its name.
    own = next(
        (key for key, part in labellers.items() if package_name(part.meta["name"]) == meta["name"]), None
    )
    if not _is_named_by_user(nlp, segmenter) or own and not _has_own_name(labellers[own]):
        # The Hub tells visitors to load it by the repository's name.
        meta["name"] = repo.rpartition("/")[2]
    meta["license"] = meta.get("license") or info["license"]
    meta.update(changes)
    meta["name"] = _checked_name(str(meta["name"]), meta["lang"])
    meta["version"] = _checked_version(str(meta["version"]))
    meta["requirements"] = _requirements(nlp)
    folder.mkdir()
    for name in LICENCE_FILES:  # first, since our models add their notices to these
        if (source / name).is_file():
            shutil.copyfile(source / name, folder / name)
    nlp.to_disk(folder)
    warn_of_other_strings(folder)
    if not nlp.component_names:  # the pipeline is the segmenter, and `info` should agree with the card
        info |= _relabel(folder / TOKENIZER / MANIFEST, meta["version"], one_line(meta["license"]))
    elif own and nlp.component_names == [own]:
        labellers[own].meta.update(
            _relabel(folder / own / MANIFEST, meta["version"], one_line(meta["license"]))
        )
    research_only = bool(meta.get("research_only")) or any(map(_is_research_only, folder.rglob(MANIFEST)))
    saved_meta = json.loads((folder / "meta.json").read_bytes())
    return Release(folder, saved_meta, info, research_only, code, list(labellers.values()))


def _load(source: Path, code: Sequence[Path]) -> Language:
    for path in code:
        if (
            not path.is_file()
            or path.suffix != ".py"
            or not path.stem.isidentifier()
            or path.stem == "__init__"
        ):
            raise InputError(
                f"--code needs a Python file that can be imported by its name, and {path} is not one"
            )
    if len({path.name for path in code}) < len(code):
        raise InputError("Two --code files have the same name. Rename one")
    try:
        for path in code:
            spacy.util.import_file(path.stem, path)
        return load_without_seen_strings(source)
    except CWSError:
        raise
    except Exception as error:  # components and users' code can raise anything
        is_unknown = re.search(r"\[E(002|893)\]", str(error))
        advice = " Name the file that registers it with --code." if is_unknown else ""
        cause = summary(error).split(". ")[0]
        raise ModelError(f"spaCy cannot load the pipeline {source}: {cause}.{advice}") from error


def _is_named_by_user(nlp: Language, segmenter: Segmenter) -> bool:
    if nlp.meta["name"] in _STOCK_NAMES:
        return False
    is_inherited = nlp.meta["name"] == blank(segmenter).meta["name"]
    return not is_inherited or has_chosen_name(engine_of(segmenter))


def _has_own_name(labeller: Labelling) -> bool:
    """Neither a folder's nor an embedded model's."""
    name = labeller.meta["name"].removeprefix(f"cws_{labeller.kind}_")
    return not labeller.meta.get(UNNAMED) and name not in EMBEDDED_BY_KIND[labeller.kind]


def _checked_name(name: str, lang: str) -> str:
    # spaCy puts the language before the name, so it must not be there already.
    plain = re.sub(r"[-_. ]+", "_", name).strip("_").removeprefix(f"{lang}_")
    if not re.fullmatch(r"\w{1,100}", plain, re.ASCII):
        raise InputError(f"{name!r:.60} cannot name a Python package. Give --name, in a-z, 0-9 and _")
    return plain


def _checked_version(version: str) -> str:
    try:
        return str(Version(version))
    except InvalidVersion:
        raise InputError(
            f"{version!r:.60} is not a version that pip accepts. Give --version, such as 1.0.0"
        ) from None


def _requirements(nlp: Language) -> list[str]:
    """The pipeline's own, then spacy-cws, the packages behind its components, and spaCy."""
    needed = [f"spacy-cws>={__version__}"]
    needed += sorted(get_third_party_dependencies(nlp.config)) if nlp.component_names else []
    needed.append(f"spacy{nlp.meta['spacy_version']}")
    try:
        own = [Requirement(one_line(line)) for line in nlp.meta.get("requirements") or ()]
        by_name = {canonicalize_name(Requirement(line).name): line for line in reversed(needed)}
    except (InvalidRequirement, TypeError) as error:
        raise InputError(f"meta.json has a requirement that pip cannot read: {summary(error)}") from None
    listed = {canonicalize_name(requirement.name) for requirement in own}
    return [*map(str, own), *(by_name[name] for name in sorted(by_name.keys() - listed))]


def _relabel(path: Path, version: str, licence: str) -> dict[str, str]:
    manifest, labels = json.loads(path.read_bytes()), {"version": version, "license": licence}
    manifest["meta"] |= labels
    path.write_bytes((json.dumps(manifest, indent=2, ensure_ascii=False) + "\n").encode())
    return labels


def _is_research_only(path: Path) -> bool:
    try:
        return bool(json.loads(path.read_bytes())["meta"]["research_only"])
    except (ValueError, KeyError, TypeError):  # another component's file of the same name
        return False
