"""What jieba has and this module lacks, each with the way to do it here."""

from spacy_cws.errors import CWSError

TAGGING = "Tag with a spaCy pipeline: give it this tokenizer with spacy_cws.attach(nlp), and read token.pos_"
_IN_PARALLEL = 'Use spacy_cws.load("coarse").cut_batch(texts, n_threads=4)'
_KEYWORDS = "Use analyse.extract_tags, or Segmenter.keywords, which weigh words by the counts in the model"
_COUNTS = (
    "The model is a CRF, not a table of counts. Change its words with add_word, del_word and suggest_freq"
)
_ADVICE = {
    "posseg": TAGGING,
    "enable_parallel": _IN_PARALLEL,
    "disable_parallel": _IN_PARALLEL,
    "enable_paddle": "There is no neural mode to switch on, so leave the call out",
    "ChineseAnalyzer": "Index the (word, start, end) of Segmenter.cut_for_search(text, overlapping=True)",
    **dict.fromkeys(("textrank", "TextRank", "TFIDF", "set_idf_path"), _KEYWORDS),
    **dict.fromkeys(("FREQ", "get_FREQ", "get_DAG", "calc", "get_dict_file", "finalseg", "total"), _COUNTS),
    "re_han_default": "Entries with signs or spaces in them work as they are, so leave this out",
}


class MissingName(CWSError, AttributeError):
    pass


class MissingModule(CWSError, ImportError):
    pass


class MissingOption(CWSError, NotImplementedError):
    pass


def missing_name(owner: str, name: str) -> AttributeError:
    if name in _ADVICE:
        return MissingName(f"{owner} has no {name}. {_ADVICE[name]}")
    return AttributeError(f"{owner} has no attribute {name!r}")
