"""One step of BMES Viterbi as a few vector instructions.

    lane      0     1     2     3     4     5     6     7
    edge      S>S   S>B   B>E   B>M   E>S   E>B   M>E   M>M
    best      S     S     B     B     E     E     M     M      the score so far of each edge's source

Lanes 0 to 3 lead to S, B, E and M, and so do lanes 4 to 7, so a step is one maximum of the two halves. If S
has 5 and E has 7 so far, and S>B scores 4 and E>B scores 1, then B gets max(9, 8) = 9, and its bit says
"first edge".
"""

from typing import Any

from spacy_cws.native.jit import intrinsic, ir, types
from spacy_cws.native.vector import LANES, vector_of


def _lanes(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(order))(order))


@intrinsic
def viterbi_step(_: Any, best: Any, row: Any, penalties: Any) -> Any:
    """The next `best`, and four bits that say for each state whether its second edge won.

    `row` (int16) and `penalties` (int32) are added to the edges, and those to `best` (int32).
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        edges = builder.add(builder.sext(arguments[1], ir.VectorType(ir.IntType(32), LANES)), arguments[2])
        halves = []
        for half in ([0, 1, 2, 3], [4, 5, 6, 7]):
            halves.append(builder.add(_lanes(builder, arguments[0], half), _lanes(builder, edges, half)))
        second_wins = builder.icmp_signed(">", halves[1], halves[0])
        following = _lanes(
            builder, builder.select(second_wins, halves[1], halves[0]), [0, 0, 1, 1, 2, 2, 3, 3]
        )
        bits = builder.zext(builder.bitcast(second_wins, ir.IntType(4)), ir.IntType(64))
        return context.make_tuple(builder, signature.return_type, [following, bits])

    return types.Tuple([best, types.int64])(
        vector_of(types.int32), vector_of(types.int16), vector_of(types.int32)
    ), generate


@intrinsic
def levelled(_: Any, best: Any) -> Any:
    """`best` less its highest lane, so that long sums do not overflow."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        top = arguments[0]
        for distance in (2, 4):
            other = _lanes(builder, top, [lane ^ distance for lane in range(LANES)])
            top = builder.select(builder.icmp_signed(">", other, top), other, top)
        return builder.sub(arguments[0], top)

    return best(best), generate
