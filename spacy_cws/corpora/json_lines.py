"""The records of a file of JSON Lines, or of one JSON document."""

import json
from collections.abc import Iterator
from typing import Any

from spacy_cws.corpora.records import Records
from spacy_cws.errors import InputError


def json_records(lines: list[str], name: str, column: str | None) -> Records:
    try:
        whole = json.loads("\n".join(lines))
    except (ValueError, RecursionError) as error:
        first = "".join(next(filter(str.strip, lines), "").split())
        if isinstance(error, json.JSONDecodeError) and first in ("[", "{", "[{", "[["):
            raise InputError(f"{name}, line {error.lineno}: not valid JSON ({error.msg}).") from None
        return Records(name, "line", _each_line(lines, name), column)
    if isinstance(whole, list) and whole and all(isinstance(item, str) for item in whole):
        # On one line they are a sentence's words. Over several they may be sentences, so that is refused.
        return Records(name, "line", _each_line(lines, name), column)
    # A list that starts with a string is one record, of a text and its entities.
    if isinstance(whole, list) and not (whole and isinstance(whole[0], str)):
        return Records(name, "record", enumerate(whole, 1), column)
    return Records(
        name, "line", [(next(k for k, line in enumerate(lines, 1) if line.strip()), whole)], column
    )


def _each_line(lines: list[str], name: str) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(lines, 1):
        if line := line.strip():
            try:
                yield number, json.loads(line)
            except (ValueError, RecursionError) as error:
                cause = getattr(error, "msg", error)
                raise InputError(f"{name}, line {number}: not a line of JSON ({cause}).") from None
