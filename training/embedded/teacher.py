"""The teacher: a pretrained encoder that says, for each standard, whether a word starts at a character."""

import dataclasses
import math
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
import transformers

from training.embedded.gold import STANDARDS
from training.embedded.script import simplified
from training.embedded.word_lists import FAMILIES, WordLists

# The encoder's vocabulary lacks these signs, and it has read more 着 than 著.
_STAND_INS = str.maketrans({"“": "「", "”": "」", "‘": "『", "’": "』", "—": "-", "…": "⋯", "著": "着"})
_LENGTHS, _PLACES, _LONGEST_MATCH = 4, 3, 8  # lengths 2, 3, 4 and more; a word's start, inside and end
_N_FACTS = len(FAMILIES) + 4
N_MATCH_FEATURES = _LENGTHS * _PLACES * _N_FACTS


@dataclasses.dataclass(frozen=True)
class Shape:
    """The teacher is the first `layers` of the encoder. The first `frozen` of them do not learn."""

    encoder: str = "google-bert/bert-base-chinese"
    layers: int = 8
    frozen: int = 3


class Inputs(NamedTuple):
    """Each is [texts, 2 + the longest text's length, ...]. Character k is at position k + 1."""

    tokens: torch.Tensor
    mask: torch.Tensor
    matches: torch.Tensor


def load_encoder(shape: Shape) -> Any:
    encoder = transformers.AutoModel.from_pretrained(
        shape.encoder, num_hidden_layers=shape.layers, add_pooling_layer=False
    )
    encoder.embeddings.requires_grad_(False)
    encoder.encoder.layer[: shape.frozen].requires_grad_(False)
    return encoder


def tokens_and_mask(vocabulary: dict[str, int], texts: Sequence[str]) -> tuple[torch.Tensor, torch.Tensor]:
    """As in `Inputs`."""
    shape = (len(texts), max(map(len, texts)) + 2)
    tokens, mask = torch.zeros(shape, dtype=torch.long), torch.zeros(shape, dtype=torch.long)
    for k, text in enumerate(texts):
        spelled = ["[CLS]", *map(str.lower, simplified(text).translate(_STAND_INS)), "[SEP]"]
        tokens[k, : len(spelled)] = torch.tensor([vocabulary.get(c, vocabulary["[UNK]"]) for c in spelled])
        mask[k, : len(spelled)] = 1
    return tokens, mask


class Reader:
    """Turns texts into the teacher's inputs: one token for each character, and the word lists' matches."""

    def __init__(self, encoder: str, lists: WordLists) -> None:
        self._vocabulary = transformers.AutoTokenizer.from_pretrained(encoder).get_vocab()
        self._lists = lists

    def matches(self, text: str) -> np.ndarray:
        """float32[characters, N_MATCH_FEATURES]: what is known of the listed words over each character."""
        found = np.zeros((len(text), _LENGTHS, _PLACES, _N_FACTS), np.float32)
        folded = simplified(text)
        for start in range(len(text) - 1):
            for end in range(start + 2, min(start + _LONGEST_MATCH, len(text)) + 1):
                if listed := self._lists.get(folded[start:end]):
                    facts = [family in listed.counts for family in FAMILIES]
                    facts += [listed.is_idiom, listed.is_proper, listed.word_class == "person"]
                    values = np.array([*facts, math.log1p(listed.counts.get("jieba", 0)) / 6], np.float32)
                    rows = found[start:end, min(end - start - 2, _LENGTHS - 1)]
                    for place, part in enumerate((rows[:1], rows[1:-1], rows[-1:])):
                        np.maximum(part[:, place], values, out=part[:, place])
        return found.reshape(len(text), N_MATCH_FEATURES)

    def __call__(self, texts: Sequence[str]) -> Inputs:
        tokens, mask = tokens_and_mask(self._vocabulary, texts)
        matches = torch.zeros((*tokens.shape, N_MATCH_FEATURES))
        for k, text in enumerate(texts):
            matches[k, 1 : len(text) + 1] = torch.from_numpy(self.matches(text))
        return Inputs(tokens, mask, matches)


class Teacher(torch.nn.Module):
    """The matches join the encoder's states where it begins to learn, and again at the output."""

    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.encoder = load_encoder(shape)
        width = self.encoder.config.hidden_size
        self.early_matches = torch.nn.Linear(N_MATCH_FEATURES, width, bias=False)
        torch.nn.init.zeros_(self.early_matches.weight)
        self._first_learning = shape.frozen
        # The last output is shared, so that each standard learns only how it differs from the others.
        self.head = torch.nn.Sequential(
            torch.nn.Linear(2 * (width + N_MATCH_FEATURES), 256),
            torch.nn.GELU(),
            torch.nn.Dropout(0.1),
            torch.nn.Linear(256, len(STANDARDS) + 1),
        )

    def forward(self, inputs: Inputs) -> torch.Tensor:
        """[texts, characters, standards]: the log odds of a cut before each character."""
        addition = self.early_matches(inputs.matches)
        layer = self.encoder.encoder.layer[self._first_learning]
        with layer.register_forward_pre_hook(lambda _, given: (given[0] + addition, *given[1:])):
            states = self.encoder(inputs.tokens, attention_mask=inputs.mask).last_hidden_state
        states = torch.cat([states, inputs.matches], dim=2)
        outputs = self.head(torch.cat([states[:, :-2], states[:, 1:-1]], dim=2))
        return outputs[..., :-1] + outputs[..., -1:]


def batches_by_length(lengths: Sequence[int], size: int) -> list[list[int]]:
    """Indices in batches of about `size` characters. Texts of one batch are alike in length."""
    batches: list[list[int]] = [[]]
    for k in sorted(range(len(lengths)), key=lengths.__getitem__):
        if batches[-1] and (len(batches[-1]) + 1) * (lengths[k] + 2) > size:
            batches.append([])
        batches[-1].append(k)
    return batches if lengths else []


def cut_probabilities(teacher: torch.nn.Module, reader: Reader, texts: Sequence[str]) -> list[np.ndarray]:
    """For each text, float32[characters, standards]."""
    results: list[np.ndarray] = [np.zeros(0)] * len(texts)
    with torch.inference_mode():
        for batch in batches_by_length(list(map(len, texts)), 600):
            probabilities = teacher(reader([texts[k] for k in batch])).sigmoid().numpy()
            for k, row in zip(batch, probabilities, strict=True):
                results[k] = row[: len(texts[k])]
    return results


def in_16_bits() -> torch.autocast:
    """On a processor that has them, numbers of 16 bits are nearly three times as fast."""
    return torch.autocast("cpu", enabled=torch.ops.mkldnn._is_mkldnn_bf16_supported())


def quantise_encoder(teacher: torch.nn.Module) -> None:
    """Give it weights of 8 bits, which label several times as fast."""
    with warnings.catch_warnings(action="ignore"):  # torch means to move this function to another package
        layers = {"encoder.encoder": torch.ao.quantization.per_channel_dynamic_qconfig}
        torch.ao.quantization.quantize_dynamic(teacher, layers, inplace=True)
