"""What `save` and the training commands write: one pipeline of all that was saved there, with its notices."""

import json
import warnings

import pytest
import spacy

import spacy_cws
from spacy_cws.cli import main
from spacy_cws.files.notices import NOTICES

ODD_WORDS = ["我", "们喜", "欢音乐"]
TEXT = "".join(ODD_WORDS)


@pytest.fixture(scope="module")
def commands(tmp_path_factory, assets):
    corpus = tmp_path_factory.mktemp("odd") / "words.txt"
    corpus.write_text("我 们喜 欢音乐\n他 们喜 欢音乐 。\n欢音乐 很 好\n" * 4, "utf-8")
    corpora = {
        "train": corpus,
        "train-tagger": assets / "sample_tagged.txt",
        "train-ner": assets / "sample_medical.jsonl",
    }

    def run(command, output, *options):
        return main([command, str(corpora[command]), "-o", str(output), "-q", *map(str, options)])

    return run


def has_notices(folder):
    path = folder / NOTICES.name
    return path.is_file() and path.read_text("utf-8").count(NOTICES.read_text("utf-8")) == 1


@pytest.mark.parametrize(
    "order",
    [
        ("train", "train-tagger", "train-ner"),
        ("train-ner", "train", "train-tagger"),
        ("train-tagger", "train-ner", "train"),
    ],
    ids=" ".join,
)
def test_three_trainings_into_one_output_keep_all_three(commands, order, tmp_path, capsys):
    assert [commands(command, tmp_path) for command in order] == [0, 0, 0]
    was_warned = "train it after the segmenter" in capsys.readouterr().err
    assert was_warned == (order.index("train-ner") < order.index("train"))
    assert spacy_cws.load(tmp_path).cut(TEXT) == ODD_WORDS
    assert "名词" in spacy_cws.load_tagger(tmp_path).tags and "DRUG" in spacy_cws.load_ner(tmp_path).labels
    nlp = spacy.load(tmp_path)
    assert nlp.pipe_names == ["cws_ner", "cws_tagger"] and "名词" in nlp.pipe_labels["cws_tagger"]
    assert [token.text for token in nlp.make_doc(TEXT)] == ODD_WORDS
    sources = json.dumps(nlp.meta["sources"])
    assert all(name in sources for name in ("words.txt", "sample_tagged.txt", "sample_medical.jsonl"))


def test_training_again_keeps_the_segmenter_and_adds_dictionaries_to_it(commands, tmp_path):
    (tmp_path / "terms.txt").write_text("很好\n", "utf-8")
    output = tmp_path / "m"
    commands("train", output)
    commands("train-ner", output)
    assert commands("train-ner", output, "--user-dict", tmp_path / "terms.txt") == 0
    assert spacy_cws.load(output).cut(TEXT + "很好") == [*ODD_WORDS, "很好"]


def test_an_embedded_segmenter_that_only_came_with_the_model_is_chosen_anew(commands, tmp_path):
    spacy_cws.load_ner(user_dict=["们喜"]).save(tmp_path)
    commands("train-ner", tmp_path)
    assert spacy_cws.load(tmp_path).cut(TEXT) == spacy_cws.load().cut(TEXT)


@pytest.mark.parametrize("held", ["trained", "with a dictionary"])
def test_the_users_segmenter_is_not_replaced_by_another(commands, held, tmp_path, capsys):
    if held == "trained":
        commands("train", tmp_path)
    else:
        spacy_cws.load(user_dict=ODD_WORDS).save(tmp_path)
    assert commands("train-tagger", tmp_path, "--model", "coarse") == 1
    assert "a segmenter of your own" in capsys.readouterr().err
    with pytest.raises(spacy_cws.CWSError, match="with_segmenter"):
        spacy_cws.load_ner().save(tmp_path)
    with warnings.catch_warnings(action="error"):
        spacy_cws.load_ner().with_segmenter(spacy_cws.load(tmp_path)).save(tmp_path)
    assert spacy_cws.load(tmp_path).cut(TEXT) == ODD_WORDS


def test_a_saved_model_has_the_config_and_meta_that_spacy_would_write(tmp_path):
    spacy_cws.load_ner().save(tmp_path / "ours")
    nlp = spacy_cws.blank()
    nlp.add_pipe("cws_ner", config={"model": None, "split_tokens": True})
    nlp.initialize()
    nlp.to_disk(tmp_path / "theirs")
    config = spacy.util.load_model_from_config(spacy.load(tmp_path / "ours").config, auto_fill=True).config
    assert config["nlp"]["tokenizer"].pop("rules")["urls"] is True
    config["initialize"]["tokenizer"] = {}  # where spaCy has filled in pkuseg's settings
    assert config == nlp.config
    ours, theirs = (json.loads((tmp_path / name / "meta.json").read_bytes()) for name in ("ours", "theirs"))
    assert theirs.keys() - ours.keys() == {"spacy_git_version", "performance"}
    assert all(ours[key] == theirs[key] for key in ("labels", "vectors", "spacy_version", "components"))


def test_the_pipeline_of_a_saved_entity_model_gives_exactly_the_entities_of_find(tmp_path):
    text = "记者王吉瑛报道"
    ner = spacy_cws.train_ner(
        [(text, [(2, 5, "PER")])] * 5, segmenter=spacy_cws.load(user_dict=["记者王"]), output=tmp_path
    )
    found = [
        (span.text, span.label_, span.start_char, span.end_char) for span in spacy.load(tmp_path)(text).ents
    ]
    assert found == ner.find(text) == [("王吉瑛", "PER", 2, 5)]


def test_the_notices_go_with_a_saved_model_that_is_embedded_or_made_from_one(small_model, assets, tmp_path):
    own = small_model("default")
    # It stands in for an embedded segmenter, which takes long to fine-tune.
    credited = spacy_cws.train([ODD_WORDS], settings={"meta.credits": spacy_cws.load().info["credits"]})
    models = {
        "embedded": spacy_cws.load("gsd"),
        "tagger": spacy_cws.load_tagger(segmenter=own),
        "fine-tuned": spacy_cws.train([ODD_WORDS], base=credited, settings={"meta.credits": "Mine."}),
        "with the word classes": spacy_cws.train_tagger(assets / "sample_tagged.txt", segmenter=own),
        "own": own,
    }
    for name, model in models.items():
        model.save(tmp_path / name)
    assert [name for name in models if not has_notices(tmp_path / name)] == ["own"]


@pytest.mark.parametrize(
    "factory, config", [("cws_tagger", {}), ("cws_segmenter", {}), ("cws_confidence", {"model": "gsd"})]
)
def test_to_disk_adds_the_notices_of_a_component_to_those_that_are_there(factory, config, tmp_path):
    nlp = spacy.blank("zh")
    nlp.add_pipe(factory, name="part", config=config)
    (tmp_path / NOTICES.name).write_text("Another's notice", "utf-8")
    nlp.to_disk(tmp_path)
    nlp.to_disk(tmp_path)
    assert has_notices(tmp_path) and "Another's notice" in (tmp_path / NOTICES.name).read_text("utf-8")


def test_a_tokenizer_that_is_saved_alone_writes_nothing_outside_its_folder(tmp_path):
    spacy_cws.blank().tokenizer.to_disk(tmp_path / "tokenizer")
    assert has_notices(tmp_path / "tokenizer") and not has_notices(tmp_path)
