"""Recognising JSON, and reading one document or JSON Lines. For corpora, word lists and tables."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from spacy_cws.errors import InputError

COMMENT_STARTS = ("#", "//", "```")

# Segmented text has a space after the opening quotation mark and before the closing one: [ " 好 " ]
_STRING = r'"(?!\s(?:[^"]*\s)?")(?:[^"\\\n]|\\.)+"'
_SURE_START = re.compile(rf"[\[\s]*(?:\{{\s*{_STRING}\s*:|\[\s*{_STRING}\s*[,\]])")
_POSSIBLE_START = re.compile(r"""\s*(?:\{\s*(?:["'“}]|$)|\[\s*(?:[{\["\]]|$))""")
_GAP = re.compile(r"\s*")
_DECODER = json.JSONDecoder()


def starts_as_json(text: str) -> bool:
    """The strict test, for a file that may as well be plain text with brackets in it."""
    return bool(_SURE_START.match(text))


def may_be_json(line: str) -> bool:
    """The lenient test, with which broken JSON is reported as JSON."""
    return bool(_POSSIBLE_START.match(line))


def json_values(lines: Iterable[str], name: str) -> Iterator[tuple[int, Any]]:
    """Each value at the top level, with the line on which it starts. Lines of comment are skipped."""
    text = "\n".join("" if line.lstrip().startswith(COMMENT_STARTS) else line for line in lines).rstrip()
    line, start, end = 1, 0, 0
    while end < len(text):
        gap = _GAP.match(text, end)
        previous, start = start, gap.end() if gap else end
        line += text.count("\n", previous, start)
        try:
            value, end = _DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            # A record of JSON Lines that is cut short shows its fault only on the next line.
            within = f", in the value that starts on line {line}" if error.lineno > line else ""
            raise InputError(f"{name}, line {error.lineno}: not valid JSON ({error.msg}){within}.") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{name}, line {line}: not valid JSON ({error}).") from None
        yield line, value
