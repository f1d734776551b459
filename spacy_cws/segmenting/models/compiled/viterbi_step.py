"""One step of BMES Viterbi as a few vector instructions.

    lane      0     1     2     3     4     5     6     7
    edge      S>S   S>B   B>E   B>M   E>S   E>B   M>E   M>M
    source    S     S     B     B     E     E     M     M

Lanes 0 to 3 lead to S, B, E and M, and so do lanes 4 to 7, so a step is one maximum of the two halves. If S
has 5 and E has 7 so far, and S>B scores 4 and E>B scores 1, then B gets max(9, 8) = 9, and its bit says
"first edge".
"""

from typing import Any

import numpy as np

from spacy_cws.native.jit import inline, intrinsic, ir, types
from spacy_cws.native.vector import LANES, address_of, int32, load, shuffled, vector_of

_HALVES = ([0, 1, 2, 3], [4, 5, 6, 7])
# For each edge under a FREE, a CUT and a JOIN gap.
_FORBIDDEN, _IMPOSSIBLE = ["00000000", "00110011", "11001100"], -(1 << 28)
_PENALTIES = _IMPOSSIBLE * np.array([list(map(int, row)) for row in _FORBIDDEN], np.int32)


@inline
def penalties_under(gap: int) -> np.ndarray:
    return load(_PENALTIES, gap * LANES)


@intrinsic
def first_scores(_: Any) -> Any:
    """The four states' scores before a text, which begins as if after a word of one character."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_value_type(signature.return_type)([0, *[_IMPOSSIBLE] * 3])

    return vector_of(types.int32, len(_HALVES[0]))(), generate


@intrinsic
def viterbi_step(_: Any, best: Any, row: Any, penalties: Any) -> Any:
    """The next `best`, and four bits that say for each state whether its second edge won.

    `best` has the four states' scores (int32). `row` (int16) and `penalties` (int32) go by edge. Only short
    vectors lie between one `best` and the next, as shuffling a long vector is several times slower.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        edges = builder.add(builder.sext(arguments[1], ir.VectorType(ir.IntType(32), LANES)), arguments[2])
        first, second = (
            builder.add(
                shuffled(builder, arguments[0], [edge // 2 for edge in half]), shuffled(builder, edges, half)
            )
            for half in _HALVES
        )
        second_wins = builder.icmp_signed(">", second, first)
        bits = builder.zext(builder.bitcast(second_wins, ir.IntType(4)), ir.IntType(64))
        return context.make_tuple(
            builder, signature.return_type, [builder.select(second_wins, second, first), bits]
        )

    return types.Tuple([best, types.int64])(best, vector_of(types.int16), vector_of(types.int32)), generate


@intrinsic
def levelled(_: Any, best: Any) -> Any:
    """`best` less its highest lane, so that long sums do not overflow, and that lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        top = arguments[0]
        for distance in (1, 2):
            other = shuffled(builder, top, [state ^ distance for state in _HALVES[0]])
            top = builder.select(builder.icmp_signed(">", other, top), other, top)
        highest = builder.sext(builder.extract_element(top, int32(0)), ir.IntType(64))
        return context.make_tuple(builder, signature.return_type, [builder.sub(arguments[0], top), highest])

    return types.Tuple([best, types.int64])(best), generate


@intrinsic
def score_of(_: Any, best: Any, state: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sext(builder.extract_element(*arguments), ir.IntType(64))

    return types.int64(best, types.int64), generate


@intrinsic
def with_score(_: Any, best: Any, state: Any, score: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.insert_element(arguments[0], builder.trunc(arguments[2], ir.IntType(32)), arguments[1])

    return best(best, types.int64, types.int64), generate


@intrinsic
def short_bonuses(_: Any, values: Any, k: Any, scale: Any) -> Any:
    """By edge, what a position's spans of one and two characters earn at the next position.

    With a = values[k] * scale and b = values[k + 1] * scale, rounded down, that is [a, a, b, 0, 0, 0, 0, 0].
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        two_floats = ir.VectorType(ir.FloatType(), 2)
        address = builder.bitcast(
            address_of(context, builder, signature, arguments, 2), two_floats.as_pointer()
        )
        factor = builder.insert_element(two_floats(None), arguments[2], int32(0))
        scaled = builder.fmul(builder.load(address, align=4), shuffled(builder, factor, [0, 0]))
        both = builder.fptosi(scaled, ir.VectorType(ir.IntType(32), 2))
        order = ir.VectorType(ir.IntType(32), LANES)([0, 0, 1, 2, 2, 2, 2, 2])
        return builder.shuffle_vector(both, both.type(None), order)

    return vector_of(types.int32)(values, types.int64, types.float32), generate
