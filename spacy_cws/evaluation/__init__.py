"""Scoring a model, a spaCy pipeline or any tool's output against gold words, tags or entities."""

from spacy_cws.evaluation.driver import evaluate, evaluate_predicted
from spacy_cws.evaluation.scores import calibration, paired_bootstrap, score
from spacy_cws.evaluation.terminal import format_scores

__all__ = ["calibration", "evaluate", "evaluate_predicted", "format_scores", "paired_bootstrap", "score"]
