"""Vectors of eight lanes for kernels, and reading and writing arrays without numba's checks.

The vectors are LLVM's own, which it lowers to whatever the CPU has. Sums of integer lanes saturate. Indices
count the elements of a contiguous array of any shape, and are tested only in the checked mode.
"""

from collections.abc import Iterable
from typing import Any

from spacy_cws.native.jit import IS_CHECKED, LazyModule, cgutils, intrinsic, ir, types

LANES = 8
_vector_type = LazyModule("spacy_cws.native.vector_type")


def vector_of(dtype: Any, lanes: int = LANES) -> Any:
    return _vector_type.Vector(dtype, lanes)


def whole_vectors(n_lanes: int) -> int:
    """So many lanes, rounded up."""
    return -(-n_lanes // LANES) * LANES


def int32(number: int) -> Any:
    return ir.IntType(32)(number)


def call(builder: Any, name: str, result: Any, arguments: Any) -> Any:
    """Call a function of LLVM's, or of the process, by its name."""
    function_type = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, function_type, name), arguments)


def address_of(context: Any, builder: Any, signature: Any, arguments: Any, count: int) -> Any:
    """Of arguments[0][arguments[1]], where `count` elements are about to be read or written."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if IS_CHECKED and count:
        is_below = builder.icmp_signed("<", index, index.type(0))
        is_beyond = builder.icmp_signed(">", index, builder.sub(array.nitems, index.type(count)))
        with cgutils.if_unlikely(builder, builder.or_(is_below, is_beyond)):
            context.call_conv.return_user_exc(builder, IndexError, ("a kernel went outside an array",))
    return builder.gep(array.data, [index])


def shuffled(builder: Any, vector: Any, order: Iterable[int]) -> Any:
    """A vector of these of its lanes."""
    lanes = list(order)
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(lanes))(lanes))


def loaded(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The instructions that read a vector of the signature's type at arguments[0][arguments[1]]."""
    pointer = context.get_value_type(signature.return_type).as_pointer()
    address = address_of(context, builder, signature, arguments, signature.return_type.lanes)
    return builder.load(builder.bitcast(address, pointer), align=1)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """array[index : index + LANES] as a vector."""
    return vector_of(array.dtype)(array, index), loaded


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """array[index : index + the vector's lanes] = vector."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = address_of(context, builder, signature, arguments, vector.lanes)
        builder.store(arguments[2], builder.bitcast(address, arguments[2].type.as_pointer()), align=1)

    return types.void(array, index, vector_of(array.dtype, vector.lanes)), generate


@intrinsic
def add_into(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """array[index : index + LANES] += a vector of int16. The array has int16, which saturate, or float32."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lanes = context.get_value_type(vector_of(array.dtype))
        address = builder.bitcast(
            address_of(context, builder, signature, arguments, LANES), lanes.as_pointer()
        )
        present = builder.load(address, align=1)
        if array.dtype == types.int16:
            total = call(builder, "llvm.sadd.sat.v8i16", lanes, [present, arguments[2]])
        else:
            total = builder.fadd(present, builder.sitofp(arguments[2], lanes))
        builder.store(total, address, align=1)

    return types.void(array, index, vector_of(types.int16)), generate


@intrinsic
def peek(_: Any, array: Any, index: Any) -> Any:
    """array[index] as an int64, with no check for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        element = builder.load(address_of(context, builder, signature, arguments, 1))
        return context.cast(builder, element, array.dtype, types.int64)

    return types.int64(array, index), generate


@intrinsic
def poke(_: Any, array: Any, index: Any, value: Any) -> Any:
    """array[index] = value, likewise."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        element = context.cast(builder, arguments[2], value, array.dtype)
        builder.store(element, address_of(context, builder, signature, arguments, 1))

    return types.void(array, index, value), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Ask for an element's cache line. An index outside the array does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = builder.bitcast(address_of(context, builder, signature, arguments, 0), cgutils.voidptr_t)
        for_reading, keep_close, is_data = int32(0), int32(3), int32(1)
        call(builder, "llvm.prefetch.p0", ir.VoidType(), [address, for_reading, keep_close, is_data])

    return types.void(array, index), generate


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The number in eight float32 lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lane = context.cast(builder, arguments[0], signature.args[0], types.float32)
        first = builder.insert_element(ir.VectorType(lane.type, LANES)(ir.Undefined), lane, int32(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return vector_of(types.float32)(number), generate


@intrinsic
def sqrt(_: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call(builder, "llvm.sqrt.v8f32", arguments[0].type, arguments)

    return vector(vector), generate


@intrinsic
def to_float(_: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sitofp(arguments[0], ir.VectorType(ir.FloatType(), LANES))

    return vector_of(types.float32)(vector), generate
