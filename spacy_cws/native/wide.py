"""Vectors of sixteen integer lanes, with which a kernel treats sixteen positions of a text at once.

The operators work lane by lane, and take a number on their right too. A comparison gives 0 or 1 in each lane.
Sums of int16 lanes saturate, and all other results wrap around. `vector.store` writes a vector of any width.
"""

from typing import Any

from spacy_cws.native.jit import intrinsic, ir, types
from spacy_cws.native.vector import LANES, call, loaded, shuffled, vector_of

WIDE = 2 * LANES


@intrinsic
def load_wide(_: Any, array: Any, index: Any) -> Any:
    """array[index : index + WIDE] as a vector."""
    return vector_of(array.dtype, WIDE)(array, index), loaded


def _conversion(dtype: str) -> Any:
    """From any unsigned lanes. Narrowing keeps the low bits."""

    def definition(_: Any, vector: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            wanted = context.get_value_type(signature.return_type)
            resize = builder.zext if wanted.element.width > vector.dtype.bitwidth else builder.trunc
            return resize(arguments[0], wanted)

        return vector_of(getattr(types, dtype), vector.lanes)(vector), generate

    return intrinsic(definition)


as_uint8, as_uint16, as_uint32 = map(_conversion, ("uint8", "uint16", "uint32"))


@intrinsic
def maximum(_: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        compare = builder.icmp_signed if first.dtype.signed else builder.icmp_unsigned
        return builder.select(compare(">", *arguments), *arguments)

    return first(first, first), generate


@intrinsic
def largest_lane(_: Any, vector: Any) -> Any:
    """Of int16 lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        largest = call(builder, f"llvm.vector.reduce.smax.v{WIDE}i16", arguments[0].type.element, arguments)
        return context.cast(builder, largest, types.int16, types.int64)

    return types.int64(vector), generate


@intrinsic
def halves(_: Any, vector: Any) -> Any:
    """The first eight lanes, and the last eight."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = [shuffled(builder, arguments[0], range(first, first + LANES)) for first in (0, LANES)]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(vector_of(vector.dtype), 2)(vector), generate


@intrinsic
def lane_bits(_: Any, vector: Any) -> Any:
    """A number whose bit k says whether lane k is not 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        is_set = builder.icmp_unsigned("!=", arguments[0], arguments[0].type(None))
        return builder.zext(builder.bitcast(is_set, ir.IntType(vector.lanes)), ir.IntType(64))

    return types.int64(vector), generate


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The number of the lowest bit that is set, or 64 for none."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate
