"""Check the files of a data folder. `spacy project assets` exits with 0 even when a download is wrong."""

import argparse
import hashlib
from pathlib import Path
from typing import NamedTuple

from spacy_cws.corpora.reading import read_corpus
from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_lines
from training.corpora import GROUPS, files_of, plain_errors, read_assets
from training.open_files import UPSTREAM, is_raw_text


class Size(NamedTuple):
    sentences: int
    words: int


# Files that exist in several releases, or that are derived. Each figure may be off by TOLERANCE.
SIZES = {
    "gcdt/train.txt": Size(1465, 38_503),
    "gcdt/dev.txt": Size(231, 5875),
    "gcdt/test.txt": Size(223, 5988),
    "ud/zh_gsdsimp-ud-train.conllu": Size(3997, 98_616),
    "ud/zh_gsd-ud-train.conllu": Size(3997, 98_616),
    "ner/zh_gsdsimp-ud-train.iob2": Size(3997, 98_616),
    "ner/zh_gsdsimp-ud-dev.iob2": Size(500, 12_663),
    "ner/zh_gsdsimp-ud-test.iob2": Size(500, 12_012),
}
TOLERANCE = 0.005
# Raw text and word lists need only be of a plausible size, as small choices in preparing them change it.
PREPARED_TOLERANCE = 0.2
# The characters of the official training sets, of which partial copies circulate.
OFFICIAL_CHARACTERS = {"sighan2005/pku_training.utf8": 1_826_448, "sighan2005/msr_training.utf8": 4_050_469}
# By `text_digest`, as mirrors differ in their line ends.
DIGESTS = {
    "sighan2005/cityu_test.txt": "6591745ded2b16a768134990d6c58309",
    "sighan2005/cityu_test.utf8": "e131eb5f2ca26a965ad481aa6c12122f",
    "sighan2005/cityu_test_gold.utf8": "02c05a7e3c07e76d3b2e2359648fa9c7",
    "sighan2005/cityu_training_words.utf8": "583299a13358c8092ad8d0cf29baedb1",
    "sighan2005/msr_test.txt": "54b6bf9326d4adc91779bb518af6c5d4",
    "sighan2005/msr_test.utf8": "bc5d833c5f8999d92a4800981999b949",
    "sighan2005/msr_test_gold.utf8": "ad2255539d499e1b3416d198a541a8f3",
    "sighan2005/msr_training_words.utf8": "1e36db2eb65a367d6066d7ed9773fee1",
    "sighan2005/pku_test.txt": "df38b96c98a6d3065f230a058ff09380",
    "sighan2005/pku_test.utf8": "e4d3778d11ac77fd04b1543286f7cba2",
    "sighan2005/pku_test_gold.utf8": "66d629a0fbd70bc83732dd17e47c8437",
    "sighan2005/pku_training_words.utf8": "e18d2a165ccc7246532ca55e7c92b3b3",
}


def text_digest(content: bytes) -> str:
    """Of the words and lines, whatever the spacing, line ends and byte-order mark."""
    lines = (b" ".join(line.split()) for line in content.removeprefix(b"\xef\xbb\xbf").splitlines())
    return hashlib.sha256(b"\n".join(filter(None, lines))).hexdigest()[:32]


def _check_size(file: Path, expected: Size) -> str:
    sentences = read_corpus(file)
    found = Size(len(sentences), sum(map(len, sentences)))
    summary = f"{found.sentences:,} sentences and {found.words:,} words"
    if any(abs(have - want) > TOLERANCE * want for have, want in zip(found, expected, strict=True)):
        raise InputError(f"{file} has {summary}, not {expected.sentences:,} and {expected.words:,}.")
    return summary


def _check_prepared(file: Path, expected: int, by_characters: bool) -> str:
    lines = list(read_lines(file))
    found, unit = (sum(map(len, lines)), "characters") if by_characters else (len(lines), "lines")
    if abs(found - expected) > PREPARED_TOLERANCE * expected:
        raise InputError(f"{file} has {found:,} {unit}, but about {expected:,} are expected.")
    return f"{found:,} {unit}"


def _check_training_set(file: Path, official_characters: int) -> str:
    words = [word for sentence in read_corpus(file) for word in sentence]
    listed = {word for line in read_corpus(file.with_stem(f"{file.stem}_words")) for word in line}
    share = sum(map(len, words)) / official_characters
    if sum(word not in listed for word in words) > TOLERANCE * len(words):
        raise InputError(f"{file} has many words that the official word list lacks.")
    if not 0.5 <= share <= 1 + TOLERANCE:
        raise InputError(f"{file} is {share:.1%} of the size of the official training set.")
    return f"{share:.1%} of the official training set"


def check(data: Path, path: str, checksum: str | None) -> str:
    """What was found to be right. Raises an InputError for a missing or wrong file."""
    file = data / path
    if not file.is_file():
        raise InputError(f"{file} is missing.")
    if checksum:
        if hashlib.md5(file.read_bytes(), usedforsecurity=False).hexdigest() != checksum:
            raise InputError(f"{file} does not have the checksum that project.yml gives.")
        return "checksum"
    if path in DIGESTS:
        if text_digest(file.read_bytes()) != DIGESTS[path]:
            raise InputError(f"{file} does not have the text of the official release.")
        return "text of the official release"
    if path in UPSTREAM:
        return _check_prepared(file, UPSTREAM[path].size, is_raw_text(path))
    if path in OFFICIAL_CHARACTERS:
        return _check_training_set(file, OFFICIAL_CHARACTERS[path])
    return _check_size(file, SIZES[path])


def verify(data: Path, groups: list[str]) -> None:
    assets, problems = read_assets(), []
    for path in files_of(groups, assets):
        try:
            print(f"ok  {path}: {check(data, path, assets[path].checksum if path in assets else None)}")
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join([*problems, "Delete what is wrong, and run the fetch command again."]))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("groups", nargs="+", metavar="CORPUS", help=", ".join(GROUPS))
    options = parser.parse_args(arguments)
    with plain_errors():
        verify(options.data, options.groups)


if __name__ == "__main__":
    main()
