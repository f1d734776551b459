"""Scripts that project.yml calls."""

import os
import sys

if os.name == "nt":  # where `spacy project` leaves the quotation marks around an argument
    sys.argv[1:] = [argument.strip('"') for argument in sys.argv[1:]]
