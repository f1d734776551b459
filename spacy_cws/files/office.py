"""The zip archive of XML parts that a Word document or an Excel workbook is (Office Open XML).

Only the parts that hold text are read, as streams. So a flaw in any other part does no harm, and neither
the Strict variant nor a template or a file with macros needs code of its own.
"""

import codecs
import functools
import posixpath
import re
import zipfile
import zlib
from collections.abc import Container, Iterator
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, XMLPullParser

# What zipfile, the XML parser and the conversion of values raise on a damaged file.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    SyntaxError,
    LookupError,
    ValueError,
    OSError,
    EOFError,
    RuntimeError,
)

_OWN_NAMESPACE = re.compile(
    r"\{.*/(?:(?:wordprocessingml|spreadsheetml)(?:/2006)?/main|relationships|markup-compatibility/2006)\}"
)
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_CHUNK_BYTES = 1 << 15
_MAX_DEPTH = 300
_MAX_ELEMENTS_HELD = 1_000_000  # in one paragraph or row


class Link(NamedTuple):
    id: str
    kind: str  # such as "worksheet" or "footnotes"
    part: str


class Package:
    def __init__(self, file: IO[bytes]) -> None:
        self.archive = zipfile.ZipFile(file)
        # Parts' names ignore case, and some programs write them with backslashes.
        self._names = {name.replace("\\", "/").lstrip("/").lower(): name for name in self.archive.namelist()}

    def find(self, part: str) -> str | None:
        """Its name in the archive."""
        part = part.replace("\\", "/").lstrip("/").lower()
        return self._names.get(part) or self._names.get(unquote(part))

    def size(self, part: str) -> int:
        """Once unpacked. zipfile gives no more than this, whatever the data holds."""
        return self.archive.getinfo(part).file_size

    def main_part(self, usual: str) -> str:
        linked = [link.part for link in self.links("") if link.kind == "officeDocument"]
        if part := linked[0] if linked else self.find(usual):
            return part
        raise KeyError(f"it has no {usual}")

    def links(self, part: str) -> list[Link]:
        """To the parts that exist. `part` is "" for the links of the whole package."""
        folder, name = posixpath.split(part.replace("\\", "/"))
        listing = self.find(posixpath.join(folder, "_rels", f"{name}.rels"))
        links = []
        for link in self.elements(listing, {"Relationship"}) if listing else ():
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/")))
            if link.get("TargetMode") != "External" and (found := self.find(target)):
                links.append(Link(link.get("Id", ""), link.get("Type", "").rpartition("/")[2], found))
        return links

    def elements(self, part: str, wanted: Container[str], until: str | None = None) -> Iterator[Element]:
        """The outermost elements with a `wanted` tag, as far as the end of the element `until`.

        Word's and Excel's own tags have lost their namespace. Nothing else is kept in memory.
        """
        open_elements: list[Element] = []
        held: Element | None = None
        n_held = 0
        for event, element in self._events(part):
            if event == "start":
                element.tag = _short_tag(element.tag)
                open_elements.append(element)
                if held is None:
                    held, n_held = element if element.tag in wanted else None, 0
                n_held += 1
                if n_held > _MAX_ELEMENTS_HELD or len(open_elements) > _MAX_DEPTH:
                    raise ValueError(f"{part} has an element that is too large or too deeply nested")
                continue
            open_elements.pop()
            if element is held:
                held = None
                yield element
            if held is None:
                if element.tag == until or not open_elements:
                    return
                open_elements[-1].clear()

    def _events(self, part: str) -> Iterator[tuple[str, Element]]:
        parser: XMLPullParser = XMLPullParser(("start", "end"))
        with self.archive.open(part) as file:
            chunk = file.read(_CHUNK_BYTES).lstrip(b" \r\n")
            if re.match(rb"(?:[^<]|<\?)*<!DOCTYPE", chunk):  # it could define entities of any size
                raise ValueError(f"{part} has a document type declaration")
            declared = _DECLARED_ENCODING.match(chunk)  # the parser does not know GBK and Big5
            decoder = codecs.getincrementaldecoder(declared[1].decode())() if declared else None
            while chunk:
                parser.feed(decoder.decode(chunk) if decoder else chunk)
                yield from parser.read_events()  # type: ignore[misc]
                chunk = file.read(_CHUNK_BYTES)
        parser.close()
        yield from parser.read_events()  # type: ignore[misc]


@functools.lru_cache(maxsize=1000)
def _short_tag(tag: str) -> str:
    return _OWN_NAMESPACE.sub("", tag)


def attribute(element: Element | None, name: str) -> str | None:
    """In whichever namespace."""
    items = () if element is None else element.items()
    return next((value for key, value in items if key.rpartition("}")[2] == name), None)
