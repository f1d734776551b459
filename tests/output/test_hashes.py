from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.strings import hash_string

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.pipeline.tokenizer import tokens_of
from spacy_cws.segmenting.single_call.compiled import single_call
from spacy_cws.segmenting.single_call.forms import TOKENS


@settings(max_examples=300)
@given(st.text("abé中华𠮷👍  \n\u3000", max_size=30))
def test_the_kernel_gives_spacys_own_hashes_and_spaces(text):
    segmenter = spacy_cws.load().with_user_dict(["re" * 9, "中 华\t", "𠮷𠮷𠮷a中"])
    words, spaces = tokens_of(text, segmenter.spans(text))
    assert single_call(engine_of(segmenter))(text, TOKENS) == [list(map(hash_string, words)), spaces]
