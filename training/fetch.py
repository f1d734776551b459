"""Download the assets of project.yml that some corpora need and a data folder lacks."""

import argparse
import http.client
import urllib.request
from pathlib import Path

from spacy_cws.corpora.reading import read_corpus
from spacy_cws.errors import InputError
from spacy_cws.files.writing import atomic_output
from training.corpora import GROUPS, Asset, documents_of, files_of, plain_errors, read_assets

_TIMEOUT_SECONDS = 60


def _write(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with atomic_output(file) as output:
        output.write(content)


def download(url: str, file: Path) -> None:
    print(f"Downloading {url}", flush=True)
    advice = "Try again, name a mirror with --vars.github, or a folder that has the files with --vars.data"
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            content = response.read()
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"Cannot download {url}: {error}. {advice}") from None
    if not content.strip() or content.lstrip()[:14].lower().startswith((b"<!doctype html", b"<html")):
        raise InputError(f"{url} gave an empty file or a web page, not the data. {advice}")
    _write(file, content)


def _downloads(paths: list[str], assets: dict[str, Asset]) -> list[str]:
    return [name for path in paths for name in ([path] if path in assets else documents_of(path, assets))]


def fetch(data: Path, groups: list[str], github: str | None = None, accepts_terms: bool = False) -> None:
    """Files that are there already are left alone, so a complete folder may be read-only."""
    assets = read_assets(github)
    missing = [path for path in files_of(groups, assets) if not (data / path).exists()]
    wanted = {path: assets[path] for path in _downloads(missing, assets) if not (data / path).exists()}
    terms = "\n".join(dict.fromkeys(asset.terms for asset in wanted.values() if asset.terms))
    if terms and not accepts_terms:
        raise InputError(f"{terms}\nTo download on these terms, add --vars.sighan_terms accepted")
    for path, asset in wanted.items():
        download(asset.url, data / path)
    for path in missing:
        if path not in assets:
            sentences = read_corpus([data / name for name in documents_of(path, assets)])
            _write(data / path, "".join(" ".join(words) + "\n" for words in sentences).encode())
    print(f"{data} has the files of {', '.join(groups)}; {len(wanted)} were downloaded")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("groups", nargs="+", metavar="CORPUS", help=", ".join(GROUPS))
    parser.add_argument("--github", metavar="URL", help="a mirror of GitHub's raw files")
    parser.add_argument("--sighan-terms", choices=("accepted", "not-accepted"), default="not-accepted")
    options = parser.parse_args(arguments)
    with plain_errors():
        fetch(options.data, options.groups, options.github, options.sighan_terms == "accepted")


if __name__ == "__main__":
    main()
