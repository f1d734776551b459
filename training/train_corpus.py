"""Train on a converted corpus. The model gets the corpus's licence, credits and research-only mark."""

import argparse
import json
from pathlib import Path

import spacy_cws
from training.convert_corpus import TERMS
from training.corpora import plain_errors


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the output of training.convert_corpus")
    parser.add_argument("recipe")
    parser.add_argument("output", type=Path)
    parser.add_argument("version")
    options = parser.parse_args(arguments)
    dev = options.corpus / "dev.spacy"
    with plain_errors():
        meta = json.loads((options.corpus / TERMS).read_bytes()) | {"version": options.version}
        spacy_cws.train(
            options.corpus / "train.spacy",
            options.recipe,
            dev=dev if dev.exists() else None,
            settings={f"meta.{key}": value for key, value in meta.items()},
            output=options.output,
            progress=True,
        )


if __name__ == "__main__":
    main()
