"""`spacy_cws.jieba` beside jieba in a program that adds a word before each cut."""

import importlib
import io
import logging
import random
import time
from pathlib import Path

from benchmarks.accuracy import PAGE
from benchmarks.measuring import msr_lines
from training.tables import fill, table

_MODULES = ("spacy_cws.jieba", "jieba")
# The rounds, the entries of a dictionary that is loaded first, and whether the words are tagged
_TRIALS = [(2000, 0, False), (20_000, 0, False), (2000, 200_000, False), (2000, 0, True)]


def _seconds(name: str, words: list[str], loaded: list[str], tags: bool) -> float:
    jieba = importlib.import_module(name)
    jieba.setLogLevel(logging.ERROR)
    tokenizer = jieba.Tokenizer()
    tokenizer.load_userdict(io.StringIO("\n".join(f"{word} 5" for word in loaded)))
    cut = importlib.import_module(f"{name}.posseg").POSTokenizer(tokenizer).lcut if tags else tokenizer.lcut
    cut("我们喜欢音乐")
    start = time.perf_counter()
    for word in words:
        tokenizer.add_word(word)
        cut(f"我们昨天在{word}见到了他的朋友。")
    return time.perf_counter() - start


def adding_words(data: Path, work: Path) -> None:
    """The words are three or four characters, drawn as often as they occur in running text."""
    draw, characters = random.Random(0), [c for line in msr_lines(data) for c in line if "一" <= c <= "鿿"]

    def invented(n: int) -> list[str]:
        return ["".join(draw.choices(characters, k=draw.randint(3, 4))) for _ in range(n)]

    rows = []
    for rounds, size, tags in _TRIALS:
        words, loaded = invented(rounds), invented(size)
        ours, theirs = (_seconds(name, words, loaded, tags) for name in _MODULES)
        label = f"{rounds:,} rounds of `add_word` and `{'posseg.lcut' if tags else 'lcut'}`"
        label += f", after loading {size:,} words" if size else ""
        rows.append([label, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.1f}"])
    fill(PAGE, "adding words", table(["Seconds for", "spacy-cws", "jieba", "Times as long"], rows))
