"""Stored pickles name these classes here. They live in word_probabilities.py."""

from spacy_cws.pipeline.word_probabilities import Confidence, NewWords

__all__ = ["Confidence", "NewWords"]
