"""Joining neighbouring words: idioms and numerals for all, and a dictionary's words for `coarse`."""

import collections
import itertools
import re
from collections.abc import Callable, Iterable, Sequence

from training.embedded.script import simplified
from training.embedded.word_lists import WordLists

_MOST_PARTS, _LONGEST = 7, 24
_DIGIT = "[〇零一二三四五六七八九]"
_WHOLE = "[〇零一二两三四五六七八九十百千万亿]+"
_DECIMAL = f"{_WHOLE}点{_DIGIT}+[万亿]*"
_NUMERAL = re.compile(
    f"第?[一二两三四五六七八九十]?[十百千万亿]{_WHOLE}|{_WHOLE}点{_DIGIT}{{2,}}[万亿]*|{_WHOLE}点{_DIGIT}[万亿]+"
)
_FRACTION = re.compile(f"{_WHOLE}分之(?:{_DECIMAL}|{_WHOLE})")
# A pair of characters that is a word by itself this often is cut on purpose elsewhere, as 个人 is in 三个人.
_DELIBERATE = 0.7
# And one that is so much commoner than jieba's count says is not jieba's word, as 都会 is no metropolis.
_ACCIDENTAL = 20
_COMMON = 500  # a count in jieba
_RESULTS = frozenset("到出来去好得上下开起成住入完掉见回进")


def joined(words: Sequence[str], is_word: Callable[[str], bool]) -> list[str]:
    """From the left, the longest run of words that is one word becomes one."""
    plain, result, k = [simplified(word) for word in words], [], 0
    while k < len(words):
        runs = itertools.accumulate(plain[k : k + _MOST_PARTS])
        n_parts = max(n for n, run in enumerate(runs, 1) if n == 1 or (len(run) <= _LONGEST and is_word(run)))
        result.append("".join(words[k : k + n_parts]))
        k += n_parts
    return result


def fixed_expressions(lists: WordLists, with_fractions: bool) -> Callable[[str], bool]:
    """What the treebanks have too seldom to agree on."""
    idioms = {word for word, listed in lists.items() if listed.is_idiom}

    def is_word(run: str) -> bool:
        if run[0] not in "第〇零一二两三四五六七八九十百千万亿":
            return run in idioms
        return run in idioms or bool(_NUMERAL.fullmatch(run) or (with_fractions and _FRACTION.fullmatch(run)))

    return is_word


def _uses(sentences: Iterable[Sequence[str]]) -> tuple[collections.Counter[str], collections.Counter[str]]:
    """How often each string is a word, and how often it is two words of one character."""
    whole: collections.Counter[str] = collections.Counter()
    apart: collections.Counter[str] = collections.Counter()
    for words in sentences:
        plain = [simplified(word) for word in words]
        whole.update(plain)
        apart.update(a + b for a, b in itertools.pairwise(plain) if len(a) == len(b) == 1)
    return whole, apart


def always_words(sentences: Iterable[Sequence[str]]) -> set[str]:
    """The pairs of characters that these sentences have as a word more than once, and never as two."""
    whole, apart = _uses(sentences)
    return {word for word, count in whole.items() if len(word) == 2 and count > 1 and not apart[word]}


def settled_pairs(lists: WordLists, gcdt: Sequence[Sequence[str]]) -> set[str]:
    """Where the treebanks disagree, GCDT decides.

    UD's HK and CFL cut 看到 and 每天, and so at times does the teacher. Beside GCDT's own words, the pairs
    are the dictionary's verbs that end in a result or a direction.
    """
    whole, apart = _uses(gcdt)
    verbs = {w for w in in_both_dictionaries(lists) if w[1:] in _RESULTS and lists[w].word_class == "verb"}
    return {word for word in verbs if whole[word] >= apart[word]} | always_words(gcdt)


def in_both_dictionaries(lists: WordLists) -> dict[str, int]:
    """The words that CC-CEDICT and jieba both list, with jieba's counts."""
    both = ((word, listed.counts) for word, listed in lists.items() if len(word) > 1)
    return {word: counts["jieba"] for word, counts in both if "cedict" in counts and "jieba" in counts}


def dictionary_words(lists: WordLists, sentences: Iterable[Sequence[str]]) -> set[str]:
    """Those that `coarse` joins, judged by how they are used in these sentences."""
    listed = in_both_dictionaries(lists)
    # CC-CEDICT leaves out 这次 and 各级, which jieba has as common pronouns.
    pronouns = (
        (word, entry.counts.get("jieba", 0)) for word, entry in lists.items() if entry.word_class == "pronoun"
    )
    listed |= {word: count for word, count in pronouns if len(word) > 1 and count >= _COMMON}
    whole, apart = _uses(sentences)
    scale = whole.total() / sum(entry.counts.get("jieba", 0) for entry in lists.values())

    def is_doubtful(word: str) -> bool:
        is_deliberate = whole[word] >= _DELIBERATE * (whole[word] + apart[word])
        return is_deliberate or apart[word] > _ACCIDENTAL * scale * listed[word] + 2

    return {
        word for word in listed if len(word) > 2 or not is_doubtful(word) or not whole[word] + apart[word]
    }
