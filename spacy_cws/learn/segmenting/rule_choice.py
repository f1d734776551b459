"""Where a corpus's standard disagrees with the rules."""

import dataclasses
import warnings
from collections.abc import Mapping

import numpy as np

from spacy_cws.errors import CWSWarning
from spacy_cws.learn.segmenting.folded_corpus import Sentences
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.text.batch import FREE, gaps_of, segmented_batch

_SAMPLE = 20_000
_FEWEST = 5


def choose_rules(wanted: Mapping[str, bool | str], sentences: Sentences) -> Rules:
    """A rule set to "auto" is off if the corpus breaks it more often than not. One set to true then warns."""
    batch, cuts = segmented_batch(sentences[:: len(sentences) // _SAMPLE + 1])
    rules = Rules(**{rule: value is not False for rule, value in wanted.items()})
    gaps, gold = rules.gaps(batch.codes), gaps_of(cuts)
    for rule, is_on in dataclasses.asdict(rules).items():
        without = dataclasses.replace(rules, **{rule: False})
        decided = (gaps != without.gaps(batch.codes)) & (gaps != FREE) if is_on else np.zeros(len(gaps), bool)
        broken = np.flatnonzero(decided & (gaps != gold))
        if len(broken) >= _FEWEST and 2 * len(broken) > np.count_nonzero(decided):
            if wanted.get(rule) == "auto":
                rules = without
                gaps = rules.gaps(batch.codes)
                continue
            context = "".join(map(chr, batch.codes[max(broken[0] - 4, 0) : broken[0] + 4])).strip()
            warnings.warn(
                f"The corpus mostly disagrees with the rule '{rule}', as in {context!r}. "
                f"The rule still holds for the model's output; to follow the corpus, set rules.{rule}=false.",
                CWSWarning,
                stacklevel=2,
            )
    return rules
