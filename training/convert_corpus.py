"""Write a corpus's splits as .spacy files, which `spacy train` can read too, with the corpus's terms."""

import argparse
import json
from pathlib import Path

from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_cws.corpora.reading import read_corpus
from spacy_cws.files.writing import atomic_output
from training.corpora import CORPORA, plain_errors

TERMS = "terms.json"


def _doc(vocab: Vocab, words: list[str]) -> Doc:
    spaced = getattr(words, "spaced", ())
    return Doc(vocab, list(words), [index in spaced for index in range(len(words))])


def convert(data: Path, name: str, folder: Path) -> None:
    corpus, vocab = CORPORA[name], Vocab()
    folder.mkdir(parents=True, exist_ok=True)
    for split, path in corpus.splits.items():
        docs = DocBin(["ORTH"], docs=(_doc(vocab, words) for words in read_corpus(data / path)))
        with atomic_output(folder / f"{split}.spacy") as output:
            output.write(docs.to_bytes())
        print(f"{folder / split}.spacy: {len(docs):,} sentences")
    terms = {"license": corpus.license, "credits": corpus.credits, "research_only": corpus.research_only}
    (folder / TERMS).write_text(json.dumps({"name": f"cws_{name}", **terms}, indent=2) + "\n", "utf-8")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("corpus", choices=CORPORA)
    parser.add_argument("output", type=Path)
    options = parser.parse_args(arguments)
    with plain_errors():
        convert(options.data, options.corpus, options.output)


if __name__ == "__main__":
    main()
