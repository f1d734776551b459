"""`python -m spacy_cws.cluster` is another name for `spacy-cws cluster`."""

import sys

from spacy_cws.cli import run_program

if __name__ == "__main__":
    sys.exit(run_program(["cluster", *sys.argv[1:]]))
