"""The pass over a collection that gives its names."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping

from spacy_cws.files.frames import is_table
from spacy_cws.native.threads import stream_on_threads
from spacy_cws.tagging.entity_engine import EntityEngine
from spacy_cws.tagging.new_names.evidence import Evidence, read_block
from spacy_cws.tagging.new_names.judging import judged_names
from spacy_cws.text.arguments import checked_text, in_portions
from spacy_cws.text.batch import MARGIN
from spacy_cws.text.entries import PATTERN_PREFIX

_BLOCK = 1_000_000  # characters


def _blocks(texts: Iterable[str]) -> Iterator[list[str]]:
    if isinstance(texts, str | bytes | Mapping) or not isinstance(texts, Iterable) or is_table(texts):
        in_portions(texts)  # which says what is wrong
    block, size = [], 0
    for k, text in zip(itertools.count(), texts):
        block.append(text if type(text) is str else checked_text(text, f"Text {k}"))
        size += len(text) + MARGIN
        if size >= _BLOCK:
            checked_text(text, f"Text {k}")
            yield block
            block, size = [], 0
    if block:
        yield block


def learnt_names(engine: EntityEngine, texts: Iterable[str], n_threads: int) -> dict[str, str]:
    """Each with its label, and the commonest first. The texts are read once, and are not kept."""
    evidence = Evidence()
    stream_on_threads(functools.partial(read_block, engine), _blocks(texts), evidence.add, n_threads)
    names = judged_names(evidence, engine.labels)
    return {
        name: engine.labelling.names.get(name, label)
        for name, label in names.items()
        if not name.startswith(PATTERN_PREFIX)
    }
