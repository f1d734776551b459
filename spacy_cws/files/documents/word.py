"""The text that a Word document shows: its body with tables and text boxes, and then its notes."""

import contextlib
import io
import re
import warnings
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.office import DAMAGE, Package, attribute

MAX_XML_BYTES = 200_000_000

_MARKS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# Deleted or moved text, pronunciations, properties, and the copy of a text box for older programs.
_NOT_SHOWN = {"del", "moveFrom", "rt", "pPr", "rPr", "Fallback"}
_BLOCKS = {"p", "altChunk"} | _NOT_SHOWN
# WPS and older versions of Word keep a character with pinyin only in a field: EQ \o\ad(\s\up 9(wǒ),我)
_UNDER_PINYIN = re.compile(r"(?is)\s*EQ\s.*?\\s\s*\\up\s*-?[\d.]+\s*\(.*?\)\s*[,;]([^\\]*)\)\s*")


def word_text(data: bytes, name: str) -> str:
    """A line for each paragraph."""
    text = io.StringIO()  # a list of millions of short lines would take several times the memory
    text.writelines(_Document(data, name, _Allowance(name)).lines())
    return text.getvalue()


class _Allowance:
    """How much more may be unpacked, by a document and the documents inside it together."""

    def __init__(self, name: str) -> None:
        self._name, self._left = name, MAX_XML_BYTES

    def take(self, n_bytes: int) -> None:
        self._left -= n_bytes
        if self._left < 0:
            raise InputError(
                f"{self._name} is too large: a Word document has at most {MAX_XML_BYTES:,} bytes of text and "
                "markup, once unpacked. Save it as plain text."
            )


class _Document:
    def __init__(self, data: bytes, name: str, allowance: _Allowance) -> None:
        self._package, self._name, self._allowance = Package(io.BytesIO(data)), name, allowance
        self._main = self._package.main_part("word/document.xml")
        self._links = self._package.links(self._main)
        self._hidden_styles: set[str | None] = set()
        self._fields: list[str] = []  # the instructions of those that have begun and not ended

    def lines(self) -> Iterator[str]:
        notes = [link.part for link in self._links if link.kind in ("footnotes", "endnotes")]
        styles = [link.part for link in self._links if link.kind == "styles"]
        self._allowance.take(sum(map(self._package.size, [self._main, *notes, *styles])))
        for part in styles:
            with contextlib.suppress(*DAMAGE):  # the text can be read without them
                self._hidden_styles = _hidden_styles(self._package.elements(part, {"style"}))
        yield from map(self._block, self._package.elements(self._main, _BLOCKS))
        for part in notes:
            # The rules between the text and the notes are empty paragraphs.
            yield from filter(str.strip, map(self._block, self._package.elements(part, _BLOCKS)))

    def _block(self, element: Element) -> str:
        if element.tag == "p":
            return self._paragraph(element)
        if element.tag == "altChunk":
            return self._inserted_file(attribute(element, "id"))
        return "" if element.tag in _NOT_SHOWN else "".join(map(self._block, element))

    def _paragraph(self, paragraph: Element) -> str:
        """Its text boxes come after it, since one may be anchored in the middle of a word."""
        properties, is_hidden, is_gone = paragraph.find("pPr"), False, False
        if properties is not None:
            is_hidden = attribute(properties.find("pStyle"), "val") in self._hidden_styles
            mark = properties.find("rPr")
            is_gone = self._hides(mark, is_hidden) or mark is not None and mark.find("del") is not None
        boxes: list[Element] = []
        text = "".join(self._pieces(paragraph, is_hidden, boxes))
        return ("" if is_gone and not text else text + "\n") + "".join(map(self._block, boxes))

    def _pieces(self, element: Element, is_hidden: bool, boxes: list[Element]) -> Iterator[str]:
        for child in element:
            if child.tag == "r":
                yield from self._pieces(child, self._hides(child.find("rPr"), is_hidden), boxes)
            elif child.tag == "fldChar":
                yield self._at_field_mark(attribute(child, "fldCharType"))
            elif child.tag in _NOT_SHOWN or is_hidden and element.tag == "r":
                continue
            elif child.tag == "t":
                yield child.text or ""
            elif child.tag in _MARKS:
                yield _MARKS[child.tag]
            elif child.tag == "instrText" and self._fields:
                self._fields[-1] += child.text or ""
            elif child.tag == "txbxContent":
                boxes.append(child)
            elif child.tag == "fldSimple" and (base := _under_pinyin(attribute(child, "instr") or "")):
                yield "".join(self._pieces(child, is_hidden, boxes)) or base
            else:
                yield from self._pieces(child, is_hidden, boxes)
            if child.tag == "t" and child.text and self._fields:
                self._fields[-1] = ""  # the field has its result, so its instruction need not stand in

    def _at_field_mark(self, kind: str | None) -> str:
        if kind == "begin":
            self._fields.append("")
        return _under_pinyin(self._fields.pop()) if kind == "end" and self._fields else ""

    def _hides(self, properties: Element | None, is_in_hidden: bool) -> bool:
        if properties is None:
            return is_in_hidden
        if (own := _vanishes(properties)) is not None:
            return own
        return is_in_hidden or attribute(properties.find("rStyle"), "val") in self._hidden_styles

    def _inserted_file(self, link_id: str | None) -> str:
        """Web programs export a page, or join documents, by leaving the conversion to Word."""
        from spacy_cws.files.documents.web_pages import inserted_text

        text = None
        if part := next((link.part for link in self._links if link.id == link_id), None):
            self._allowance.take(self._package.size(part))
            data = self._package.archive.read(part)
            if data.startswith(b"PK\x03\x04"):
                return "".join(_Document(data, self._name, self._allowance).lines())
            text = inserted_text(data, part)
        if text is None:
            message = f"{self._name} has an inserted file that cannot be read. Open it in Word and save it."
            warnings.warn(message, CWSWarning, stacklevel=2)
        return text or ""


def _under_pinyin(instruction: str) -> str:
    found = _UNDER_PINYIN.fullmatch(instruction) if len(instruction) < 1000 else None
    return found[1] if found else ""


def _vanishes(properties: Element | None) -> bool | None:
    """None if these properties of a run do not say."""
    vanish = None if properties is None else properties.find("vanish")
    return None if vanish is None else attribute(vanish, "val") not in ("0", "false", "off")


def _hidden_styles(styles: Iterator[Element]) -> set[str | None]:
    """The ids of those that hide text, by themselves or through the style that they are based on."""
    hidden: list[str | None] = []
    heirs: dict[str | None, list[str]] = {}
    for style in styles:
        style_id, own = attribute(style, "styleId") or "", _vanishes(style.find("rPr"))
        if own:
            hidden.append(style_id)
        elif own is None:
            heirs.setdefault(attribute(style.find("basedOn"), "val"), []).append(style_id)
    for parent in hidden:  # which grows on the way
        hidden += heirs.pop(parent, [])
    return set(hidden)
