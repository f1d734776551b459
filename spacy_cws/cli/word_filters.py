"""The filters and the model that the options of `count`, `keywords`, `terms` and `segment` choose."""

import argparse
import functools

from spacy_cws.analysis.filters import Filters, synonym_groups
from spacy_cws.analysis.model_choice import ModelChoice
from spacy_cws.analysis.stop_words import read_stop_words
from spacy_cws.cli.options import read_word_list, with_dictionaries
from spacy_cws.text.entries import Categories


def model_choice(options: argparse.Namespace, usual: str = "coarse") -> ModelChoice:
    return ModelChoice(options.model, options.revision, lambda base: with_dictionaries(base, options), usual)


def filters_of(options: argparse.Namespace, usual_stop_words: str) -> Filters:
    """`usual_stop_words` is "default" or "none". A command need not have every option."""
    given = vars(options)
    readers = (functools.partial(read_stop_words, path) for path in options.stop_words or [usual_stop_words])
    return Filters.of(
        frozenset().union(*(read_word_list(read, options) for read in readers)),
        punctuation=given.get("punctuation", False),
        min_length=options.min_length,
        negations=options.negations,
        only=_listed_words(given["only"], options) if given.get("only") else None,
        synonyms=read_word_list(functools.partial(synonym_groups, options.synonyms), options),
    )


def _listed_words(paths: list[str], options: argparse.Namespace) -> Categories:
    from spacy_cws.corpora.word_lists.categories import read_categories

    merged: Categories = {}
    for path in paths:
        for word, categories in read_word_list(functools.partial(read_categories, path), options).items():
            merged[word] = merged.get(word, ()) + categories
    return merged
