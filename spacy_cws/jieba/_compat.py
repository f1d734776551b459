"""The helpers that jieba keeps under this name, and hands on from its front page."""

import sys
from typing import Any

from spacy_cws.errors import InputError
from spacy_cws.text.arguments import checked_text

PY2 = False
default_encoding = sys.getfilesystemencoding()
text_type, string_types, xrange = str, (str,), range
check_paddle_install = {"is_paddle_installed": False}


def strdecode(sentence: Any) -> str:
    """jieba takes bytes too, in UTF-8 or GBK."""
    if not isinstance(sentence, bytes | bytearray):
        return checked_text(sentence)
    for encoding in ("utf-8", "gb18030"):
        try:
            return checked_text(sentence.decode(encoding))
        except UnicodeDecodeError:
            continue
    raise InputError("The bytes are neither UTF-8 nor GBK. Decode them first")


def enable_paddle() -> None:
    """There is no second model to switch on."""


def resolve_filename(f: Any) -> str:
    return getattr(f, "name", repr(f))


def iterkeys(d: Any) -> Any:
    return iter(d.keys())


def itervalues(d: Any) -> Any:
    return iter(d.values())


def iteritems(d: Any) -> Any:
    return iter(d.items())
