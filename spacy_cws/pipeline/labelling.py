"""Stored pickles name these classes here. They live in tagger_component.py and entity_component.py."""

from spacy_cws.pipeline.entity_component import EntityComponent
from spacy_cws.pipeline.tagger_component import TaggerComponent

__all__ = ["EntityComponent", "TaggerComponent"]
