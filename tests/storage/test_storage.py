import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import safetensors.numpy
import spacy

import spacy_cws
from spacy_cws.errors import InputError, ModelError
from spacy_cws.segmenting.saving.embedded import EMBEDDED
from spacy_cws.storage.container import FORMAT_VERSION
from tests.storage.tampering import rewrite

FIXTURES = Path(__file__).parent / "formats"
TEXT = "他们在云杉苑学习中文，每天3.5个小时"


@pytest.fixture
def saved(tmp_path):
    """A model that has every kind of array."""
    return Path(shutil.copytree(FIXTURES / "1" / "everything", tmp_path / "model"))


def test_both_loaders_open_a_saved_model(any_model, tmp_path):
    segmenter = any_model.with_user_dict(["云杉苑", "中|文", r"re:个\w+"])
    segmenter.save(tmp_path / "new" / "model")
    loaded = spacy_cws.load(tmp_path / "new" / "model")
    assert loaded.nbest(TEXT, 3) == segmenter.nbest(TEXT, 3) and loaded.info | {
        "name": ""
    } == segmenter.info | {"name": ""}
    assert [token.text for token in spacy.load(tmp_path / "new" / "model")(TEXT)] == segmenter.cut(TEXT)
    assert "\n我们\t" in (tmp_path / "new/model/tokenizer/lexicon.tsv").read_text("utf-8")


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_models_of_every_format_version_give_what_they_gave(version):
    expected = json.loads((FIXTURES / str(version) / "expected.json").read_bytes())
    for name, by_text in expected.items():
        segmenter, nlp = (
            spacy_cws.load(FIXTURES / str(version) / name),
            spacy.load(FIXTURES / str(version) / name),
        )
        for text, listed in by_text.items():
            assert segmenter.nbest(text, 3) == [
                (words, pytest.approx(score, abs=1e-3)) for words, score in listed
            ]
            assert [token.text for token in nlp(text)] == listed[0][0]


@pytest.mark.parametrize("version", [1, 2])
def test_a_rule_is_off_in_a_model_from_before_it(version, tmp_path):
    spacy_cws.load(FIXTURES / str(version) / "compiled").save(tmp_path / "again")
    for place in (FIXTURES / str(version) / "compiled", tmp_path / "again"):
        segmenter = spacy_cws.load(place)
        assert segmenter.info["rules"]["units"] == segmenter.info["rules"]["programming"] == (version > 1)
        assert ("C++" in segmenter.cut("我们学习C++")) == (version > 1)


def test_rules_can_be_switched_off_in_the_config(tmp_path):
    spacy_cws.load().save(tmp_path)
    config = tmp_path / "config.cfg"
    config.write_text(config.read_text("utf-8").replace("urls = true", "urls = false"), "utf-8")
    text = "见https://example.org/我"
    words = spacy_cws.load().with_rules(urls=False).cut(text)
    assert spacy_cws.load(tmp_path).cut(text) == [token.text for token in spacy.load(tmp_path)(text)] == words
    assert spacy_cws.load(tmp_path).info["rules"]["urls"] is False


@pytest.mark.parametrize(
    "name", ["model.json", "weights.safetensors", "lexicon.tsv", "recipe.cfg", "user_dict.txt"]
)
@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda data: b"\x01" + data[1:], None]
)
def test_a_damaged_file_is_named(saved, name, damage):
    path = saved / "tokenizer" / name
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    for load in (spacy_cws.load, spacy.load):
        with pytest.raises(ModelError, match=name):
            load(saved)


def test_a_newer_format_is_refused(saved):
    rewrite(saved / "tokenizer", change=lambda manifest: manifest.update(format_version=FORMAT_VERSION + 1))
    with pytest.raises(ModelError, match="newer.*Upgrade"):
        spacy_cws.load(saved)


@pytest.mark.parametrize("meta", [{"name": 3}, {"scores": "high"}, {"scores": [{"data": "x", "f": "1"}]}, []])
def test_malformed_meta_is_refused(saved, meta):
    rewrite(saved / "tokenizer", change=lambda manifest: manifest.update(meta=meta))
    with pytest.raises(ModelError, match="damaged"):
        spacy_cws.load(saved)


def test_a_manifest_cannot_name_files_elsewhere(saved):
    rewrite(saved / "tokenizer", change=lambda manifest: manifest["files"].update({"../meta.json": ""}))
    with pytest.raises(ModelError, match="not one of a model's files"):
        spacy_cws.load(saved)


def is_refused_or_works(directory):
    try:
        segmenter = spacy_cws.load(directory)
    except ModelError:
        return True
    assert "".join(segmenter.cut(TEXT)) == "".join(segmenter.nbest(TEXT, 2)[0][0]) == TEXT
    return False


@pytest.mark.parametrize("name", ["everything", "compiled"])
def test_no_array_can_crash_the_process(tmp_path, name):
    folder = Path(shutil.copytree(FIXTURES / "1" / name, tmp_path / "model")) / "tokenizer"
    arrays, refusals = safetensors.numpy.load_file(folder / "weights.safetensors"), 0
    for key, array in arrays.items():
        limits = np.iinfo(array.dtype)
        noise = np.random.default_rng(0).integers(0, min(limits.max, 1 << 50), array.shape, array.dtype)
        variants = [array[:-1], array.astype(np.float32), array[None], np.full_like(array, limits.min)]
        for variant in [*variants, np.full_like(array, limits.max), noise, np.sort(array ^ noise, axis=0)]:
            rewrite(folder, {"weights.safetensors": safetensors.numpy.save(arrays | {key: variant})})
            refusals += is_refused_or_works(folder.parent)
    assert refusals > 3 * len(arrays)


@pytest.mark.parametrize("value", [-1, 0, 10**30, float("nan"), "x", None, []])
def test_no_number_can_crash_the_process(saved, value):
    original = (saved / "tokenizer" / "model.json").read_bytes()
    for *sections, key in [
        ("word", "beam"),
        ("character", "scale"),
        ("character", "structure", "latent_states"),
    ]:

        def change(manifest, sections=sections, key=key):
            place = manifest["model"]
            for section in sections:
                place = place[section]
            place[key] = value

        (saved / "tokenizer" / "model.json").write_bytes(original)
        rewrite(saved / "tokenizer", change=change)
        assert is_refused_or_works(saved)


@pytest.mark.parametrize("tail", [b"x", b"x\n", b"x\t1\n", b"x\t-1\t\t\t\n", b"\xff\t1\t\t\t\n"])
def test_a_malformed_lexicon_is_refused(saved, tail):
    rewrite(saved / "tokenizer", {"lexicon.tsv": (saved / "tokenizer" / "lexicon.tsv").read_bytes() + tail})
    assert is_refused_or_works(saved)


def test_saving_replaces_a_model_and_keeps_other_files(saved, small_model):
    (saved / "notes.txt").write_text("mine")
    small_model("default").save(saved)
    assert spacy_cws.load(saved).info == small_model("default").info | {"name": saved.name}
    assert sorted(os.listdir(saved)) == ["config.cfg", "meta.json", "notes.txt", "tokenizer", "vocab"]


def test_a_failed_save_leaves_the_old_model(saved, small_model, monkeypatch):
    before, rename = spacy_cws.load(saved).info, os.rename

    def failing(source, target):
        if Path(source).parent.name == "new" and Path(target) == saved / "vocab":
            raise OSError(28, "No space left on device")
        rename(source, target)

    monkeypatch.setattr(os, "rename", failing)
    with pytest.raises(InputError, match="No space left"):
        small_model("default").save(saved)
    assert spacy_cws.load(saved).info == before
    assert sorted(os.listdir(saved)) == ["config.cfg", "meta.json", "tokenizer", "vocab"]


def test_saving_spoils_nothing_else(tmp_path, small_model):
    spacy.blank("en").to_disk(tmp_path / "other")
    for place, cause in [("other", "another pipeline"), ("other/meta.json/x", "is a file")]:
        with pytest.raises(InputError, match=cause):
            small_model("default").save(tmp_path / place)
    for place, cause in [
        ("other", "not a spacy-cws model"),
        ("nowhere", "Unknown model.*default, coarse, gsd"),
    ]:
        with pytest.raises(ModelError, match=cause):
            spacy_cws.load(tmp_path / place)


def test_the_embedded_models_are_small_and_credited():
    assert sum(path.stat().st_size for path in EMBEDDED.rglob("*") if path.is_file()) < 20_000_000
    for name in ("default", "coarse", "gsd"):
        info = spacy_cws.load(name).info
        assert (
            info["license"] == "CC-BY-SA-4.0" and "Sun Junyi" in info["credits"] and not info["research_only"]
        )
