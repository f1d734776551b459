"""The second teacher: BERT, with a head for each source of labels. Each head labels every character."""

from collections.abc import Sequence

import torch
import transformers

from spacy_cws.tagging.entity_states import n_states_for
from spacy_cws.tagging.tag_sets import TREEBANK, UNIVERSAL_TAGS
from training.embedded.teacher import Shape, load_encoder, tokens_and_mask
from training.tagging.conventions import LOC, ORG, PERSON

NAME_LABELS = (PERSON, LOC, ORG)
LAC_TAGS = (
    *(
        "n",
        "f",
        "s",
        "nw",
        "nz",
        "v",
        "vd",
        "vn",
        "a",
        "ad",
        "an",
        "d",
        "m",
        "q",
        "r",
        "p",
        "c",
        "u",
        "xc",
        "w",
    ),
    *("PER", "LOC", "ORG", "TIME"),
)
TAG_HEADS = {"treebank": tuple(TREEBANK), "lac_tags": LAC_TAGS, "gold_tags": UNIVERSAL_TAGS}
ENTITY_HEADS = ("together", "lac", "spacy", "gold")
HEAD_SIZES = {name: len(tags) for name, tags in TAG_HEADS.items()}
HEAD_SIZES |= dict.fromkeys(ENTITY_HEADS, n_states_for(len(NAME_LABELS)))


class Bert(torch.nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self._vocabulary = transformers.AutoTokenizer.from_pretrained(shape.encoder).get_vocab()
        self.encoder = load_encoder(shape)
        self.heads = torch.nn.Linear(self.encoder.config.hidden_size, sum(HEAD_SIZES.values()))

    def forward(self, texts: Sequence[str]) -> dict[str, torch.Tensor]:
        """For each head, [texts, the longest text's length, labels]: log probabilities."""
        tokens, mask = tokens_and_mask(self._vocabulary, texts)
        states = self.encoder(tokens, attention_mask=mask).last_hidden_state[:, 1:-1]
        parts = self.heads(states).float().split(list(HEAD_SIZES.values()), dim=2)
        return {name: part.log_softmax(dim=2) for name, part in zip(HEAD_SIZES, parts, strict=True)}
