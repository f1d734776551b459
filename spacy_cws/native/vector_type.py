"""The type of a vector and its arithmetic, as numba has to be taught them."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.lanes))


def _in_all_lanes(builder: Any, number: Any, vector_type: Any) -> Any:
    first = builder.insert_element(vector_type(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector_type.count)(None))


def _on_integers(builder: Any, vector: Vector, instruction: str, left: Any, right: Any) -> Any:
    if instruction == "add" and vector.dtype == types.int16:
        name, shape = f"llvm.sadd.sat.v{vector.lanes}i16", ir.FunctionType(left.type, [left.type, left.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), [left, right])
    if instruction.isalnum() or instruction.endswith("_"):
        return getattr(builder, instruction)(left, right)
    compare = builder.icmp_signed if vector.dtype.signed else builder.icmp_unsigned
    return builder.zext(compare(instruction, left, right), left.type)


def _define(operation: Callable[..., Any], for_floats: str | None, for_integers: str | None) -> None:
    """By the names of the builder's instructions, or of a comparison."""

    @type_callable(operation)
    def _typing(_: Any) -> Any:
        def result(left: Any, right: Any) -> Any:
            if not isinstance(left, Vector):
                return None
            has_floats = left.dtype in types.real_domain
            fits = left == right or isinstance(right, types.Number if has_floats else types.Integer)
            return left if fits and (for_floats if has_floats else for_integers) else None

        return result

    @lower_builtin(operation, Vector, Vector)
    @lower_builtin(operation, Vector, types.Number)
    def _lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (vector, other), (left, right) = signature.args, arguments
        if other != vector:
            right = _in_all_lanes(builder, context.cast(builder, right, other, vector.dtype), left.type)
        if vector.dtype in types.real_domain:
            return getattr(builder, str(for_floats))(left, right)
        return _on_integers(builder, vector, str(for_integers), left, right)


_define(operator.add, "fadd", "add")
_define(operator.iadd, "fadd", "add")
_define(operator.sub, "fsub", "sub")
_define(operator.mul, "fmul", "mul")
_define(operator.truediv, "fdiv", None)
_define(operator.and_, None, "and_")
_define(operator.or_, None, "or_")
_define(operator.ior, None, "or_")
_define(operator.xor, None, "xor")
_define(operator.lshift, None, "shl")
_define(operator.rshift, None, "lshr")
_define(operator.eq, None, "==")
_define(operator.ne, None, "!=")
_define(operator.ge, None, ">=")
