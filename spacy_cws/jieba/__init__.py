"""jieba's interface on the model `coarse`: write `import spacy_cws.jieba as jieba`, or call `install()`.

As in jieba, the functions belong to one shared Tokenizer. It is the only global state in the package.
"""

import logging
import os
import re
import sys
from typing import Any

from spacy_cws.jieba import analyse, finalseg, posseg
from spacy_cws.jieba._compat import (
    PY2,
    check_paddle_install,
    default_encoding,
    enable_paddle,
    iteritems,
    iterkeys,
    itervalues,
    resolve_filename,
    strdecode,
    string_types,
    text_type,
    xrange,
)
from spacy_cws.jieba.installing import install
from spacy_cws.jieba.tokenizer import Tokenizer, dt
from spacy_cws.jieba.word_lists import re_userdict
from spacy_cws.text.arguments import MAX_THREADS, checked_threads

if "__version__" in globals():  # programs reload jieba to be rid of their words
    dt.set_dictionary(None)
    dt.user_word_tag_tab.clear()
    dt._n_threads = 1

__version__ = "0.42.1"  # the release of jieba whose interface this is
__license__ = "MIT"
DEFAULT_DICT, DEFAULT_DICT_NAME = None, "dict.txt"
DICT_WRITING: dict[str, Any] = {}
pool = None  # threads last only as long as a call
_get_abs_path = os.path.abspath

# Programs replace these three so that entries may hold signs or spaces. Here entries may anyway.
re_eng = re.compile("[0-9A-Za-z]")
re_han_default = re.compile(r"([-#%&+._0-9A-Za-z\u4e00-\u9fd5]+)")
re_skip_default = re.compile(r"(\r\n|\s)")

# Programs silence these. Loading the model logs nothing, so the handler is not attached.
default_logger = logging.getLogger("jieba")
log_console = logging.StreamHandler(sys.stderr)

add_word = dt.add_word
calc = dt.calc
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
get_DAG = dt.get_DAG
get_dict_file = dt.get_dict_file
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
set_dictionary = dt.set_dictionary
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize
user_word_tag_tab = dt.user_word_tag_tab
_lcut, _lcut_for_search = lcut, lcut_for_search  # private in jieba, but widely copied


def get_FREQ(k: str, d: Any = None) -> Any:
    return dt.FREQ.get(k, d)


def setLogLevel(log_level: int | str) -> None:
    default_logger.setLevel(log_level)


def enable_parallel(processnum: int | None = None) -> None:
    """Cut the lines of a long text on so many threads, by default one for each processor."""
    n_threads = min(os.cpu_count() or 1, MAX_THREADS) if processnum is None else processnum
    dt._n_threads = checked_threads(n_threads, "processnum")


def disable_parallel() -> None:
    dt._n_threads = 1


__all__ = [
    "DEFAULT_DICT", "DEFAULT_DICT_NAME", "DICT_WRITING", "PY2", "Tokenizer", "add_word", "analyse", "calc",
    "check_paddle_install", "cut", "cut_for_search", "default_encoding", "default_logger", "del_word",
    "disable_parallel", "dt", "enable_paddle", "enable_parallel", "finalseg", "get_DAG", "get_FREQ",
    "get_dict_file", "initialize", "install", "iteritems", "iterkeys", "itervalues", "lcut",
    "lcut_for_search", "load_userdict", "log_console", "pool", "posseg", "re_eng", "re_han_default",
    "re_skip_default", "re_userdict", "resolve_filename", "setLogLevel", "set_dictionary", "strdecode",
    "string_types", "suggest_freq", "text_type", "tokenize", "user_word_tag_tab", "xrange",
]  # fmt: skip
