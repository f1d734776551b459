"""One step of BMES Viterbi as a few vector instructions."""

from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from spacy_cws.native.vector import LANES, Vector

_INT32 = ir.IntType(32)


def _lanes(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INT32, len(order))(order))


@intrinsic
def viterbi_step(_: Any, best: Any, row: Any, penalties: Any) -> Any:
    """The next `best`, and four bits that say for each state whether its second edge won.

    Lane e of `best` (int32) is the score of edge e's source, which is state e // 2. Edges e and e + 4 lead
    to state e. `row` (int16) and `penalties` (int32) are added to the edges.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        edges = builder.add(builder.sext(arguments[1], ir.VectorType(_INT32, LANES)), arguments[2])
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
        Vector(types.int32), Vector(types.int16), Vector(types.int32)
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
