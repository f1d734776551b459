"""Saved taggers and entity models: those of every format version, and damaged ones."""

import gzip
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import safetensors.numpy
import spacy

import spacy_cws
from spacy_cws.errors import ModelError
from tests.storage.tampering import rewrite

FIXTURES = Path(__file__).parents[1] / "storage" / "formats"
TEXT = "李明在北京的云杉苑学习C++，每天3.5个小时。"
USES = {
    "tagger": lambda place: spacy_cws.load_tagger(place).tag(TEXT),
    "ner": lambda place: spacy_cws.load_ner(place).find(TEXT),
}


@pytest.fixture(params=USES)
def saved(request, tmp_path):
    """A model's folder, and what uses the model."""
    model = Path(shutil.copytree(FIXTURES / "3" / request.param, tmp_path / "model"))
    return model / f"cws_{request.param}", lambda: USES[request.param](model)


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("*/labels.json")), ids=lambda file: file.parent.name)
def test_models_of_every_format_version_give_what_they_gave(file):
    expected = json.loads(file.read_bytes())
    tagger, finder = spacy_cws.load_tagger(file.parent / "tagger"), spacy_cws.load_ner(file.parent / "ner")
    for text, (pairs, entities) in expected.items():
        assert list(map(list, tagger.tag(text))) == pairs and list(map(list, finder.find(text))) == entities
        assert [[t.text, t.tag_] for t in spacy.load(file.parent / "tagger")(text) if not t.is_space] == pairs


@pytest.mark.parametrize("name", ["model.json", "weights.safetensors.gz", "word_classes.safetensors.gz"])
@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], None])
def test_a_damaged_file_is_named(saved, name, damage):
    folder, use = saved
    (folder / name).write_bytes(damage((folder / name).read_bytes())) if damage else (folder / name).unlink()
    with pytest.raises(ModelError, match=name):
        use()


def is_refused(use):
    try:
        use()
    except ModelError:
        return True
    return False


@pytest.mark.parametrize("name", ["weights.safetensors.gz", "word_classes.safetensors.gz"])
def test_no_array_can_crash_the_process(saved, name):
    folder, use = saved
    arrays, refusals = safetensors.numpy.load(gzip.decompress((folder / name).read_bytes())), 0
    for key, array in arrays.items():
        limits = np.iinfo(array.dtype)
        noise = np.random.default_rng(0).integers(0, min(limits.max, 1 << 50), array.shape, array.dtype)
        variants = [array[:-1], array.astype(np.float32), array[None], array[::-1].copy(), noise]
        for variant in [*variants, np.full_like(array, limits.min), np.full_like(array, limits.max)]:
            rewrite(folder, {name: gzip.compress(safetensors.numpy.save(arrays | {key: variant}), 1)})
            refusals += is_refused(use)
    assert refusals > 2 * len(arrays)


@pytest.mark.parametrize("value", [[], None, "x", [3], [["word"]], [["word+9", "own"]], [["word", "near"]]])
@pytest.mark.parametrize("key", ["templates", "labels"])
def test_a_malformed_description_is_refused(saved, key, value):
    folder, use = saved
    rewrite(folder, change=lambda manifest: manifest["model"].update({key: value}))
    assert is_refused(use)


def test_a_model_of_another_kind_is_named():
    with pytest.raises(ModelError, match="does not hold a tagger"):
        spacy_cws.load_tagger(FIXTURES / "3" / "ner")
    with pytest.raises(ModelError, match="does not hold an entity model"):
        spacy_cws.load_ner(FIXTURES / "2" / "compiled")


def test_the_embedded_models_are_small_and_credited():
    sizes = {
        path: path.stat().st_size for path in (Path(spacy_cws.__file__).parent / "data/tagging").rglob("*")
    }
    assert sum(size for path, size in sizes.items() if "ner_" not in path.parent.name) < 8_000_000
    assert sum(size for path, size in sizes.items() if "tagger_" not in path.parent.name) < 5_000_000
    for model in (spacy_cws.load_tagger(), spacy_cws.load_tagger("coarse"), spacy_cws.load_ner()):
        assert model.info["license"] == "CC-BY-SA-4.0"
        assert all(part in model.info["credits"] for part in ("LAC", "zh_core_web_md", "model-labelled"))


@pytest.mark.parametrize(
    "file", sorted(FIXTURES.glob("*/confidence.json")), ids=lambda file: file.parent.name
)
def test_saved_models_keep_their_probabilities(file):
    finder = spacy_cws.load_ner(file.parent / "ner")
    for text, probabilities in json.loads(file.read_bytes()).items():
        assert [p for _, p in finder.confidence(text)] == pytest.approx(probabilities, abs=1e-4)


@pytest.mark.parametrize(
    "key, value",
    [
        *(("layout", value) for value in (None, [], {"splits": [["digit"]]}, {"splits": [], "stops": "x"})),
        *(("calibration", value) for value in (None, {"temperature": 0}, {"slope": "x"}, {"colour": 1})),
    ],
)
def test_a_malformed_layout_or_calibration_is_refused(tmp_path, key, value):
    model = Path(shutil.copytree(FIXTURES / "4" / "ner", tmp_path / "model"))
    rewrite(model / "cws_ner", change=lambda manifest: manifest["model"].update({key: value}))
    assert is_refused(lambda: spacy_cws.load_ner(model))
