"""`spacy package`, with a wheel that is built offline: `--build wheel` would download its build tools."""

import argparse
import shutil
import tempfile
from pathlib import Path

from spacy.cli.package import package

from spacy_cws.publish.release import prepare
from spacy_cws.publish.wheel import write_wheel
from training.corpora import plain_errors


def build(model: Path, packages: Path) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        release = prepare(model, Path(scratch, "pipeline"), model.name, {})
        folder = packages / f"{release.package}-{release.meta['version']}"
        shutil.rmtree(folder, ignore_errors=True)  # or spaCy would keep the old README
        packages.mkdir(parents=True, exist_ok=True)
        package(release.folder, packages, create_sdist=False)
        shutil.copy(folder / "README.md", release.folder)
        (folder / "dist").mkdir()
        write_wheel(release, folder / "dist" / release.wheel)
    return folder / "dist" / release.wheel


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("packages", type=Path)
    options = parser.parse_args(arguments)
    with plain_errors():
        print(f"Built {build(options.model, options.packages)}")


if __name__ == "__main__":
    main()
