"""Vectors of eight lanes for kernels. They are LLVM's own, which it lowers to whatever the CPU has.

Indices count elements of a contiguous array of any shape. Sums of integer lanes saturate.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8
_INT32 = ir.IntType(32)


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(manager.lookup(vector.dtype).get_value_type(), LANES))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [context.cast(builder, arguments[1], signature.args[1], types.intp)])


def _call(builder: Any, name: str, result: Any, arguments: Any) -> Any:
    function_type = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, function_type, name), arguments)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = context.get_value_type(signature.return_type).as_pointer()
        return builder.load(
            builder.bitcast(_address(context, builder, signature, arguments), pointer), align=1
        )

    return Vector(array.dtype)(array, index), generate


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(address, arguments[2].type.as_pointer()), align=1)

    return types.void(array, index, Vector(array.dtype)), generate


@intrinsic
def peek(_: Any, array: Any, index: Any) -> Any:
    """array[index] as an int64, with no check for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        element = builder.load(_address(context, builder, signature, arguments))
        return context.cast(builder, element, array.dtype, types.int64)

    return types.int64(array, index), generate


@intrinsic
def poke(_: Any, array: Any, index: Any, value: Any) -> Any:
    """array[index] = value, likewise."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        element = context.cast(builder, arguments[2], value, array.dtype)
        builder.store(element, _address(context, builder, signature, arguments))

    return types.void(array, index, value), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Ask for an element's cache line. An index outside the array does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature, arguments), cgutils.voidptr_t)
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), [address, _INT32(0), _INT32(3), _INT32(1)])

    return types.void(array, index), generate


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The number in eight float32 lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lane = context.cast(builder, arguments[0], signature.args[0], types.float32)
        first = builder.insert_element(ir.VectorType(lane.type, LANES)(ir.Undefined), lane, _INT32(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INT32, LANES)(None))

    return Vector(types.float32)(number), generate


@intrinsic
def sqrt(_: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, "llvm.sqrt.v8f32", arguments[0].type, arguments)

    return vector(vector), generate


@intrinsic
def to_float(_: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sitofp(arguments[0], ir.VectorType(ir.FloatType(), LANES))

    return Vector(types.float32)(vector), generate


@intrinsic
def array_at(_: Any, address: Any, shape: Any, dtype: Any) -> Any:
    """An array over memory that someone else keeps alive."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, size = context.make_array(signature.return_type)(context, builder), types.intp
        item_size = context.get_constant(
            size, context.get_abi_sizeof(context.get_data_type(dtype.instance_type))
        )
        lengths = cgutils.unpack_tuple(builder, arguments[1])
        strides = [*(builder.mul(item_size, length) for length in lengths[1:]), item_size]
        data = builder.inttoptr(arguments[0], array.data.type)
        context.populate_array(
            array, data=data, shape=lengths, strides=strides, itemsize=item_size, meminfo=None
        )
        return array._getvalue()

    assert len(shape) <= 2
    return types.Array(dtype.instance_type, len(shape), "C")(
        address, types.UniTuple(types.intp, len(shape)), dtype
    ), generate


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @type_callable(operation)
    def _typing(_: Any) -> Any:
        return lambda left, right: left if isinstance(left, Vector) and left == right else None

    @lower_builtin(operation, Vector, Vector)
    def _lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if signature.return_type.dtype == types.int16 and instruction == "fadd":
            return _call(builder, "llvm.sadd.sat.v8i16", arguments[0].type, arguments)
        return getattr(builder, instruction)(*arguments)


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
