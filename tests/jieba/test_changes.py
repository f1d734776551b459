"""Changes between cuts give the words of one build of all the entries, for linear work."""

import io
import random
import threading

import pytest

from spacy_cws.jieba import Tokenizer, recent_changes
from spacy_cws.jieba.vocabulary import plain_segmenter, with_entries

PIECES = [
    "我们",
    "的",
    "了",
    "是",
    "台湾",
    "臺灣",
    "音乐",
    "大学",
    "生",
    "AI",
    "ａｉ",
    "-",
    " ",
    "7",
    "镇",
    "棠",
]


def filled(n):
    own = Tokenizer()
    own.load_userdict([f"填{chr(0x5000 + k % 1000)}{chr(0x6000 + k // 1000)}" for k in range(n)])
    own.initialize()
    return own


def all_ways(own, text):
    return own.lcut(text), own.lcut(text, cut_all=True), list(own.tokenize(text, "search"))


@pytest.mark.filterwarnings("ignore::spacy_cws.CWSWarning")
@pytest.mark.parametrize("seed", range(2))
def test_the_words_are_those_of_one_build(seed):
    draw, own, words = random.Random(seed), filled(800), ["音乐"]
    for step in range(100):
        pieces = draw.choices(PIECES, k=draw.randint(1, 3))
        word = draw.choice(words) if draw.random() < 0.3 else "".join(pieces).strip() or "的"
        words.append(word)
        if (kind := draw.random()) < 0.15:
            own.load_userdict([(f"{word[0]}|{word[1:]}" if word[1:].isalpha() else word, 5)])
        elif kind < 0.3 and word in own._entries.words:
            del own.FREQ[word]
        elif step == 60:
            own.load_userdict(["re:7+镇"])
        else:
            own.add_word(word, draw.choice([None, None, 0, 3, 5000]))
        reference = Tokenizer()
        reference.initialize()
        reference._segmenter = with_entries(plain_segmenter(), own._entries)
        for choices in (words[-3:], words):
            text = "".join(draw.choices(choices, k=2) + draw.choices(PIECES, k=2))
            assert all_ways(own, text) == all_ways(reference, text), text
        if step % 25 == 0:
            assert own.segmenter.cut(text) == reference.segmenter.cut(text)


@pytest.fixture
def built(monkeypatch):
    """The number of entries in each build."""
    sizes = []

    def counting(segmenter, entries):
        sizes.append(len(entries.words))
        return with_entries(segmenter, entries)

    monkeypatch.setattr(recent_changes, "with_entries", counting)
    return sizes


@pytest.mark.parametrize("size", [0, 5000])
def test_a_word_before_each_cut_builds_little(built, size):
    own = filled(size)
    built.clear()
    for k in range(400):
        own.add_word(word := f"新{chr(0x7000 + k)}的我")
        assert own.lcut(word) == [word]
    assert sum(built) < 2 * 400


def test_many_cuts_lead_to_one_build_and_many_words_to_none(built):
    own = filled(5000)
    for k in range(100):
        own.add_word(f"新词{k}号")
    own.lcut("这里没有那些词")
    assert built == [5000]
    for _ in range(200):
        assert own.lcut("新词7号") == ["新词7号"]
    assert built[-1] == 5100 and len(built) < 100


def test_a_later_spelling_overrides_an_earlier_one():
    own = Tokenizer()
    for word in ("臺灣的我", "台湾的我"):
        own.add_word(word)
    own.del_word("臺灣的我")
    assert own.lcut("台湾的我") != ["台湾的我"]


def test_a_segmenter_that_was_handed_out_stays_as_it_is():
    own = Tokenizer(io.StringIO("云杉苑东门"))
    before = own.segmenter
    own.add_word("的我们")
    assert before.info["soft_dict_entries"] == 1 and own.segmenter.info["soft_dict_entries"] == 2


def test_threads_add_and_cut_at_once():
    own, whole = filled(500), []

    def work(first):
        for word in (f"新{chr(first + k)}的我" for k in range(50)):
            own.add_word(word)
            whole.append(own.lcut(word) == [word])

    threads = [threading.Thread(target=work, args=(0x7000 + 100 * k,)) for k in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert whole == [True] * 200
