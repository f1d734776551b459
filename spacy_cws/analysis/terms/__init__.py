"""A collection's own terms, of one word or several.

The text is read twice. The first pass draws a sample of its sentences, in which candidates are scored. The
second counts them in all the text, which has waited in a temporary file. So memory does not grow with it.
"""

from collections.abc import Iterable
from typing import NamedTuple

from spacy_cws.analysis.collection import Portion, portions_of, with_progress
from spacy_cws.analysis.model_choice import ModelChoice
from spacy_cws.analysis.terms.occurrences import count_occurrences
from spacy_cws.analysis.terms.sampling import Sample
from spacy_cws.analysis.terms.scoring import scored_candidates
from spacy_cws.files.source_kinds import WordList
from spacy_cws.files.spool import Spool
from spacy_cws.loading import ModelSource
from spacy_cws.tagging.tagger import Tagger
from spacy_cws.text.arguments import checked_count, checked_threads
from spacy_cws.text.batch import MAX_TEXT_LENGTH


class Term(NamedTuple):
    term: str
    count: int  # type: ignore[assignment]
    score: float


def terms_in(
    tagger: Tagger, portions: Iterable[Portion], n: int, min_count: int, n_threads: int, progress: bool
) -> list[Term]:
    checked_threads(n_threads)
    sample = Sample()
    with Spool[Portion]() as spool:
        with with_progress(portions, "Reading", progress) as shown:
            for portion in shown:
                block = portion.texts if isinstance(portion.texts, str) else "\n".join(portion.texts) + "\n"
                sample.add(block)
                spool.add(portion)
        scores = scored_candidates(tagger, sample.sentences(), n_threads)
        with with_progress(iter(spool), "Counting", progress) as shown:
            counts = count_occurrences(tagger.segmenter, shown, list(scores), n_threads)
    pairs = zip(scores.items(), counts, strict=True)
    return [Term(term, count, round(score, 4)) for (term, score), count in pairs if count >= min_count][:n]


def find_terms(
    texts: Iterable[str | None],
    n: int = 100,
    *,
    model: "ModelSource | None" = None,
    soft_dict: WordList | None = None,
    user_dict: WordList | None = None,
    min_count: int = 3,
    n_threads: int = 1,
    progress: bool = False,
) -> list[Term]:
    """Up to n (term, count, score), the best first. The list is a valid soft dictionary.

    `model` is `coarse` unless another is given, as for `load` or as a Tagger.
    """
    n = checked_count(n, "n", MAX_TEXT_LENGTH)
    min_count = checked_count(min_count, "min_count", MAX_TEXT_LENGTH)
    tagger = ModelChoice.of(model, soft_dict, user_dict).tagger()
    return terms_in(tagger, portions_of(texts), n, min_count, n_threads, progress)
