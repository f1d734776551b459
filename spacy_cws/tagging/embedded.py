"""The taggers and the entity model that come with the package."""

from pathlib import Path

from spacy_cws.lazy import cached
from spacy_cws.storage.container import NER, TAGGER
from spacy_cws.storage.file_names import WORD_CLASSES
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.model_files import read_folder
from spacy_cws.tagging.word_classes import WordClasses, shared_word_classes

EMBEDDED = Path(__file__).parents[1] / "data" / "tagging"
# Each reads the words of the embedded segmenter of the same name.
EMBEDDED_BY_KIND = {TAGGER: ("default", "coarse"), NER: ("default",)}


def embedded_folder(kind: str, name: str) -> Path:
    return EMBEDDED / f"{kind}_{name}"


@cached
def embedded_labelling(kind: str, name: str) -> Labelling:
    return read_folder(embedded_folder(kind, name), kind, name)


def embedded_word_classes() -> WordClasses:
    return shared_word_classes((EMBEDDED / WORD_CLASSES).read_bytes())
