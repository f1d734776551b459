"""Upload a pipeline, its wheel and a model card to the Hugging Face Hub."""

import argparse
import sys
import warnings
from pathlib import Path

from spacy_cws.errors import CWSWarning, HubError, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "directory", metavar="DIR", help="a saved or embedded model, or a pipeline that holds one"
    )
    parser.add_argument("repo", metavar="REPO_ID", help="OWNER/NAME; it is created if need be")
    parser.add_argument("--private", action="store_true", help="publish to a private repository only")
    parser.add_argument("--version", metavar="V", help="instead of that in meta.json; the tag is vV")
    parser.add_argument(
        "--name",
        metavar="N",
        help="the package is zh_N; by default the name that you gave the model, or the repository's",
    )
    parser.add_argument("--license", metavar="L", help="instead of that in meta.json, such as CC-BY-SA-4.0")
    parser.add_argument("--card", metavar="F", help="a README.md to upload instead of the generated one")
    parser.add_argument(
        "--code", metavar="F", action="append", default=[], type=Path, help="a file of custom components"
    )
    parser.add_argument(
        "--allow-research-only", action="store_true", help="although the training data is for research only"
    )
    parser.add_argument(
        "--overwrite",
        action="store_true",
        help="replace a published version, or another kind of model's card",
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="print the card and list the files; upload nothing"
    )


def _checked_repo(options: argparse.Namespace) -> str:
    from huggingface_hub import get_token

    from spacy_cws.hub.download import is_repo_id
    from spacy_cws.hub.failures import LOG_IN

    repo = options.repo.removeprefix("hf://")
    if not is_repo_id(repo):
        raise InputError(
            f"{options.repo!r} cannot name a repository. Write OWNER/NAME, in A-Z, a-z, 0-9 and -_."
        )
    if not options.dry_run and not get_token():
        raise HubError(
            f"Publishing needs a Hugging Face token with write access, and there is none. {LOG_IN}"
        )
    return repo


def run(options: argparse.Namespace) -> None:
    import tempfile

    from spacy_cws.files.reading import read_lines
    from spacy_cws.loading import load, locate
    from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES

    if options.directory.startswith("hf://"):
        raise InputError("publish takes the local directory first, and then the repository")
    source, repo = locate(options.directory), _checked_repo(options)
    card = options.card and "".join(f"{line}\n" for line in read_lines(options.card))
    from spacy_cws.publish.card import model_card
    from spacy_cws.publish.release import prepare
    from spacy_cws.publish.upload import upload
    from spacy_cws.publish.wheel import write_wheel

    changes = {
        key: value for key in ("name", "version", "license") if (value := getattr(options, key)) is not None
    }
    with tempfile.TemporaryDirectory(prefix="spacy-cws-") as scratch:
        if options.directory in EMBEDDED_NAMES:  # its own folder may lean on files that lie outside it
            source = Path(scratch, "embedded")
            load(options.directory).save(source)
        release = prepare(source, Path(scratch, "pipeline"), repo, changes, options.code)
        if release.research_only and not options.allow_research_only:
            raise InputError(
                f"{options.directory} was trained on data that is marked research-only. "
                "If the data's terms let you share the model, give --allow-research-only"
            )
        card = card or model_card(release, repo)
        (release.folder / "README.md").write_bytes(card.encode())
        write_wheel(release, Path(scratch, release.wheel))
        files = release.files() | {release.wheel: Path(scratch, release.wheel)}
        if options.dry_run:
            for name, path in files.items():
                print(f"{path.stat().st_size:>13,}  {name}", file=sys.stderr)
            print(card, end="")
            return
        is_new = upload(release, files, repo, options.private, options.overwrite)
    if not release.meta["license"]:
        warnings.warn("The model states no licence. Give one with --license", CWSWarning, stacklevel=1)
    outcome = "Published" if is_new else "Nothing has changed in"
    print(f"{outcome} {release.package} {release.meta['version']}", file=sys.stderr)
    print(f"hf://{repo}@{release.tag}")
