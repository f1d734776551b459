"""One corpus, in every form, read as words, as tags and as entities."""

import io
import json

import pytest

import spacy_cws
from spacy_cws.corpora.reading import read_corpus, read_entity_corpus, read_tagged_corpus
from spacy_cws.errors import CWSWarning

SENTENCES = [
    [
        ("李明", "NR", "B-PER"),
        ("在", "P", "O"),
        ("北京", "NR", "B-LOC"),
        ("工作", "VV", "O"),
        (",", "PU", "O"),
    ],
    [("他", "PN", "O"), ("喜欢", "VV", "O"), ("音乐", "NN", "O"), ("和", "CC", "O"), ("电影", "NN", "O")],
]
WORDS = [[word for word, _, _ in words] for words in SENTENCES]
ENTITIES = [("李明在北京工作,", [(0, 2, "PER"), (3, 5, "LOC")]), ("他喜欢音乐和电影", [])]
CHINESE = {"NR": "名词", "P": "介词", "VV": "动词", "PU": "标点", "PN": "代词", "NN": "名词", "CC": "连词"}
INVENTED = {tag: "实" if tag in ("NR", "NN", "VV") else "虚" for tag in CHINESE}


def inline(template, sentences=SENTENCES, between=" ", end="\n"):
    return "".join(
        between.join(template.format(*token, n=n, s=s) for n, token in enumerate(tokens, 1)) + end
        for s, tokens in enumerate(sentences, 1)
    )


def rows(template, sentences=SENTENCES):
    return inline(template, sentences, "\n", "\n\n")


def json_lines(records):
    return "\n".join(map(json.dumps, records))


def columns(sentences, *names):
    return [dict(zip(names, zip(*tokens, strict=True), strict=False)) for tokens in sentences]


def cells(sentences, *names):
    lines = ("\t".join(map(" ".join, record.values())) for record in columns(sentences, *names))
    return "\n".join(["\t".join(names), *lines])


def characters(sentences):
    def positions(word):
        return "S" if len(word) == 1 else "B" + "M" * (len(word) - 2) + "E"

    return [
        [
            (char, f"{p}-{tag}")
            for word, tag, _ in tokens
            for char, p in zip(word, positions(word), strict=True)
        ]
        for tokens in sentences
    ]


def opened(corpus):
    return io.StringIO(corpus) if isinstance(corpus, str) else corpus


def pairs_in(corpus):
    return [[token[:2] for token in tokens] for tokens in read_tagged_corpus(opened(corpus))]


WITH_EVERYTHING = {
    "tabs": rows("{0}\t{1}\t{2}"),
    "spaces": rows("{0} {1} {2}"),
    "tag before the word": rows("{1}\t{0}\t{2}"),
    "conllu from a spreadsheet": rows('{n};"{0}";_;_;{1};_;0;root;_;NER={2}').replace(
        "\n\n", "\n;;;;;;;;;\n"
    ),
    "numbered": rows("{n}\t{0}\t{1}\t{2}"),
    "csv": "Sentence #,Word,POS,NER\n" + inline("{s},{0},{1},{2}", between="\n"),
    "quoted csv": "Export\nword;pos;ner_tag\n" + rows('"{0}";"{1}";"{2}"'),
    "inline": inline("{0}|{1}|{2}"),
    "conllu": rows("{n}\t{0}\t_\t_\t{1}\t_\t0\troot\t_\tNER={2}"),
    "json": json_lines(columns(SENTENCES, "tokens", "pos_tags", "ner_tags")),
    "cells": cells(SENTENCES, "tokens", "pos_tags", "ner_tags"),
    "python": columns(SENTENCES, "words", "xpos", "ner"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("corpus", WITH_EVERYTHING.values(), ids=WITH_EVERYTHING)
def test_one_corpus_gives_words_tags_and_entities(corpus):
    assert read_corpus(opened(corpus)) == WORDS
    assert pairs_in(corpus) == [[token[:2] for token in tokens] for tokens in SENTENCES]
    assert [text[:2] for text in read_entity_corpus(opened(corpus))] == ENTITIES


TAGGED_FORMS = {
    **{f"inline {mark}": lambda s, mark=mark: inline("{0}" + mark + "{1}", s) for mark in "/_|／"},
    **{f"rows {gap!r}": lambda s, gap=gap: rows("{0}" + gap + "{1}", s) for gap in "\t ,;"},
    "tag first": lambda s: "tag\tword\n" + rows("{1}\t{0}", s),
    "numbered sentences": lambda s: "sent_id,word,tag\n" + inline("{s},{0},{1}", s, "\n"),
    "characters": lambda s: rows("{0} {1}", characters(s)),
    "characters inline": lambda s: inline("{0}/{1}", characters(s)),
    "characters in json": lambda s: json_lines(columns(characters(s), "chars", "pos_tags")),
    "cells": lambda s: cells(s, "词语", "词性"),
    "labelled sentences": lambda s: "text\tlabel\n" + inline("{0}/{1}", s, end="\t1\n"),
    "json pairs": lambda s: json_lines([token[:2] for token in tokens] for tokens in s),
    "json strings": lambda s: json_lines(
        {"text": line, "label": 1} for line in inline("{0}/{1}", s).splitlines()
    ),
    "python pairs": lambda s: [[token[:2] for token in tokens] for tokens in s],
    "python strings": lambda s: [line.split() for line in inline("{0}/{1}", s).splitlines()],
}


@pytest.mark.parametrize("names", [{}, CHINESE, INVENTED], ids=["latin", "chinese", "invented"])
@pytest.mark.parametrize("form", TAGGED_FORMS.values(), ids=TAGGED_FORMS)
def test_whatever_trains_a_tagger_trains_a_segmenter(form, names):
    sentences = [[(word, names.get(tag, tag), "") for word, tag, _ in tokens] for tokens in SENTENCES]
    assert pairs_in(form(sentences)) == [[token[:2] for token in tokens] for tokens in sentences]
    assert read_corpus(opened(form(sentences))) == WORDS


def test_the_tagged_sample_trains_and_scores_a_segmenter(assets):
    segmenter = spacy_cws.train(assets / "sample_tagged.txt")
    assert segmenter.cut("我们喜欢音乐") == ["我们", "喜欢", "音乐"]
    assert spacy_cws.evaluate(segmenter, assets / "sample_tagged.txt")["f"] > 0.95


def test_too_few_words_to_show_their_tags_get_a_warning():
    with pytest.warns(CWSWarning, match="'我们/代' and the like are read as words"):
        spacy_cws.evaluate(spacy_cws.load(), io.StringIO("我们/代 喜欢/动 音乐/名"))


@pytest.mark.parametrize(
    "text",
    [
        "北0\tB-LOC\n京1\tI-LOC\n好0\tO\n",
        "北 B B-LOC\n京 E I-LOC\n好 S O\n",
        "北京/B-地名 好/O",
        '{"text": "北京好", "tokens": [{"start": 0, "end": 2}, {"start": 2, "end": 3}], '
        '"ents": [[0, 2, "LOC"]]}',
    ],
)
def test_entity_corpora_that_have_words(text):
    assert read_corpus(opened(text)) == [["北京", "好"]]
    assert [entity[:2] for entity in read_entity_corpus(opened(text))[0].entities] == [(0, 2)]


def test_labels_that_look_alike_get_a_warning():
    with pytest.warns(CWSWarning, match=r"'loc' \(the corpus, sentence 2\) and 'LOC' .* two labels"):
        read_entity_corpus([("北京", [(0, 2, "LOC")]), ("杭州", [(0, 2, "loc")])])


def test_one_sentence_of_rows_shows_by_its_punctuation():
    assert read_corpus(opened("他 PN\n喜欢 VV\n音乐 NN\n吗 SP\n。 PU")) == [
        ["他", "喜欢", "音乐", "吗", "。"]
    ]


def test_a_comma_whose_tag_is_a_comma_ends_no_sentence():
    assert pairs_in("好\tVA\n,\t,\n来\tVV\n") == [[("好", "VA"), (",", ","), ("来", "VV")]]
