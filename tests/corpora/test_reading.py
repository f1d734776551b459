import gzip
import io

import pytest

from spacy_cws.corpora.reading import read_corpus, read_numbered, read_words, require_segmented
from spacy_cws.errors import InputError, InputTypeError

SENTENCES = [["我们", "喜欢", "音乐"], ["今天", "下雨"]]


def test_lists_paths_and_line_numbers(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("\n今天 下雨\n", "utf-8")
    assert read_corpus(iter(SENTENCES)) == SENTENCES
    assert read_numbered([["我们", " ", "喜欢", "音乐"], [], path]) == (SENTENCES, [1, 2])


def test_a_folder_keeps_its_splits_apart(tmp_path):
    for name in ["x_training.txt", "x-dev.txt", "x-test.txt", "y.txt", "README", ".hidden"]:
        (tmp_path / name).write_text(name, "utf-8")
    assert read_corpus(tmp_path) == [["x_training.txt"], ["y.txt"]]
    assert read_corpus(tmp_path, split="dev") == [["x-dev.txt"]]
    assert read_numbered(tmp_path, usual_split="test")[0] == [["x-test.txt"], ["y.txt"]]
    with pytest.raises(InputError, match="no corpus files with 'other'"):
        read_corpus(tmp_path, split="other")


def test_docs_and_docbins():
    from spacy.tokens import Doc, DocBin
    from spacy.vocab import Vocab

    doc = Doc(Vocab(), sum(SENTENCES, []), [False] * 5, sent_starts=[True, False, False, True, False])
    data = DocBin(docs=[doc]).to_bytes()
    for source in [doc, [doc], doc.sents, io.BytesIO(data), io.BytesIO(gzip.compress(data))]:
        assert read_corpus(source) == SENTENCES
    with pytest.raises(InputError, match="not a complete .spacy file"):
        read_corpus(io.BytesIO(data[:-20]))


@pytest.mark.parametrize("source", [None, 3, b"bytes", {"words": ["我"]}])
def test_wrong_types(source):
    with pytest.raises(InputTypeError, match="Expected a corpus"):
        read_corpus(source)


def test_sentences_given_as_strings():
    with pytest.raises(InputError, match="a sentence is a list of words"):
        read_corpus(["我们 喜欢 音乐"])


@pytest.mark.parametrize(
    "text",
    [
        "音乐\n喜欢\n我们",
        "音乐 3 n\n喜欢 12\n我们",
        "音乐\tn\n喜欢\tv\n我们\tr",
        "音乐\t3\t0.9\n喜欢\t2\t0.8\n我们\t1\t1.0",
        "我们 喜欢 音乐",
    ],
)
def test_word_lists(text):
    assert read_words(io.StringIO(text)) == {"我们", "喜欢", "音乐"}


@pytest.mark.parametrize(
    ("sentences", "message"),
    [
        ([["我们喜欢音乐"]], "stands as one word"),
        ([["你好，世界", "再见。"]], "stands as one word"),
        ([["音乐"]] * 20, "no line has more than one word"),
        ([list("我们喜欢音乐")] * 40, "every character stands alone"),
    ],
)
def test_unsegmented_corpora(sentences, message):
    with pytest.raises(InputError, match=message):
        require_segmented(sentences, "it")


def test_long_names_do_not_make_a_corpus_unsegmented():
    assert require_segmented([["全国人民代表大会常务委员会", "开会"]], "it") is None


def test_real_treebank_and_entity_files_agree(data_dir):
    sentences = read_corpus(data_dir / "ud" / "zh_gsdsimp-ud-dev.conllu")
    assert sum(map(len, sentences)) == 12_663
    assert read_corpus(data_dir / "ner" / "zh_gsdsimp-ud-dev.iob2") == sentences
    assert sum(map(len, read_corpus(data_dir / "gcdt"))) == 38_503
