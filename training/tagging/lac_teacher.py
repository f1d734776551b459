"""Let Baidu's LAC label the text, in an environment of its own: python -m training.tagging.lac_teacher WORK

LAC cuts for itself. A row is a list of (start, end, tag), and an entity is a word with a tag such as PER.
"""

import argparse
import itertools
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from training.tagging.parts import LAC, label_parts

_BATCH = 100


def load_lac() -> Any:
    import paddle

    # LAC was written for the names of Paddle 1.
    sys.modules["paddle.fluid"] = paddle.fluid = paddle.base
    sys.modules["paddle.fluid.core"] = paddle.base.core
    import LAC

    return LAC.LAC(mode="lac")


def tagged_spans(lac: Any, texts: Sequence[str]) -> Iterator[list[tuple[int, int, str]]]:
    for first in range(0, len(texts), _BATCH):
        for words, tags in lac.run(list(texts[first : first + _BATCH])):
            bounds = itertools.pairwise(itertools.accumulate(map(len, words), initial=0))
            yield [(start, end, tag) for (start, end), tag in zip(bounds, tags, strict=True)]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="the folder of the text and its labels")
    work, lac = parser.parse_args(arguments).work, load_lac()
    label_parts(work, LAC, lambda texts: tagged_spans(lac, [text.plain for text in texts]))


if __name__ == "__main__":
    main()
