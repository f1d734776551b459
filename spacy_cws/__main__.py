import sys

from spacy_cws.cli import main

if __name__ == "__main__":
    sys.exit(main())
