"""How a model lays a text out as chains. It is saved with the model, whose weights were learnt for it."""

import dataclasses
import itertools
from typing import Any

from spacy_cws.tagging.positions import RUN_KINDS, STOPS, LayoutFlags

SPLITS = list(itertools.product(RUN_KINDS, repeat=2))  # in the order of their `split_number`


@dataclasses.dataclass(frozen=True)
class Layout:
    """Training departs from the defaults only where the entities of its corpus need that."""

    ends_at_lines: bool = True  # if False, a line break ends only a chain that would be too long
    stops: str = STOPS  # the punctuation that ends a chain
    reads_gaps: bool = False  # whether whitespace that would part an entity is a word instead, as in 张 三
    splits: tuple[tuple[str, str], ...] = ()  # with ("digit", "letter"), the model reads 10mg as two words

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Layout":
        """Raises ValueError, TypeError or KeyError for a malformed one."""
        layout = dataclasses.replace(cls(**saved), splits=tuple(map(tuple, saved["splits"])))
        if not set(layout.stops) <= set(STOPS) or not set(layout.splits) <= set(SPLITS):
            raise ValueError("its layout names an unknown stop or split")
        return layout

    def flags(self) -> LayoutFlags:
        return LayoutFlags(
            bool(self.ends_at_lines),
            sum(1 << k for k, stop in enumerate(STOPS) if stop in self.stops),
            bool(self.reads_gaps),
            sum(1 << k for k, split in enumerate(SPLITS) if split in self.splits),
        )


VERSION_3_LAYOUT = Layout(ends_at_lines=False)
