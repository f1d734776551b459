"""The text of a file that a Word document holds unconverted: a web page, a web archive or plain text."""

import email
import html.parser
import re

from spacy_cws.errors import InputError
from spacy_cws.files.binary_kinds import is_text
from spacy_cws.files.encodings import DecodingError
from spacy_cws.files.reading import decode_text_blocks

_ARCHIVE = re.compile(rb"(?i)\s*(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?(?:MIME-Version|Content-Type):")
_CHARSET = re.compile(rb"""(?i)<meta[^>]*charset=["']?([\w-]+)""")
_NOT_SHOWN = {"title", "script", "style", "template", "xml", "rt", "rp", "del"}
_HIDING_STYLE = re.compile(r"(?i)display\s*:\s*none|mso-hide\s*:\s*all")
_WITHOUT_END = {"br", "hr", "img", "input", "meta", "link", "col", "area", "wbr"}
_BLOCKS = {
    *("p", "div", "br", "hr", "li", "dt", "dd", "tr", "td", "th", "table", "caption", "ul", "ol", "pre"),
    *(
        "h1",
        "h2",
        "h3",
        "h4",
        "h5",
        "h6",
        "blockquote",
        "section",
        "article",
        "header",
        "footer",
        "figcaption",
    ),
}
# A line break in the source is a space, except between two Chinese characters. Until then it is kept as a CR.
_BREAK_BETWEEN_WIDE = re.compile(r"(?<=[\u2e80-\uffef])[ \t]*+\r[ \t\r]*+(?=[\u2e80-\uffef])")


def inserted_text(data: bytes, part: str) -> str | None:
    """None for a file of any other kind, such as RTF."""
    charset = None
    if _ARCHIVE.match(data[:4096]):
        pieces = email.message_from_bytes(data.lstrip()).walk()
        if (
            page := next((piece for piece in pieces if piece.get_content_type() == "text/html"), None)
        ) is None:
            return None
        payload, charset = page.get_payload(decode=True), page.get_content_charset()
        data = payload if isinstance(payload, bytes) else b""
    if not is_text(data) or b"<pkg:package" in data[:4096]:
        return None
    if declared := _CHARSET.search(data[:4096]):
        charset = charset or declared[1].decode()
    if (text := _decoded(data, charset)) is None or part.lower().endswith(".txt"):
        return text
    parser = _PageText()
    parser.feed(text)
    parser.close()
    text = re.sub(r"[ \t\r]+", " ", _BREAK_BETWEEN_WIDE.sub("", "".join(parser.pieces)))
    return "".join(f"{line}\n" for line in map(str.strip, text.split("\n")) if line)


def _decoded(data: bytes, charset: str | None) -> str | None:
    """What a page declares is often wrong, so it counts only where the bytes do not tell."""
    try:
        try:
            return "".join(decode_text_blocks(iter([data]), "", None, live=False))
        except DecodingError:
            return "".join(decode_text_blocks(iter([data]), "", charset, live=False))
    except InputError:
        return None


class _PageText(html.parser.HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._hiding: list[str] = []  # the tag that hides the text, once more for each such tag inside it
        self._is_preformatted = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        hides = tag in _NOT_SHOWN or "hidden" in given or _HIDING_STYLE.search(given.get("style") or "")
        if tag not in _WITHOUT_END and (tag in self._hiding or hides and not self._hiding):
            self._hiding.append(tag)
        self._at_edge(tag, is_start=True)

    def handle_endtag(self, tag: str) -> None:
        if tag in self._hiding:
            self._hiding.pop()
        elif tag == "ruby" and self._hiding[:1] in (["rt"], ["rp"]):  # whose end tags may be left out
            self._hiding.clear()
        self._at_edge(tag, is_start=False)

    def _at_edge(self, tag: str, is_start: bool) -> None:
        if tag == "pre":
            self._is_preformatted = is_start
        if tag in _BLOCKS:
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._hiding:
            self.pieces.append(data if self._is_preformatted else data.replace("\n", "\r"))
