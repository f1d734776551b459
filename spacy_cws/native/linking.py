"""Putting a kernel's ELF file into executable memory, for x86-64 and aarch64.

LLVM can do that too, but its library would be nearly half of a small process's memory, and twice the size of
a small installation. A kernel needs very little of a linker: it has code and constants, and refers to them
and to C functions by 64-bit addresses.

    object file:  .ltext | .lrodata | .rela.ltext: "at 0x52, write the address of PyList_New"
    memory:       .ltext | .lrodata | on aarch64, a stub for each C function

Whatever else a file asks for is refused.
"""

import struct
from collections.abc import Callable

from spacy_cws.native.executable import place_code
from spacy_cws.native.object_files import ELF, UNDEFINED, ElfFile, Relocation, Symbol

_X86_64, _AARCH64 = 62, 183
_PROGRAM = 1  # the kind of section that has code or constants
_IS_WRITTEN, _IS_LOADED = 1, 2  # a section's flags
_LEAST_ALIGNMENT = 64

# The kinds of relocations. The first two write a whole address, and the others are for aarch64.
_WHOLE_ADDRESS = (1, 257)
_QUARTER_OF_ADDRESS = {264: 0, 266: 16, 268: 32, 269: 48}  # the 16 bits from this one go into a `mov`
_BRANCH = (282, 283)
# A branch reaches only 128 MB, so it goes to this stub, which jumps to the address that follows it.
_STUB = struct.pack("<II", 0x58000050, 0xD61F0200)  # ldr x16, .+8; br x16


class NotLinkableError(Exception):
    pass


class Image:
    """A kernel's code and constants in one piece, in which the addresses are still to be filled in."""

    def __init__(self, code: bytes) -> None:
        if not code.startswith(ELF):
            raise NotLinkableError("it is not an ELF file")
        self._file, self._bytes = ElfFile(code), b""
        if self._file.machine not in (_X86_64, _AARCH64):
            raise NotLinkableError("it is for another processor")
        self._offsets: dict[int, int] = {}  # of the sections, by their numbers
        for number, section in enumerate(self._file.sections):
            if section.flags & _IS_LOADED and section.name != ".eh_frame":  # a kernel throws nothing
                if section.kind != _PROGRAM or section.flags & _IS_WRITTEN:
                    raise NotLinkableError("it has more than code and constants")
                self._offsets[number] = self._append(self._file.content(section), section.alignment)
        far_functions = self._file.needed_functions() if self._file.machine == _AARCH64 else ()
        self._stubs = {name: self._append(_STUB + bytes(8)) for name in sorted(far_functions)}

    def __len__(self) -> int:
        return len(self._bytes)

    def _append(self, piece: bytes, alignment: int = 1) -> int:
        self._bytes += bytes(-len(self) % max(alignment, _LEAST_ALIGNMENT)) + piece
        return len(self) - len(piece)

    def _offset(self, symbol: Symbol) -> int:
        if symbol.section == UNDEFINED:
            return self._stubs[symbol.name]
        return self._offsets[symbol.section] + symbol.offset

    def offset_of(self, function: str) -> int:
        for symbol in self._file.symbols:
            if symbol.name == function:
                return self._offset(symbol)
        raise LookupError(f"the machine code lacks {function}")

    def placed_at(self, start: int, address_of: Callable[[str], int]) -> bytes:
        """The finished bytes for memory at `start`. `address_of` finds a function of the process."""
        memory = bytearray(self._bytes)
        functions = {name: address_of(name) for name in self._file.needed_functions()}
        for name, offset in self._stubs.items():
            struct.pack_into("<Q", memory, offset + len(_STUB), functions[name])
        for relocation in self._file.relocations():
            if relocation.section in self._offsets:
                symbol = relocation.symbol
                address = (
                    functions[symbol.name] if symbol.section == UNDEFINED else start + self._offset(symbol)
                )
                self._relocate(memory, relocation, (address + relocation.addend) % 2**64)
        return bytes(memory)

    def _relocate(self, memory: bytearray, relocation: Relocation, address: int) -> None:
        kind, place = relocation.kind, self._offsets[relocation.section] + relocation.offset
        if kind in _WHOLE_ADDRESS:
            struct.pack_into("<Q", memory, place, address)
            return
        if kind in _QUARTER_OF_ADDRESS:
            operand = (address >> _QUARTER_OF_ADDRESS[kind] & 0xFFFF) << 5
        elif kind in _BRANCH:  # by a number of instructions, in 26 bits
            operand = (self._offset(relocation.symbol) + relocation.addend - place) // 4 % 2**26
        else:
            raise NotLinkableError(f"it has a relocation of kind {kind}")
        (instruction,) = struct.unpack_from("<I", memory, place)
        struct.pack_into("<I", memory, place, instruction | operand)


def link(code: bytes, entry: str, address_of: Callable[[str], int]) -> int:
    """The address of the function `entry`, which stays valid until the process ends."""
    image = Image(code)
    return place_code(len(image), lambda start: image.placed_at(start, address_of)) + image.offset_of(entry)
