"""What a single call can be asked to give, beside the forms of strings.py."""

from collections.abc import Callable
from typing import Any

# [hashes, spaces], the two arguments of a spaCy Doc; the words with spans of overlapping search, but for the
# parts of codes; and only the number of words.
TOKENS, OVERLAPPING, COUNT = -1, -2, -3
DECLINED = False

# Takes a text, whose type must be str, and a form. The words with spans are those for a search index.
SingleCall = Callable[[str, int], Any]
