"""Random work for the checked mode, in which a kernel that leaves an array raises IndexError.

Run by test_checked_mode.py, or for longer by hand:

    SPACY_CWS_CHECKED=1 python -m tests.native.checked_runs 5000
"""

import contextlib
import random
import sys
import warnings
from pathlib import Path

import pyarrow as pa

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.errors import ModelError
from spacy_cws.jobs.tags import TagJob
from spacy_cws.jobs.words import WordJob
from spacy_cws.learn.segmenting.recipe import recipe_names
from spacy_cws.native.jit import IS_CHECKED
from spacy_cws.segmenting.single_call.compiled import single_call
from spacy_cws.segmenting.single_call.forms import TOKENS
from spacy_cws.segmenting.single_call.scratch import MAX_LINE_LENGTH

PIECES = [
    *"我们喜欢音乐的了一哈哈，。 \t\n\0aZé7９.:/-+#%@·ー한𠮷👍\u200d\ufe0f\u20e3\u0301\u0600\U0010ffff",
    *[
        "中华人民共和国",
        "科学院",
        "🇨🇳",
        "http://",
        "www.",
        ".com",
        "a@b.cn",
        "-LRB-",
        "C++",
        ".NE",
        ".NET",
        "1e-",
        "3.11.7",
    ],
]


def some_text(draw, most):
    return "".join(draw.choices(PIECES, k=draw.randint(0, most)))


def with_dictionaries(segmenter, draw):
    def entries():
        words = ("".join(some_text(draw, 4).split()) for _ in range(30))
        return [f"{word}\t{draw.choice(['', '', '5', '0'][: draw.randint(3, 4)])}" for word in words if word]

    segmenter = segmenter.with_user_dict([*entries(), "我  |们"]) if draw.random() < 0.5 else segmenter
    return segmenter.with_soft_dict([*entries(), "哈哈哈", "哈哈哈哈"]) if draw.random() < 0.7 else segmenter


def use(segmenter, texts):
    words = segmenter.cut_batch(texts)
    assert segmenter.cut_arrow(pa.array(texts)).to_pylist() == words
    WordJob(segmenter).text_lines("\n".join([*texts, ""]))
    for text, expected in zip(texts, words, strict=True):
        assert segmenter.cut(text) == expected, text
        assert "".join("".join(expected).split()) == "".join(text.split()), text
        segmenter.spans(text, [len(text) // 2])
        single_call(engine_of(segmenter))(text, TOKENS)
        segmenter.cut_for_search(text)
        segmenter.cut_for_search(text, overlapping=True)
        segmenter.nbest(text, 3)
        with contextlib.suppress(ModelError):  # not every kind of model has probabilities
            segmenter.confidence(text)


def use_labellers(tagger, finder, texts):
    tagged, found = tagger.tag_batch(texts), finder.find_batch(texts)
    assert [[word for word, _ in pairs] for pairs in tagged] == tagger.segmenter.cut_batch(texts)
    TagJob(tagger).text_lines("\n".join([*texts, ""]))
    for text, pairs, entities in zip(texts, tagged, found, strict=True):
        assert tagger.tag(text) == pairs, text
        tagged_again = tagger.tag_words([word for word, _ in pairs])
        assert tagged_again == pairs or text.splitlines() != [text], text  # a line break ends a chain
        assert finder.find(text) == entities == [entity for entity, _ in finder.confidence(text)], text
        assert all(text[e.start : e.end] == e.text == e.text.strip() for e in entities), text


def run_labellers(draw, sentences, n_texts):
    tagged = [[(word, f"t{len(word) + draw.randrange(20)}") for word in words] for words in sentences]
    marked = [("".join(words), [(0, len(words[0]), draw.choice("AB"))]) for words in sentences]
    few = {"trainer.passes": 2, "training.word_classes": False}
    # These need gaps and splits, and so many labels that rows of weights are not whole.
    marked += [("张 三用10mg，ABCD", [(0, 3, f"P{k}"), (4, 6, "N"), (9, 11, "M")]) for k in range(4)]
    sparse = few | {"training.dense_weights": 500}
    trained = spacy_cws.train_tagger(tagged, settings=few), spacy_cws.train_ner(marked, settings=sparse)
    for tagger, finder in (("default", "default"), trained):
        batches = [["", "哈" * MAX_LINE_LENGTH, "一" * 40 + "a" * 600, some_text(draw, 900)]]
        batches += [[some_text(draw, 20) for _ in range(10)] for _ in range(n_texts // 10)]
        for texts in batches:
            segmenter = with_dictionaries(spacy_cws.load(), draw).with_user_dict(["我们\tmine"])
            names = {"科学院": "ORG", "哈哈": "O", "a": "X"} if draw.random() < 0.5 else None
            use_labellers(
                spacy_cws.load_tagger(tagger, segmenter=segmenter),
                spacy_cws.load_ner(finder, segmenter=segmenter, names=names, amounts=True).with_new_names(
                    texts
                ),
                texts,
            )


def main(n_texts):
    assert IS_CHECKED
    draw = random.Random(0)
    sample = (Path(__file__).parents[2] / "assets/sample_train.txt").read_text("utf-8").splitlines()[:60]
    sentences = [line.split() for line in sample] + [[some_text(draw, 3).strip() or "好"] for _ in range(5)]
    sentences = [[word for piece in words for word in piece.split()] for words in sentences]
    embedded = spacy_cws.load()
    models = [embedded] * 4 + [spacy_cws.train(sentences, name, dev=sentences[:9]) for name in recipe_names()]
    for model in models:
        batches = [["", "哈" * MAX_LINE_LENGTH, some_text(draw, 600)]]
        batches += [[some_text(draw, 20) for _ in range(10)] for _ in range(n_texts // 10)]
        for texts in batches:
            use(with_dictionaries(model, draw), texts)
        if model is embedded:  # each `discover` builds the tables anew, which takes seconds for this model
            batches = [[text for texts in batches for text in texts]]
        for texts in batches:
            with contextlib.suppress(ModelError):
                with_dictionaries(model, draw).discover(texts)
    run_labellers(draw, sentences, n_texts)
    print(f"{len(models) + 4} models stayed within their arrays")


if __name__ == "__main__":
    warnings.simplefilter("ignore", spacy_cws.CWSWarning)
    main(int(sys.argv[1]))
