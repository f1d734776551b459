import json
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from spacy.cli._util import app
from typer.testing import CliRunner

import spacy_cws
from spacy_cws import CWSWarning

CONFIGS = Path(__file__).parents[2] / "training" / "configs"
TEXT = "我们喜欢音乐"
ASSEMBLY = """
[paths]
model = null

[nlp]
lang = "zh"
pipeline = ["cws_confidence", "cws_new_words"]

[nlp.tokenizer]
@tokenizers = "spacy_cws.Tokenizer.v1"

[components]

[components.cws_confidence]
factory = "cws_confidence"

[components.cws_new_words]
factory = "cws_new_words"

[initialize]

[initialize.tokenizer]
model = ${paths.model}
user_dict = ["很好"]
"""


def run(*arguments, overrides=None):
    options = [part for key, value in (overrides or {}).items() for part in (f"--{key}", value)]
    result = CliRunner().invoke(app, [*map(str, arguments), *options], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def python(*arguments, text=""):
    done = subprocess.run([sys.executable, *arguments], input=text, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def beside_a_tagger(path, segmenter=None, **training):
    config = spacy.util.load_config(CONFIGS / "segmenter.cfg")
    config["nlp"]["pipeline"].append("tagger")
    config["components"]["tagger"] = {"factory": "tagger"}
    config["training"] |= {"max_epochs": 4, "eval_frequency": 10, **training}
    config["training"]["batcher"]["size"] = 300
    config["initialize"]["components"]["cws_segmenter"]["model"] = segmenter
    config.to_disk(path)
    return path


def test_the_entry_points_need_no_import_and_load_no_numba():
    code = (
        "import spacy, sys; nlp = spacy.blank('zh'); "
        "[nlp.add_pipe(name) for name in ('cws_segmenter', 'cws_confidence', 'cws_new_words')]; "
        "print('numba' in sys.modules)"
    )
    assert python("-c", code) == "False\n"


def test_spacy_cws():
    assert python("-m", "spacy", "cws", "segment", text=TEXT) == "我们 喜欢 音乐\n"


@pytest.mark.parametrize("name", ["segmenter", "segmenter_latent", "segmenter_dual"])
def test_the_example_configs_fill_train_and_evaluate(name, corpus_files, tmp_path):
    run("init", "fill-config", CONFIGS / f"{name}.cfg", tmp_path / "full.cfg")
    assert "Config is valid" in run("debug", "config", tmp_path / "full.cfg", overrides=corpus_files)
    short = corpus_files | {"training.max_epochs": "4", "training.eval_frequency": "3"}
    run("train", CONFIGS / f"{name}.cfg", "--output", tmp_path, overrides=short)
    run("evaluate", tmp_path / "model-best", corpus_files["paths.dev"], "--output", tmp_path / "scores.json")
    performance = spacy.load(tmp_path / "model-best").meta["performance"]
    assert json.loads((tmp_path / "scores.json").read_bytes())["token_f"] == pytest.approx(
        performance["token_f"]
    )
    assert performance["token_f"] > 0.7 and performance["cws_segmenter_loss"] > 0


@pytest.mark.filterwarnings("error::spacy_cws.CWSWarning")
def test_training_beside_a_tagger(corpus_files, tmp_path):
    config = beside_a_tagger(tmp_path / "config.cfg", annotating_components=["cws_segmenter"])
    run("train", config, "--output", tmp_path, overrides=corpus_files)
    nlp = spacy.load(tmp_path / "model-last")
    assert [(token.text, token.tag_) for token in nlp("他喜欢音乐")] == [
        ("他", "C"),
        ("喜欢", "W"),
        ("音乐", "W"),
    ]


def test_a_frozen_segmenter_has_the_configured_model(odd_model, corpus_files, tmp_path):
    config = beside_a_tagger(
        tmp_path / "c.cfg", str(odd_model), frozen_components=["cws_segmenter"], max_steps=1
    )
    with pytest.warns(CWSWarning, match="annotating_components"):
        run("train", config, "--output", tmp_path, overrides=corpus_files)
    assert spacy_cws.load(tmp_path / "model-last").confidence(TEXT) == spacy_cws.load(odd_model).confidence(
        TEXT
    )


def test_a_sourced_segmenter_trains_on(odd_model, corpus_files, tmp_path):
    source = spacy.blank("zh")
    source.add_pipe("cws_segmenter", config={"model": str(odd_model)})
    source.to_disk(tmp_path / "source")
    config = spacy.util.load_config(CONFIGS / "segmenter.cfg")
    config["components"]["cws_segmenter"] = {"source": str(tmp_path / "source")}
    config.to_disk(tmp_path / "c.cfg")
    run(
        "train",
        tmp_path / "c.cfg",
        "--output",
        tmp_path,
        overrides=corpus_files | {"training.max_epochs": "3"},
    )
    assert spacy_cws.load(tmp_path / "model-last").cut("他每天早上坐地铁") == [
        "他",
        "每天",
        "早上",
        "坐",
        "地铁",
    ]


def test_assemble_and_evaluate_a_tokenizer(odd_model, corpus_files, tmp_path):
    (tmp_path / "base.cfg").write_text(ASSEMBLY, "utf-8")
    run("init", "fill-config", tmp_path / "base.cfg", tmp_path / "full.cfg")
    assert "Config is valid" in run("debug", "config", tmp_path / "full.cfg", overrides=corpus_files)
    run("assemble", tmp_path / "full.cfg", tmp_path / "out", "--paths.model", odd_model)
    doc = spacy.load(tmp_path / "out")(TEXT + "很好")
    assert [token.text for token in doc] == ["我", "们喜", "欢音乐", "很好"]
    assert spacy_cws.load(tmp_path / "out").confidence(doc.text) == [
        (t.text, t._.cws_confidence) for t in doc
    ]
    run("evaluate", tmp_path / "out", corpus_files["paths.dev"], "--output", tmp_path / "scores.json")
    expected = spacy_cws.evaluate(spacy_cws.load(tmp_path / "out"), corpus_files["paths.dev"])["f"]
    assert json.loads((tmp_path / "scores.json").read_bytes())["token_f"] == pytest.approx(expected)
