"""Print a model's scores, and keep them as JSON and as an HTML report."""

import argparse
import json
from pathlib import Path

import spacy_cws
from spacy_cws.evaluation import format_scores
from training.corpora import plain_errors


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("gold", type=Path)
    parser.add_argument("output", help="gets the endings .json and .html")
    options = parser.parse_args(arguments)
    with plain_errors():
        scores = spacy_cws.evaluate(
            spacy_cws.load(options.model), options.gold, report=f"{options.output}.html"
        )
        Path(f"{options.output}.json").write_text(json.dumps(scores, indent=2) + "\n", "utf-8")
    print(format_scores(scores))


if __name__ == "__main__":
    main()
