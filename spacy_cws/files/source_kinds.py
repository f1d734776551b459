"""What a caller may give where a file or a list of words is wanted."""

import os
from collections.abc import Iterable
from typing import IO, Any, TypeAlias, TypeGuard

from spacy_cws.files.frames import is_table

Source: TypeAlias = str | os.PathLike[str] | IO[Any]
# A file, or a list, mapping, Series or table of entries.
WordList: TypeAlias = Source | Iterable[Any]


def is_file(source: object) -> TypeGuard[Source]:
    """Whether it is a path or an open file."""
    is_open_file = hasattr(source, "read") and not is_table(source)  # a DataFrame may have such a column
    return isinstance(source, str | os.PathLike) or is_open_file
