"""Which segmenter, tagger or entity finder an analysis uses, from the one model that the user may name."""

import dataclasses
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, cast

from spacy_cws.annotator import Annotator, engine_of
from spacy_cws.errors import InputError
from spacy_cws.files.source_kinds import WordList
from spacy_cws.loading import ModelSource, OpenModel, load, load_ner, load_tagger, locate, open_model
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.engine import COARSE
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
from spacy_cws.storage.container import NER, TAGGER
from spacy_cws.storage.directory import folder_of
from spacy_cws.tagging.tag_sets import UNIVERSAL_TAGS

if TYPE_CHECKING:
    from spacy_cws.tagging.entity_finder import EntityFinder
    from spacy_cws.tagging.tagger import Tagger

_EMBEDDED_TAGGERS = ("default", "coarse")


@dataclasses.dataclass(frozen=True)
class ModelChoice:
    model: "ModelSource | None" = None
    revision: str | None = None
    with_dictionaries: Callable[[Segmenter], Segmenter] = load
    usual: str = "coarse"  # the segmenter, if the user names none

    @classmethod
    def of(
        cls, model: "ModelSource | None", soft_dict: WordList | None, user_dict: WordList | None
    ) -> "ModelChoice":
        return cls(model, with_dictionaries=lambda base: load(base, user_dict, soft_dict=soft_dict))

    def segmenter(self) -> Segmenter:
        model = self.usual if self.model is None else self.model
        return self.with_dictionaries(load(model, revision=self.revision))

    def tagger(self, tags: Collection[str] = ()) -> "Tagger":
        """The model's own tagger, or else the embedded one that suits its words and has these tags."""
        if own := self._own(TAGGER):
            tagger = cast("Tagger", own).with_segmenter(self.with_dictionaries(own.segmenter))
        else:
            tagger = self._embedded_tagger(tags)
        if unknown := _unknown_tags(tagger, tags):
            raise InputError(
                f"Unknown tag {unknown[0]!r}. The universal tags are {' '.join(sorted(UNIVERSAL_TAGS))}, "
                f"and this model's own are {' '.join(tagger.tags)}"
            )
        return tagger

    def finder(self) -> "EntityFinder":
        """The model's own entity finder, or else the embedded one on its words."""
        if own := self._own(NER):
            return load_ner(own, segmenter=self.with_dictionaries(own.segmenter))
        return load_ner(segmenter=dataclasses.replace(self, usual="default").segmenter())

    def _own(self, kind: str) -> "OpenModel | None":
        if isinstance(self.model, Annotator):
            return self.model if self.model.kind == kind else None
        if self.model is None or self.model in EMBEDDED_NAMES:
            return None
        directory = locate(self.model, self.revision)
        return open_model(kind, directory) if folder_of(directory, kind) else None

    def _embedded_tagger(self, tags: Collection[str]) -> "Tagger":
        segmenter = self.segmenter()
        suited = "coarse" if engine_of(segmenter).standard == COARSE else "default"
        tagger = load_tagger(suited, segmenter=segmenter)
        missing = _unknown_tags(tagger, tags)
        if not missing:
            return tagger
        # `tag` shows the tags of `default`, while counts are made with `coarse`, so users ask for either.
        other = next(name for name in _EMBEDDED_TAGGERS if name != suited)
        other_tagger = load_tagger(other, segmenter=segmenter)
        if len(_unknown_tags(other_tagger, tags)) >= len(missing):
            return tagger
        if self.model is not None:
            return other_tagger
        # The dictionaries are carried over, since they may have come from a stream.
        words, old = engine_of(load(other)), engine_of(segmenter)
        if old.soft_dictionary:
            words = words.with_soft_entries(old.soft_dictionary.entries)
        return other_tagger.with_segmenter(Segmenter(dataclasses.replace(words, dictionary=old.dictionary)))


def _unknown_tags(tagger: "Tagger", tags: Collection[str]) -> list[str]:
    """A universal tag may be in lower case. A model's own tags may differ only in case, as n and N do."""
    own = engine_of(tagger).own_names.names
    return sorted(tag for tag in tags if tag not in own and tag.upper() not in UNIVERSAL_TAGS)
