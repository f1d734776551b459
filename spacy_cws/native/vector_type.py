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


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @type_callable(operation)
    def _typing(_: Any) -> Any:
        return lambda left, right: left if isinstance(left, Vector) and left == right else None

    @lower_builtin(operation, Vector, Vector)
    def _lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, lowered = signature.return_type, arguments[0].type
        if vector.dtype == types.int16 and instruction == "fadd":
            name, shape = f"llvm.sadd.sat.v{vector.lanes}i16", ir.FunctionType(lowered, [lowered, lowered])
            return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), arguments)
        return getattr(builder, instruction)(*arguments)


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
