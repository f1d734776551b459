"""One step of BMES Viterbi as a few vector instructions.

    lane      0     1     2     3     4     5     6     7
    edge      S>S   S>B   B>E   B>M   E>S   E>B   M>E   M>M
    source    S     S     B     B     E     E     M     M

Lanes 0 to 3 lead to S, B, E and M, and so do lanes 4 to 7, so a step is one maximum of the two halves. If S
has 5 and E has 7 so far, and S>B scores 4 and E>B scores 1, then B gets max(9, 8) = 9, and its bit says
"first edge".
"""

from typing import Any

from spacy_cws.native.jit import intrinsic, ir, types
from spacy_cws.native.vector import LANES, int32, vector_of

_HALVES = ([0, 1, 2, 3], [4, 5, 6, 7])


def _lanes(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(order))(order))


@intrinsic
def first_scores(_: Any, impossible: Any) -> Any:
    """The four states' scores before a text, which begins as if after a word of one character."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        scores = ir.VectorType(ir.IntType(32), len(_HALVES[0]))(None)
        for state in (1, 2, 3):
            scores = builder.insert_element(scores, builder.trunc(arguments[0], ir.IntType(32)), int32(state))
        return scores

    return vector_of(types.int32, len(_HALVES[0]))(types.int64), generate


@intrinsic
def viterbi_step(_: Any, best: Any, row: Any, penalties: Any) -> Any:
    """The next `best`, and four bits that say for each state whether its second edge won.

    `best` has the four states' scores (int32). `row` (int16) and `penalties` (int32) go by edge. Only short
    vectors lie between one `best` and the next, as moving lanes across a long one takes several times as
    long.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        edges = builder.add(builder.sext(arguments[1], ir.VectorType(ir.IntType(32), LANES)), arguments[2])
        first, second = (
            builder.add(
                _lanes(builder, arguments[0], [edge // 2 for edge in half]), _lanes(builder, edges, half)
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
    """`best` less its highest lane, so that long sums do not overflow."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        top = arguments[0]
        for distance in (1, 2):
            other = _lanes(builder, top, [state ^ distance for state in _HALVES[0]])
            top = builder.select(builder.icmp_signed(">", other, top), other, top)
        return builder.sub(arguments[0], top)

    return best(best), generate
