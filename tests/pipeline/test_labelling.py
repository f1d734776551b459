import json
import shutil

import pytest
import spacy
from spacy.matcher import Matcher
from spacy.tokens import Doc, Span
from spacy.training import Example

import spacy_cws

TEXT = " 李明昨天在北京  买了iPhone 15。\n"


def pipeline(tagger=None, ner=None, **options):
    nlp = spacy_cws.blank(**options)
    nlp.add_pipe("cws_tagger", config=tagger or {})
    nlp.add_pipe("cws_ner", config=ner or {})
    return nlp


def entities(doc):
    return [(span.text, span.label_, span.start_char, span.end_char) for span in doc.ents]


@pytest.fixture(scope="module")
def nlp():
    return pipeline()


@pytest.fixture(scope="module")
def own_tagger(assets):
    return spacy_cws.train_tagger(assets / "sample_tagged.txt", settings={"meta.license": "MIT"})


def test_the_components_agree_with_the_objects(nlp):
    doc, tagger = nlp(TEXT), spacy_cws.load_tagger()
    words = [token for token in doc if not token.is_space]
    assert [(token.text, token.tag_) for token in words] == tagger.tag(TEXT)
    assert [(token.text, token.pos_) for token in words] == tagger.tag(TEXT, universal=True)
    assert {(token.tag_, token.pos_) for token in doc if token.is_space} == {("_SP", "SPACE")}
    assert entities(doc) == spacy_cws.load_ner().find(TEXT) != []
    assert doc.has_annotation("ENT_IOB", require_complete=True)
    assert [len(doc) for doc in nlp.pipe(["", " \n"])] == [0, 1]
    assert "NN" in nlp.pipe_labels["cws_tagger"] and "PERSON" in nlp.pipe_labels["cws_ner"]


def test_matcher_and_evaluate(nlp):
    matcher = Matcher(nlp.vocab)
    matcher.add("object", [[{"POS": "VERB"}, {"TAG": "NN"}]])
    assert [span.text for span in matcher(nlp("我们喜欢音乐"), as_spans=True)] == ["喜欢音乐"]
    gold = nlp("我们喜欢北京的音乐")
    gold[0].tag_ = "NN"
    gold.ents = [*gold.ents, Span(gold, 0, 1, "PERSON")]
    scores = nlp.evaluate([Example(nlp.make_doc(gold.text), gold)])
    assert (scores["tag_acc"], scores["pos_acc"], scores["ents_p"], scores["ents_r"]) == pytest.approx(
        (0.8, 1, 1, 0.5)
    )


def test_another_tokenizer():
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_ner")
    assert entities(nlp(TEXT)) == spacy_cws.load_ner().find(TEXT)
    words = ["我们", "喜欢", "New York"]
    doc = nlp.add_pipe("cws_tagger")(Doc(nlp.vocab, words, [False] * 3))
    assert [(token.text, token.tag_) for token in doc] == spacy_cws.load_tagger().tag_words(words)


def test_an_entity_inside_a_token_takes_the_whole_token():
    nlp = pipeline(ner={"names": {"音乐": "ART", "电影": "FILM"}})
    doc = nlp(Doc(nlp.vocab, ["我们", "喜欢音乐和电影", "。"], [False] * 3))
    assert entities(doc) == [("喜欢音乐和电影", "ART", 2, 9)]


def test_or_else_the_token_is_split():
    nlp = pipeline(ner={"names": {"音乐": "ART", "电影": "FILM"}, "split_tokens": True})
    doc = nlp(
        Doc(
            nlp.vocab, ["我们", "喜欢音乐和电影", "。"], [False, True, False], sent_starts=[True, True, False]
        )
    )
    assert [token.text_with_ws for token in doc] == ["我们", "喜欢", "音乐", "和", "电影 ", "。"]
    assert entities(doc) == [("音乐", "ART", 4, 6), ("电影", "FILM", 7, 9)]
    assert [sentence.start for sentence in doc.sents] == [0, 1] and all(token.tag_ for token in doc)


def test_the_parts_of_a_token_take_nothing_from_the_tokens_after_it():
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_ner", config={"names": {"音乐": "ART"}, "split_tokens": True})
    words, known = ["喜欢音乐", "好", "啊"], {"tags": ["V", "A", "P"], "lemmas": ["爱", "佳", "呀"]}
    doc = nlp(
        Doc(nlp.vocab, words, [False] * 3, sent_starts=[True, True, False], ents=["O", "B-X", "O"], **known)
    )
    assert [(t.text, t.tag_, t.lemma_, t.ent_type_, t.is_sent_start, t.head.i) for t in doc] == [
        ("喜欢", "V", "喜欢", "", True, 0),
        ("音乐", "V", "音乐", "ART", False, 1),
        ("好", "A", "佳", "X", True, 2),
        ("啊", "P", "呀", "", False, 3),
    ]


def test_span_groups_keep_their_text_when_a_token_is_split():
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_ner", config={"names": {"音乐": "ART"}, "split_tokens": True})
    doc = Doc(nlp.vocab, ["喜欢音乐", "的", "人"], [False] * 3)
    doc.spans["own"] = [Span(doc, 0, 1, "A"), Span(doc, 2, 3, "B", kb_id="Q5")]
    assert [(span.text, span.label_, span.kb_id_) for span in nlp(doc).spans["own"]] == [
        ("喜欢音乐", "A", ""),
        ("人", "B", "Q5"),
    ]


def test_a_parsed_sentence_keeps_its_one_root():
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_ner", config={"names": {"音乐": "ART", "电影": "FILM"}, "split_tokens": True})
    words, parse = (
        ["我们", "喜欢音乐", "和电影", "好"],
        {"heads": [1, 1, 1, 3], "deps": ["nsubj", "ROOT", "obj", "ROOT"]},
    )
    doc = nlp(Doc(nlp.vocab, words, [False] * 4, **parse))
    assert [(token.text, token.dep_, token.head.i) for token in doc] == [
        ("我们", "nsubj", 1),
        ("喜欢", "ROOT", 1),
        ("音乐", "dep", 1),
        ("和", "obj", 1),
        ("电影", "obj", 1),
        ("好", "ROOT", 5),
    ]
    assert [sentence.text for sentence in doc.sents] == ["我们喜欢音乐和电影", "好"]


def test_earlier_entities_are_kept():
    nlp, text = pipeline(), "李明昨天在北京开会"
    patterns = [{"label": "MEETING", "pattern": "北京开会", "id": "m1"}]
    nlp.add_pipe("entity_ruler", first=True).add_patterns(patterns)
    doc = nlp(text)
    before = [entity for entity in spacy_cws.load_ner().find(text) if entity.end <= 5]
    assert before and entities(doc) == [*before, ("北京开会", "MEETING", 5, 9)]
    assert doc[-1].ent_id_ == "m1"
    blocked = nlp.make_doc(text)
    blocked.set_ents([], blocked=[blocked[:]])
    assert not nlp.get_pipe("cws_ner")(blocked).ents


def test_a_saved_pipeline_outlives_the_paths_in_its_config(own_tagger, round_trip, tmp_path):
    own_tagger.save(tmp_path / "gone" / "tagger")
    (tmp_path / "gone" / "names.txt").write_text("糯云糕\tFOOD\n", "utf-8")
    tagger, ner = (
        {"model": str(tmp_path / "gone" / "tagger")},
        {"names": str(tmp_path / "gone" / "names.txt")},
    )
    nlp = pipeline(tagger, ner, user_dict=["糯云糕 nz"])
    nlp.initialize()
    shutil.rmtree(tmp_path / "gone")
    doc = round_trip(nlp)("我们喜欢糯云糕")
    assert [token.tag_ for token in doc] == ["代词", "动词", "nz"]
    assert entities(doc) == [("糯云糕", "FOOD", 4, 7)]


def test_a_saved_tagger_is_a_pipeline_with_the_terms_of_both_models(own_tagger, tmp_path):
    folder = tmp_path / "My tags"
    spacy_cws.load_tagger("coarse").save(folder)
    own_tagger.save(folder)
    assert [(token.text, token.tag_) for token in spacy.load(folder)("他喜欢书")] == own_tagger.tag(
        "他喜欢书"
    )
    meta, words = json.loads((folder / "meta.json").read_bytes()), own_tagger.segmenter.info
    assert (meta["name"], spacy_cws.load_tagger(folder).info["name"]) == ("my_tags", "My tags")
    assert meta["license"] == f"MIT AND {words['license']}" and "名词" in meta["labels"]["cws_tagger"]
    sources = [source["name"] for source in meta["sources"]]
    assert "sample_tagged.txt" in sources[0] and words["credits"].splitlines()[0] in sources
