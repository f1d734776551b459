"""cws_tagger, which gives whatever tokens a Doc has their tags, parts of speech and lemmas."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import IS_SPACE, LEMMA, ORTH, POS, TAG
from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_cws.corpora.containers import sentence_spans
from spacy_cws.output.doc_arrays import Tags, list_word_tokens, mark_tags
from spacy_cws.pipeline.doc_batches import DocBatch, rows_of
from spacy_cws.pipeline.doc_notes import text_of
from spacy_cws.pipeline.label_component import LabelComponent
from spacy_cws.pipeline.noun_chunks import offer_noun_chunks
from spacy_cws.text.batch import Batch
from spacy_cws.text.words import Spans, Words

if TYPE_CHECKING:
    from spacy_cws.learn.tagging.fit import Task
    from spacy_cws.learn.tagging.recipe import ChainRecipe
    from spacy_cws.segmenter import Segmenter
    from spacy_cws.tagging.labelling import Labelling
    from spacy_cws.tagging.tag_engine import TagEngine
    from spacy_cws.tagging.tagger import Tagger


Sentence = tuple[tuple[str, str, str], ...]  # each word with its tag and its universal tag


class TaggerComponent(LabelComponent["Tagger", Sentence]):
    kind, what_it_learns = "tagger", "tags"
    _known_ids: tuple["TagEngine", Vocab, tuple[np.ndarray, np.ndarray]] | None = None

    def __init__(self, nlp: Language, name: str, model: str | None) -> None:
        super().__init__(nlp, name, model)
        offer_noun_chunks(nlp.vocab)

    def _load(self, model: str) -> "Labelling":
        from spacy_cws.annotator import engine_of
        from spacy_cws.loading import load_tagger

        return engine_of(load_tagger(model)).labelling

    def _joined(self, labelling: "Labelling", segmenter: "Segmenter") -> "Tagger":
        from spacy_cws.tagging.tagger import Tagger

        return Tagger(labelling, segmenter)

    def _samples_of(self, gold: Doc) -> list[Sentence]:
        """In a sentence without fine tags, the parts of speech are the tags."""
        sentences = []
        for span in sentence_spans(gold):
            words = [(token.text, token.tag_.strip("_"), token.pos_) for token in span if not token.is_space]
            if not any(tag for _, tag, _ in words):
                words = [(text, universal, universal) for text, _, universal in words]
            if any(tag for _, tag, _ in words):
                sentences.append(tuple(words))
        return sentences

    def _task_of(self, recipe: "ChainRecipe", samples: list[Sentence]) -> "Task":
        from spacy_cws.learn.tagging.tags import tagger_task

        return tagger_task(recipe, samples, self._base)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.labelling.labels))

    def annotate(self, docs: list[Doc]) -> list[Doc]:
        from spacy_cws.annotator import engine_of

        engine, batch = engine_of(self.labeller), DocBatch(docs, [IS_SPACE, ORTH, LEMMA])
        texts, spans = Batch.of(list(map(text_of, docs))), Spans.with_capacity(len(batch.tokens.rows))
        words = Words(texts, spans.first(list_word_tokens(batch.tokens, texts.starts, spans)))
        numbers = universal_numbers = engine.tags(words)[0]
        if engine.universal_names.lists:  # a dictionary's tags have other numbers in the two tag sets
            universal_numbers = engine.tags(words, universal=True)[0]
        vocab, marks = docs[0].vocab, batch.empty_rows(3)
        tag_ids, pos_ids = self._ids_of(engine, vocab)
        mark_tags(batch.tokens, Tags(numbers, tag_ids), Tags(universal_numbers, pos_ids), marks)
        offer_noun_chunks(vocab, docs)  # this component may have come from another pipeline
        return batch.write([TAG, POS, LEMMA], marks)

    def _ids_of(self, engine: "TagEngine", vocab: Vocab) -> tuple[np.ndarray, np.ndarray]:
        """Of each tag and each universal tag, and last of whitespace. The vocabulary gets the tags."""
        if (known := self._known_ids) and known[0] is engine and known[1] is vocab:
            return known[2]
        tags = [(vocab.strings.add(tag),) for tag in (*engine.own_names.names, "_SP")]
        universals = [(POS_IDS.get(tag, POS_IDS["X"]),) for tag in (*engine.universal_names.names, "SPACE")]
        ids = rows_of(tags, 1).ravel(), rows_of(universals, 1).ravel()
        # Strings that are added in a memory zone are forgotten at its end.
        if not vocab.in_memory_zone:  # type: ignore[attr-defined]
            self._known_ids = engine, vocab, ids
        return ids

    def _state(self) -> dict[str, Any]:
        return super()._state() | {"_known_ids": None}

    def score(self, examples: Iterable[Example], **_: Any) -> dict[str, Any]:
        examples = list(examples)
        scores = Scorer.score_token_attr(examples, "tag") | Scorer.score_token_attr(examples, "pos")
        if self._learner and scores["tag_acc"] is None:
            # Its tags are the gold's parts of speech, and `spacy train` chooses the best model by tag_acc.
            scores["tag_acc"] = scores["pos_acc"]
        return scores
