"""The components' factories. Every Language() imports this module, so none of its imports may load numba."""

from spacy.language import Language
from thinc.api import Model

from spacy_cws.pipeline.architectures import CRF
from spacy_cws.pipeline.entity_component import EntityComponent
from spacy_cws.pipeline.entity_confidence import register_span_extension
from spacy_cws.pipeline.sentences import Sentences
from spacy_cws.pipeline.tagger_component import TaggerComponent
from spacy_cws.pipeline.trainable import TrainableSegmenter
from spacy_cws.pipeline.word_probabilities import CONFIDENCE, Confidence, NewWords, register_extension

# Also for a process that only reads saved Docs.
register_extension()
register_span_extension()


@Language.factory(
    "cws_segmenter",
    default_config={"model": {"@architectures": CRF}},
    retokenizes=True,
    default_score_weights={"token_f": 1.0, "token_p": 0.0, "token_r": 0.0, "token_acc": None},
)
def make_segmenter(nlp: Language, name: str, model: Model | str) -> TrainableSegmenter:
    """`model` is an architecture, or the name or path of a model to start from."""
    return TrainableSegmenter(nlp, name, model)


@Language.factory("cws_confidence", default_config={"model": None}, assigns=[f"token._.{CONFIDENCE}"])
def make_confidence(nlp: Language, name: str, model: str | None) -> Confidence:
    return Confidence(nlp, name, model)


@Language.factory(
    "cws_new_words",
    default_config={"model": None, "threshold": 0.5, "spans_key": "new_words"},
    assigns=["doc.spans"],
)
def make_new_words(nlp: Language, name: str, model: str | None, threshold: float, spans_key: str) -> NewWords:
    return NewWords(nlp, name, model, threshold, spans_key)


@Language.factory(
    "cws_sentences",
    default_config={"line_breaks": True, "max_quote_length": 100},
    assigns=["token.is_sent_start", "doc.sents"],
    default_score_weights={"sents_f": 1.0, "sents_p": 0.0, "sents_r": 0.0},
)
def make_sentences(nlp: Language, name: str, line_breaks: bool, max_quote_length: int) -> Sentences:
    return Sentences(name, line_breaks, max_quote_length)


@Language.factory(
    "cws_tagger",
    default_config={"model": "default"},
    assigns=["token.tag", "token.pos", "token.lemma"],
    default_score_weights={"tag_acc": 1.0, "pos_acc": 0.0},
)
def make_tagger(nlp: Language, name: str, model: str | None) -> TaggerComponent:
    return TaggerComponent(nlp, name, model)


@Language.factory(
    "cws_ner",
    default_config={"model": "default", "names": None, "split_tokens": None, "amounts": None},
    assigns=["doc.ents", "token.ent_iob", "token.ent_type"],
    default_score_weights={"ents_f": 1.0, "ents_p": 0.0, "ents_r": 0.0, "ents_per_type": None},
)
def make_ner(
    nlp: Language,
    name: str,
    model: str | None,
    names: str | dict[str, str] | None,
    split_tokens: bool | None,
    amounts: bool | None,
) -> EntityComponent:
    """`names` is a file, or a mapping from a name to its label. None leaves a switch to the model."""
    return EntityComponent(nlp, name, model, names, split_tokens, amounts)
