"""What a kernel can do with vectors of floats, beside the arithmetic of vector.py."""

from typing import Any

from spacy_cws.native.jit import intrinsic, ir, types
from spacy_cws.native.vector import LANES, int32, shuffled, vector_of


@intrinsic
def permuted(_: Any, vector: Any, order: Any) -> Any:
    """Lane k is vector[order[k] % LANES]. With AVX2, LLVM makes one instruction of this."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result, lanes = (
            arguments[0].type(ir.Undefined),
            builder.and_(arguments[1], arguments[1].type([LANES - 1] * LANES)),
        )
        for k in map(int32, range(LANES)):
            lane = builder.extract_element(arguments[0], builder.extract_element(lanes, k))
            result = builder.insert_element(result, lane, k)
        return result

    return vector(vector, order), generate


@intrinsic
def where_above(_: Any, first: Any, second: Any, if_so: Any, if_not: Any) -> Any:
    """Lane by lane, `if_so` where first > second, and elsewhere `if_not`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments[:2]), *arguments[2:])

    return if_so(first, first, if_so, if_so), generate


@intrinsic
def to_double(_: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fpext(arguments[0], ir.VectorType(ir.DoubleType(), LANES))

    return vector_of(types.float64)(vector), generate


def _reduction(combine: Any) -> Any:
    def definition(_: Any, vector: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            folded = arguments[0]
            for distance in (4, 2, 1):
                folded = combine(
                    builder, folded, shuffled(builder, folded, [k ^ distance for k in range(LANES)])
                )
            return builder.extract_element(folded, int32(0))

        return vector.dtype(vector), generate

    return intrinsic(definition)


top_lane = _reduction(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
lane_sum = _reduction(lambda builder, a, b: builder.fadd(a, b))
