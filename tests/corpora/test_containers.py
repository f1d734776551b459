import pandas as pd
import pyarrow as pa
import pytest
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

import spacy_cws
from spacy_cws.corpora.reading import read_entity_corpus, read_tagged_corpus
from spacy_cws.errors import InputError

WORDS, TAGS, ENTITIES = ["他", "在", "杭州"], ["PN", "P", "NR"], ["O", "O", "B-LOC"]
TABLE = pa.table({"tokens": [WORDS], "pos_tags": [TAGS], "ner_tags": [ENTITIES]})
DOCBIN = DocBin(docs=[Doc(Vocab(), WORDS, [False] * 3, tags=TAGS, ents=ENTITIES)])


def pairs_in(source):
    return [[(word, tag) for word, tag, _ in words] for words in read_tagged_corpus(source)]


def entities_in(source):
    return [(item.text, item.entities) for item in read_entity_corpus(source)]


@pytest.mark.parametrize("source", [TABLE, TABLE.to_batches()[0], TABLE.to_pandas(), DOCBIN])
def test_tables_and_docbins_are_corpora(source):
    assert pairs_in(source) == [list(zip(WORDS, TAGS, strict=True))]
    assert entities_in([source, source]) == [("他在杭州", [(2, 4, "LOC")])] * 2
    assert spacy_cws.evaluate(spacy_cws.load(), source)["f"] == 1


def test_what_the_column_functions_give_is_a_corpus():
    frame = pd.DataFrame({"text": ["他在杭州", None, " ", "New York很大"]})
    texts = ["他在杭州", "New York很大"]
    assert pairs_in(spacy_cws.tag_column()(frame)) == spacy_cws.load_tagger().tag_batch(texts)
    found = [[(e.start, e.end, e.label) for e in each] for each in spacy_cws.load_ner().find_batch(texts)]
    assert entities_in(spacy_cws.entity_column()(frame)) == list(zip(texts, found, strict=True))


def test_errors_name_the_row_or_the_shape():
    with pytest.raises(InputError, match="the table, row 2: the column 'tags' has 1 tags for 3 words"):
        pairs_in(pd.DataFrame({"words": [WORDS, WORDS], "tags": [TAGS, ["PN"]]}))
    with pytest.raises(InputError, match=r"a sentence is a list of \(word, tag\)"):
        pairs_in(["我们/r 喜欢/v"])
