import gzip
import json

import pytest

from spacy_cws.corpora.parts import RecordOptions
from spacy_cws.corpora.reading import read_entity_file
from spacy_cws.errors import CWSWarning, InputError

TEXT = "李明在北京工作"
ENTITIES = [(0, 2, "PER"), (3, 5, "LOC")]
TAGS = ["B-PER", "I-PER", "O", "B-LOC", "I-LOC", "O", "O"]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        if not isinstance(content, str | bytes):
            content = json.dumps(content, ensure_ascii=False)
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return [item[:2] for item in read_entity_file(path, record_options=RecordOptions(**options))]

    return read


def objects(start, end, label, surface=None, shift=0):
    return [
        {start: s, end: e + shift, label: name} | ({surface: TEXT[s:e]} if surface else {})
        for s, e, name in ENTITIES
    ]


def rows(tags=TAGS, form="{token} {tag}"):
    pairs = enumerate(zip(TEXT, tags, strict=True), 1)
    return "".join(form.format(n=n, token=token, tag=tag) + "\n" for n, (token, tag) in pairs)


STUDIO = [{"start": s, "end": e, "text": TEXT[s:e], "labels": [name]} for s, e, name in ENTITIES]
SHAPES = {
    "triples": {"text": TEXT, "entities": ENTITIES},
    "spacy pair": [TEXT, {"entities": ENTITIES}],
    "spacy doc": {"text": TEXT, "ents": objects("start", "end", "label"), "spans": {}, "tokens": [{"id": 0}]},
    "spacy spans": {"text": TEXT, "ents": [], "spans": {"sc": objects("start", "end", "label")}},
    "prodigy": {"text": TEXT, "spans": objects("start", "end", "label"), "answer": "accept"},
    "doccano": {"id": 1, "data": TEXT, "label": ENTITIES},
    "doccano relations": {"text": TEXT, "entities": objects("start_offset", "end_offset", "label")},
    "label studio": {
        "data": {"text": TEXT},
        "annotations": [
            {"result": [*({"type": "labels", "value": v} for v in STUDIO), {"type": "relation"}]}
        ],
    },
    "label studio min": {"text": TEXT, "label": STUDIO},
    "cluener": {"text": TEXT, "label": {"PER": {"李明": [[0, 1]]}, "LOC": {"北京": [[3, 4]]}}},
    "cmeee": {"text": TEXT, "entities": objects("start_idx", "end_idx", "type", "entity", shift=-1)},
    "transformers": {"text": TEXT, "entities": objects("start", "end", "entity")},
    "tokens": {"tokens": list(TEXT), "ner_tags": TAGS},
    "words": {"tokens": ["李明", "在", "北京", "工作"], "ner_tags": ["B-PER", "O", "B-LOC", "O"]},
    "text and tags": {"text": TEXT, "labels": TAGS},
    "typed loosely": {"Text": TEXT, "Entities": [["0", 2.0, " PER"], [3, 5, "LOC"]]},
}


@pytest.mark.parametrize("record", SHAPES.values(), ids=SHAPES)
def test_json_shapes_as_one_record_as_lines_and_as_an_array(read, record):
    assert read(record) == [(TEXT, ENTITIES)]
    assert read(f"{json.dumps(record)}\n\n{json.dumps(record)}\n") == [(TEXT, ENTITIES)] * 2
    assert read(json.dumps([record, record], indent=2)) == [(TEXT, ENTITIES)] * 2


TAGGED = {
    "iob2": rows(),
    "iob1": rows([tag.replace("B-", "I-") for tag in TAGS]),
    "bioes": rows([tag.replace("I-", "E-") for tag in TAGS]),
    "biluo": rows([tag.replace("I-", "L-") for tag in TAGS]),
    "underscores": rows([tag.replace("-", "_") for tag in TAGS]),
    "numbered": f"# sent_id = 1\n# text = {TEXT}\n" + rows(form="{n}\t{token}\t{tag}\t-\t-"),
    "conll 2003": "-DOCSTART- -X- O O\n\n" + rows(form="{token} NN B-NP {tag}"),
    "csv": "token,tag\n" + rows(form="{token},{tag}"),
    "tag first": rows(form="{tag}\t{token}"),
    "empty column": rows(form="\t{token}\t\t{tag}"),
    "weibo": rows(form="{token}0\t{tag}"),
    "fenced": f"```tsv\n{rows()}```\n",
    "slashes": "李明/B-PER 在/O 北京/B-LOC 工作/O",
    "bars": "李明|NR|B-PER 在|P|O 北京|NR|B-LOC 工作|VV|O",
    "gbk": rows().replace("\n", "\r\n").encode("gbk"),
    "utf-16 gzip": gzip.compress(rows().encode("utf-16")),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("content", TAGGED.values(), ids=TAGGED)
def test_tagged_forms(read, content):
    assert read(content) == [(TEXT, ENTITIES)]


def test_neighbouring_entities_of_one_label_stay_apart(read):
    expected = [("京沪", [(0, 1, "LOC"), (1, 2, "LOC")])]
    for first, second in ("BB", "SS", "IB", "UU"):
        assert read(f"京 {first}-LOC\n沪 {second}-LOC\n") == expected
    assert read("北 B-地名\n京 M-地名\n市 E-地名\n") == [("北京市", [(0, 3, "地名")])]


def test_tokens_that_look_like_syntax(read):
    assert read('[ O\n" O\n{ O\n# O\n京 B-LOC\nO O\n\n# O\n好 O\n') == [
        ('["{#京O', [(4, 5, "LOC")]),
        ("#好", []),
    ]


def test_spaces_between_latin_words(read):
    assert read("去 O\nNew B-LOC\nYork I-LOC\n") == [("去New York", [(1, 9, "LOC")])]
    assert read("去 O\nL B-LOC\n  I-LOC\nA I-LOC\nB I-LOC\n") == [("去L AB", [(1, 5, "LOC")])]
    assert read("O\t去\nO\t \n" + "O\t京\n" * 20) == [("去 " + "京" * 20, [])]
    assert read("# text = 去 北京\n去 O\n北京 B-LOC\n") == [("去 北京", [(2, 4, "LOC")])]


def test_offsets_counted_in_utf16_are_recognised_by_the_entity_text(read):
    record = {"text": "😀😀在北京", "label": [{"start": 5, "end": 7, "text": "北京", "labels": ["LOC"]}]}
    assert read(record) == [("😀😀在北京", [(3, 5, "LOC")])]


def test_options(read):
    assert read({"text": TEXT, "entities": [[0, 1, "PER"], [3, 4, "LOC"]]}, inclusive_end=True) == [
        (TEXT, ENTITIES)
    ]
    record = {"tokens": list(TEXT), "ner_tags": [1, 2, 0, 3, 4, 0, 0]}
    assert read(record, tag_names=["O", "B-PER", "I-PER", "B-LOC", "I-LOC"]) == [(TEXT, ENTITIES)]


def test_rejected_and_unlabelled_records_are_no_negative_examples(read):
    records = [
        {"text": "甲", "answer": "reject"},
        {"data": {"text": "乙"}, "annotations": []},
        {"text": "丙"},
    ]
    with pytest.warns(CWSWarning, match="left out 2"):
        assert read([*records, SHAPES["prodigy"]]) == [("丙", []), (TEXT, ENTITIES)]


def test_warnings_for_headings_and_loose_tags(read):
    with pytest.warns(CWSWarning, match="line 1: skipped 'My report'"):
        assert read("My report\n" + rows()) == [(TEXT, ENTITIES)]
    with pytest.warns(CWSWarning, match="line 3: I-PER continues no entity"):
        read(rows().replace("\n", "\n\n", 1))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n", "is empty"),
        ("我们 喜欢 音乐\n", "holds no entity data"),
        ("音 B\n乐 E\n", "holds no entity data"),
        (rows() + "好 PER\n", "line 8: expected a token and a tag"),
        (rows() + "好\n", "line 8: expected a token and a tag"),
        ("# text = 张三\n" + rows(), "line 2: the token '李' is not the next"),
        (f"# text = {TEXT}吗\n" + rows(), "tokens end before"),
        ("李明/B-PER 在/O 北京\n", "'北京' has no tag"),
        ('{"text": "甲", "entities": []}\n{"text": \n', "line 2: not valid JSON"),
        ("{'text': '甲'}", "line 1: not valid JSON"),
        ('{"text": "\\ud83d", "entities": []}', "surrogate"),
        ({"text": TEXT, "names": ENTITIES}, "no entities among the keys text, names"),
        ({"entities": ENTITIES}, "a string under 'text'"),
        ({"text": TEXT, "entities": [[5, 8, "X"]]}, "5 and 8 mark nothing in a text of 7"),
        ({"text": TEXT, "entities": [[-2, 1, "X"]]}, "mark nothing"),
        ({"text": TEXT, "entities": [[2, 2, "X"]]}, "--inclusive-end"),
        ({"text": TEXT, "entities": [[0, 2]]}, "needs a start, an end and one label"),
        ({"text": TEXT, "entities": [[0, 2.5, "X"]]}, "needs a start"),
        ({"text": TEXT, "entities": [[1, 3, "PER", "李明"]]}, "'李明' is not at 1 to 3"),
        ({"text": TEXT, "label": "positive"}, "expected a list of entities"),
        ({"tokens": ["甲"], "ner_tags": [0]}, "--tag-names"),
        ({"tokens": ["甲"], "ner_tags": ["O", "O"]}, "2 tags for 1 tokens"),
    ],
)
def test_bad_data_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
