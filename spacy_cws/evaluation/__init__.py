"""Scoring the words, tags or entities of a model, or of any tool's output, against a gold corpus."""

from spacy_cws.evaluation.scores import calibration, paired_bootstrap, score
from spacy_cws.evaluation.systems import evaluate, evaluate_predicted
from spacy_cws.evaluation.terminal import format_scores

__all__ = ["calibration", "evaluate", "evaluate_predicted", "format_scores", "paired_bootstrap", "score"]
