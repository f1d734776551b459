"""Measure accuracy and speed beside the peers, and write the docs' tables: python -m benchmarks DATA"""

import argparse
import logging
import warnings
from pathlib import Path

import jieba

import spacy_cws
from benchmarks import (
    accuracy,
    counting,
    drop_in,
    entities,
    entity_options,
    everyday,
    pipeline,
    processes,
    ranking,
    repair,
    search,
    speed,
    tags,
    today,
    training_cost,
)
from training.tables import ROOT

PARTS = {
    "stock": accuracy.stock_models,
    "everyday": everyday.everyday,
    "dictionaries": accuracy.dictionaries,
    "search": search.names_found,
    "retrieval": search.retrieval,
    "ranking": ranking.right_paragraph_first,
    "keywords": search.keywords,
    "repair": repair.wrapped_paragraphs,
    "tags": tags.stock_taggers,
    "entities": entities.stock_finders,
    "entity-calibration": entity_options.calibration,
    "new-names": entity_options.new_names,
    "today": today.everyday_genres,
    "noun-chunks": pipeline.noun_chunks,
    "same-data-tags": tags.trained_beside_ltp,
    "same-data-entities": entities.trained,
    "same-data": accuracy.same_data,
    "calibration": accuracy.calibration,
    "pretrained": accuracy.pretrained,
    "fine-tuning": accuracy.fine_tuning,
    "speed": speed.throughput,
    "labelling-speed": speed.labelling,
    "counting": counting.counting,
    "text-speed": repair.sentence_speed,
    "adding-words": drop_in.adding_words,
    "threads": speed.threads,
    "spacy": speed.in_spacy,
    "pipeline-speed": pipeline.speed,
    "start": processes.start_and_memory,
    "command-line": processes.command_line,
    "soft-speed": speed.soft_dictionary,
    "dictionary": speed.large_dictionary,
    "recipes": speed.recipes,
    "training": training_cost.beside_ltp,
    "growth": training_cost.growth,
    "entity-memory": entity_options.training_memory,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument(
        "--work", type=Path, default=ROOT / "work" / "papers", help="trained models are kept here"
    )
    options = parser.parse_args()
    jieba.setLogLevel(logging.WARNING)
    warnings.simplefilter("ignore", spacy_cws.CWSWarning)
    options.work.mkdir(parents=True, exist_ok=True)
    for part in options.only:
        PARTS[part](options.data.resolve(), options.work.resolve())


if __name__ == "__main__":
    main()
