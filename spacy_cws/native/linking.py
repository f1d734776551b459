"""Putting a kernel's object file into executable memory, on Linux for x86-64.

LLVM can do that everywhere, but its library would be nearly half of a small process's memory. A kernel needs
very little of a linker: it has code and constants, and refers to them and to C functions by 64-bit addresses.

    object file:  .ltext | .lrodata | .rela.ltext: "at 0x52, write the address of PyList_New"
    memory:       .ltext | .lrodata

The records below are those of the ELF specification. Whatever else a file asks for is refused.
"""

import ctypes
import mmap
import struct
from collections.abc import Callable
from typing import NamedTuple

_HEADER = struct.Struct("<6s12xH20xQ12xH2x")
_SECTION, _SYMBOL, _RELOCATION = map(struct.Struct, ("<4xIQ8xQQIIQ8x", "<I2xHQ8x", "<QIIq"))
_ELF_64_LITTLE_ENDIAN, _X86_64 = b"\x7fELF\x02\x01", 62
_PROGRAM, _SYMBOLS, _RELOCATIONS, _UNWINDING = 1, 2, 4, 0x70000001  # kinds of sections
_IS_WRITTEN, _IS_LOADED = 1, 2  # their flags
_ABSOLUTE_64, _UNDEFINED = 1, 0
_LEAST_ALIGNMENT = 64


class NotLinkableError(Exception):
    pass


class _Section(NamedTuple):
    kind: int
    flags: int
    offset: int
    size: int
    link: int  # for symbols, the section with their names
    target: int  # for relocations, the section that they change
    alignment: int

    def content(self, code: bytes) -> bytes:
        return code[self.offset : self.offset + self.size]


def _sections(code: bytes) -> list[_Section]:
    magic, machine, offset, count = _HEADER.unpack_from(code)
    if (magic, machine) != (_ELF_64_LITTLE_ENDIAN, _X86_64):
        raise NotLinkableError("it is not an ELF file for x86-64")
    return [_Section(*_SECTION.unpack_from(code, offset + k * _SECTION.size)) for k in range(count)]


def _laid_out(code: bytes, sections: list[_Section]) -> tuple[bytes, dict[int, int]]:
    """The code and the constants in one piece, and where in it each of their sections begins."""
    image, offsets = b"", {}
    for number, section in enumerate(sections):
        if section.flags & _IS_LOADED and section.kind != _UNWINDING:  # a kernel throws nothing
            if section.kind != _PROGRAM or section.flags & _IS_WRITTEN:
                raise NotLinkableError("it has more than code and constants")
            image += bytes(-len(image) % max(section.alignment, _LEAST_ALIGNMENT))
            offsets[number] = len(image)
            image += section.content(code)
    return image, offsets


def _symbols(code: bytes, sections: list[_Section]) -> list[tuple[str, int, int]]:
    """Each one's name, its section, and its offset in that."""
    (table,) = (section for section in sections if section.kind == _SYMBOLS)
    names = sections[table.link].content(code)
    return [
        (names[name : names.index(0, name)].decode(), section, offset)
        for name, section, offset in _SYMBOL.iter_unpack(table.content(code))
    ]


def _make_executable(address: int, size: int) -> None:
    """And read-only, so that the memory is never writable and executable at once."""
    protect = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int)
    if protect(("mprotect", ctypes.pythonapi))(address, size, mmap.PROT_READ | mmap.PROT_EXEC):
        raise NotLinkableError("the system does not let memory become executable")


def link(code: bytes, entry: str, address_of: Callable[[str], int]) -> tuple[int, mmap.mmap]:
    """The address of the function `entry`, and the memory that it lives in, which the caller must keep.

    `address_of` finds a function of the process by its name.
    """
    sections = _sections(code)
    (image, offsets), symbols = _laid_out(code, sections), _symbols(code, sections)
    memory = mmap.mmap(-1, len(image), mmap.MAP_PRIVATE)
    memory.write(image)
    start = ctypes.addressof(ctypes.c_char.from_buffer(memory))

    def resolved(name: str, section: int, offset: int) -> int:
        return address_of(name) if section == _UNDEFINED else start + offsets[section] + offset

    for section in sections:
        if section.kind == _RELOCATIONS and section.target in offsets:
            for place, kind, symbol, addend in _RELOCATION.iter_unpack(section.content(code)):
                if kind != _ABSOLUTE_64:
                    raise NotLinkableError(f"it has a relocation of kind {kind}")
                value = (resolved(*symbols[symbol]) + addend) % 2**64
                struct.pack_into("<Q", memory, offsets[section.target] + place, value)
    _make_executable(start, len(image))
    for symbol in symbols:
        if symbol[0] == entry:
            return resolved(*symbol), memory
    raise LookupError(f"the machine code lacks {entry}")
