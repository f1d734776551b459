"""Reading the object files that LLVM makes of kernels: Mach-O for macOS, and ELF for all other systems.

The records below are those of the two formats' specifications, for 64 bits and little-endian numbers.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

ELF, MACH_O = b"\x7fELF\x02\x01", b"\xcf\xfa\xed\xfe"  # how the files begin
UNDEFINED = 0  # the section of a symbol that the file lacks

_HEADER = struct.Struct("<18xH20xQ12xHH")
_SECTION, _SYMBOL, _RELOCATION = map(struct.Struct, ("<IIQ8xQQIIQ8x", "<I2xHQ8x", "<QIIq"))
_SYMBOLS, _RELOCATIONS = 2, 4  # kinds of sections
_NO_FUNCTIONS = {"", "_fltused", ".TOC."}  # the null symbol, and marks for a system's own linker

_MACH_O_HEADER, _MACH_O_COMMAND = struct.Struct("<16xI12x"), struct.Struct("<II")
_MACH_O_TABLE, _MACH_O_SYMBOL = struct.Struct("<8xIII"), struct.Struct("<IB11x")
_TABLE_COMMAND, _UNDEFINED_EXTERNAL = 2, 1


class Section(NamedTuple):
    name: str
    kind: int
    flags: int
    offset: int
    size: int
    link: int  # for symbols, the section with their names
    target: int  # for relocations, the section that they change
    alignment: int


class Symbol(NamedTuple):
    name: str
    section: int
    offset: int


class Relocation(NamedTuple):
    """At `offset` in `section`, write the symbol's address plus `addend`, in the way that `kind` names."""

    section: int
    offset: int
    kind: int
    symbol: Symbol
    addend: int


def _name_at(data: bytes, start: int) -> str:
    return data[start : data.index(0, start)].decode()


class ElfFile:
    def __init__(self, code: bytes) -> None:
        self._code = code
        self.machine, offset, count, naming = _HEADER.unpack_from(code)
        records = list(_SECTION.iter_unpack(code[offset : offset + count * _SECTION.size]))
        names_start = Section(*records[naming]).offset
        self.sections = [Section(_name_at(code, names_start + name), *rest) for name, *rest in records]
        (table,) = (section for section in self.sections if section.kind == _SYMBOLS)
        names = self.content(self.sections[table.link])
        self.symbols = [
            Symbol(_name_at(names, name), *place) for name, *place in _SYMBOL.iter_unpack(self.content(table))
        ]

    def content(self, section: Section) -> bytes:
        return self._code[section.offset : section.offset + section.size]

    def relocations(self) -> Iterator[Relocation]:
        for section in self.sections:
            if section.kind == _RELOCATIONS:
                for offset, kind, symbol, addend in _RELOCATION.iter_unpack(self.content(section)):
                    yield Relocation(section.target, offset, kind, self.symbols[symbol], addend)

    def needed_functions(self) -> set[str]:
        return {symbol.name for symbol in self.symbols if symbol.section == UNDEFINED} - _NO_FUNCTIONS


def _needed_by_mach_o(code: bytes) -> Iterator[str]:
    (n_commands,), place = _MACH_O_HEADER.unpack_from(code), _MACH_O_HEADER.size
    for _ in range(n_commands):
        command, size = _MACH_O_COMMAND.unpack_from(code, place)
        if command == _TABLE_COMMAND:
            symbols, count, names = _MACH_O_TABLE.unpack_from(code, place)
            for name, kind in _MACH_O_SYMBOL.iter_unpack(code[symbols:][: count * _MACH_O_SYMBOL.size]):
                if kind == _UNDEFINED_EXTERNAL:
                    yield _name_at(code, names + name).removeprefix("_")  # which Mach-O puts before C's names
        place += size


def needed_functions(code: bytes) -> set[str]:
    """The names, as in C, of the functions that an object file calls and does not hold."""
    return set(_needed_by_mach_o(code)) if code.startswith(MACH_O) else ElfFile(code).needed_functions()
