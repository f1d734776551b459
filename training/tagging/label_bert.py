"""Let BERT label the text again: python -m training.tagging.label_bert WORK"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from spacy_cws.tagging.entity_states import BEGIN, END, N_ROLES, OUTSIDE, SINGLE, allowed_transitions
from training.corpora import plain_errors
from training.embedded.teacher import batches_by_length, quantise_encoder
from training.tagging.bert import NAME_LABELS, TAG_HEADS, Bert
from training.tagging.parts import BERT, Opinion, Text, label_parts
from training.tagging.teach_bert import load_bert

_HEAD_SHARES = {"together": 0.4, "lac": 0.1, "spacy": 0.1, "gold": 0.4}
_EAGERNESS = 1.5  # taken off the log probability of OUTSIDE, so that doubtful entities are listed too


def _best_states(scores: np.ndarray) -> list[int]:
    """The Viterbi algorithm, over the sequences of states that spell entities."""
    if not scores.argmax(axis=1).any():
        return [OUTSIDE] * len(scores)
    steps = np.where(allowed_transitions(scores.shape[1]), 0.0, -np.inf)
    best, pointers = steps[-2] + scores[0], []
    for row in scores[1:]:
        candidates = best[:, None] + steps[:-2]
        pointers.append(candidates.argmax(axis=0))
        best = candidates.max(axis=0) + row
    states = [int((best + steps[-1]).argmax())]
    for pointer in reversed(pointers):
        states.append(int(pointer[states[-1]]))
    return states[::-1]


def entities_of(probabilities: np.ndarray) -> list[tuple[int, int, str, float]]:
    """From float32[characters, states]. An entity's belief is the least probability of any of its states."""
    scores = np.log(probabilities + 1e-9)
    scores[:, OUTSIDE] -= _EAGERNESS
    states, entities, start = _best_states(scores), [], 0
    for k, state in enumerate(states):
        label, role = divmod(state - 1, N_ROLES)
        start = k if role in (BEGIN, SINGLE) else start
        if state != OUTSIDE and role in (END, SINGLE):
            belief = probabilities[np.arange(start, k + 1), states[start : k + 1]].min()
            entities.append((start, k + 1, NAME_LABELS[label], round(float(belief), 2)))
    return entities


def opinions(bert: Bert, texts: Sequence[Text]) -> list[Opinion]:
    results = {}
    with torch.inference_mode():
        for batch in batches_by_length([len(text.plain) for text in texts], 600):
            outputs = {head: log.exp().numpy() for head, log in bert([texts[k].plain for k in batch]).items()}
            states = np.sum([share * outputs[head] for head, share in _HEAD_SHARES.items()], axis=0)
            for row, k in enumerate(batch):
                by_word = [outputs["treebank"][row, start:end].mean(axis=0) for start, end in texts[k].spans]
                tags = [(TAG_HEADS["treebank"][own.argmax()], round(float(own.max()), 2)) for own in by_word]
                results[k] = Opinion(tags, entities_of(states[row, : len(texts[k].plain)]))
    return [results[k] for k in range(len(texts))]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="the folder of the text and its labels")
    parser.add_argument("--parts", type=int, help="label only so many parts, of 2,000 sentences each")
    options = parser.parse_args(arguments)
    with plain_errors():
        bert = load_bert(options.work)
        quantise_encoder(bert)
        label_parts(options.work, BERT, lambda texts: opinions(bert, texts), options.parts)


if __name__ == "__main__":
    main()
