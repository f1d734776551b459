"""The probability of each entity on a model's best path.

A path through a chain has the probability exp(score / temperature) / Z. That of an entity is the sum over all
paths that have it, with the same start, end and label. Calibration then rescales its log odds.
"""

import dataclasses
import math

import numpy as np

from spacy_cws.linear.chain import Marginals, add_marginals
from spacy_cws.linear.chain_decoding import FORBIDDEN
from spacy_cws.native.arrays import Float64Rows, Float64s, Int16Rows, Int32s, Int64s
from spacy_cws.native.prepared import prepared
from spacy_cws.tagging.entity_states import continues_entity
from spacy_cws.tagging.model import SCALE, ChainModel
from spacy_cws.tagging.predictor import Prediction

_FLOOR = -300.0  # of a score below its position's best, so that some path always has a weight above 0
_NEAR = 1e-12  # to 0 or 1: beyond this, log odds would be rounding errors


@dataclasses.dataclass(frozen=True)
class Calibration:
    """The defaults suit a model that was trained with the usual margin, and had no development data."""

    temperature: float = 1.5
    slope: float = 0.5
    shift: float = 0.1

    def __post_init__(self) -> None:
        if not (0.5 <= self.temperature <= 100 and 0 < self.slope <= 100 and math.isfinite(self.shift)):
            raise ValueError("its calibration is out of range")

    def rescaled(self, probabilities: np.ndarray) -> np.ndarray:
        """log odds -> slope * log odds + shift"""
        return np.asarray(0.5 + 0.5 * np.tanh((self.slope * log_odds(probabilities) + self.shift) / 2))


def log_odds(probabilities: np.ndarray) -> np.ndarray:
    probabilities = probabilities.clip(_NEAR, 1 - _NEAR)
    return np.asarray(np.log(probabilities / (1 - probabilities)))


@prepared
def _weigh(
    scores: Int16Rows,
    states: Int32s,
    chain_starts: Int64s,
    unit: float,
    steps: Float64Rows,
    steps_back: Float64Rows,
    potentials: Float64Rows,
    marginals: Marginals,
    out: Float64s,
) -> None:
    """out[t] = P(states[t], ..., states[e]), where e is the last position of the entity at t.

    A chain is Markov backwards too. With alpha as in linear/chain.py, and for t < e:

        into[i] = alpha[t, i] * steps[i, states[t + 1]]
        out[t]  = out[t + 1] * into[states[t]] / sum of into
    """
    k = len(steps_back)
    for chain in range(len(chain_starts) - 1):
        first, n = chain_starts[chain], chain_starts[chain + 1] - chain_starts[chain]
        for t in range(n):
            top = scores[first + t, 0]
            for j in range(k):
                top = max(top, scores[first + t, j])
            for j in range(k):
                potentials[t, j] = np.exp(max((np.int64(scores[first + t, j]) - top) * unit, _FLOOR))
                marginals.states[t, j] = 0
        add_marginals(potentials[:n], steps, steps_back, 1.0, marginals)
        for t in range(n - 1, -1, -1):
            state = states[first + t]
            if t + 1 < n and continues_entity(states[first + t + 1]):
                into, total = steps_back[states[first + t + 1]], 0.0
                for i in range(k):
                    total += marginals.alpha[t, i] * into[i]
                out[first + t] = out[first + t + 1] * marginals.alpha[t, state] * into[state] / total
            else:
                out[first + t] = marginals.states[t, state]


def path_probabilities(model: ChainModel, found: Prediction, temperature: float) -> np.ndarray:
    """float64[positions], for a prediction with scores. At an entity's first piece it is that entity's."""
    unit, k = 1 / (SCALE * temperature), model.n_states
    steps = np.where(model.transitions == FORBIDDEN, 0, np.exp((model.transitions * unit).clip(-100, 100)))
    chain_starts = np.append(np.flatnonzero(found.starts_chain), len(found.states)).astype(np.int64)
    longest, out = int(np.diff(chain_starts).max(initial=0)), np.empty(len(found.states))
    scratch = np.empty((longest, k)), Marginals.with_capacity(longest, k)
    _weigh(found.scores, found.states, chain_starts, unit, steps, steps[:k].T.copy(), *scratch, out)
    return np.nan_to_num(out).clip(0, 1)
