"""What the engines of a Tagger and of an EntityFinder share."""

from typing import Any

from spacy_cws.pool import Pool
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.single_call.forms import COUNT, DECLINED
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.single_call import LabellingCall


class LabelEngine:
    """A model of labels, and the engine whose words it reads."""

    def __init__(self, labelling: Labelling, word_engine: WordEngine) -> None:
        self.labelling, self.word_engine = labelling, word_engine
        self.calls = Pool[LabellingCall]()

    @property
    def meta(self) -> dict[str, Any]:
        return self.labelling.meta

    def facts(self) -> dict[str, Any]:
        labelling = self.labelling
        return {"weights": len(labelling.model.values), "labels": list(dict.fromkeys(labelling.labels))}

    def call_with(self, text: str) -> LabellingCall | None:
        """A single call that holds the text's words, or None if it declines. Give it back to `calls`."""
        call = self.calls.take(self._new_call)
        if type(text) is str and (count := call.cut(text, COUNT)) is not DECLINED:
            call.firsts[1] = count
            return call
        self.calls.give(call)
        return None

    def _new_call(self) -> LabellingCall:
        return LabellingCall.of(self.word_engine, self.labelling.model)
