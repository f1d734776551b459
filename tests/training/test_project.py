"""project.yml through the real `spacy project` command, in a copy. Downloads come from a loopback server."""

import email
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from weasel.util import load_project_config

import spacy_cws
from spacy_cws.errors import InputError
from training import convert_corpus, fetch, train_corpus, verify
from training.corpora import GROUPS, files_of, read_assets
from training.open_files import UPSTREAM

ROOT = Path(__file__).parents[2]
SAMPLE = [line.split() for line in (ROOT / "assets/sample_train.txt").read_text("utf-8").splitlines()]


def python(*arguments, cwd, **variables):
    environment = os.environ | {"PIP_NO_INDEX": "1", "PYTHONUTF8": "1"} | variables
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def conllu(sentences):
    blocks = ("".join(f"{n}\t{word}" + "\t_" * 8 + "\n" for n, word in enumerate(s, 1)) for s in sentences)
    return "\n".join(blocks)


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a project")
    shutil.copy(ROOT / "project.yml", folder)
    for name in ("assets", "training"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("data"))
    return folder


@pytest.fixture(scope="module")
def package(project):
    python("-m", "spacy", "project", "run", "all", cwd=project)
    return project / "packages/zh_cws_sample-0.1.0"


def test_the_default_workflow_trains_and_scores(project, package):
    assert json.loads((project / "metrics/sample.json").read_bytes())["f"] > 0.9
    assert "spacy-cws>=" in (package / "meta.json").read_text("utf-8")


def test_the_wheel_requires_the_plugin_and_loads_by_name(package, tmp_path):
    (wheel,) = package.glob("dist/*.whl")
    metadata = email.message_from_bytes(zipfile.ZipFile(wheel).read("zh_cws_sample-0.1.0.dist-info/METADATA"))
    assert f"spacy-cws>={spacy_cws.__version__}" in metadata.get_all("Requires-Dist")
    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", "site", wheel, cwd=tmp_path)
    code = (
        "import spacy; nlp = spacy.load('zh_cws_sample');"
        "print(nlp.tokenizer.segmenter.info['name'], *nlp('我们喜欢音乐'))"
    )
    assert python("-c", code, cwd=tmp_path, PYTHONPATH="site").strip() == "cws_sample 我们 喜欢 音乐"


def test_commands_are_described_and_assets_pinned(project):
    config = load_project_config(project)
    for command in config["commands"]:
        assert command["help"] and command["deps"] and {"outputs", "outputs_no_cache"} & set(command)
    used = {name for steps in config["workflows"].values() for name in steps}
    assert used == {command["name"] for command in config["commands"]}
    for asset in config["assets"]:
        assert re.search("/[0-9a-f]{40}/", asset["url"]) and "whow" not in asset["url"]
        is_sighan = "sighan2005" in asset["dest"]
        assert asset.get("extra", False) == is_sighan == ("research only" in asset.get("description", ""))


def test_no_two_paths_are_joined_when_the_variables_are_filled_in(project):
    written = load_project_config(project, interpolate=False)["commands"]
    for before, after in zip(written, load_project_config(project)["commands"], strict=True):
        for field in {"deps", "outputs", "outputs_no_cache"} & set(before):
            assert len(after[field]) == len(before[field]), after["name"]


def test_the_teachers_workflows_pass_their_folders_on(project):
    folders = {"data": "my data", "work": "my work", "raw_text": "my text", "domain_model": "my model"}
    overrides = {f"vars.{name}": value for name, value in (folders | {"domain_base": "gsd"}).items()}
    config = load_project_config(project, overrides=overrides)
    scripts = {command["name"]: shlex.split(command["script"][0])[2:] for command in config["commands"]}
    assert [scripts[name][:3] for name in config["workflows"]["embedded"][1:]] == [
        [f"training.embedded.{module}", "my data", "my work"] for module in ("teach", "label", "build")
    ]
    assert config["workflows"]["domain"] == [*config["workflows"]["embedded"][:-1], "adapt"]
    assert scripts["adapt"] == ["training.embedded.adapt", *folders.values(), "--standard", "gsd"]
    assert scripts["teach-own-corpus"][:3] == ["training.distil", "my data", "my work"]


def test_every_file_has_a_check():
    assets = read_assets()
    checked = {*verify.SIZES, *verify.DIGESTS, *verify.OFFICIAL_CHARACTERS, *UPSTREAM}
    assert set(files_of(GROUPS, assets)) == checked | {path for path in assets if assets[path].checksum}


def test_fetch_joins_gcdt_and_downloads_nothing_twice(project, mirror, tmp_path):
    documents = sorted(path for path in mirror.files if path.startswith("gcdt/"))
    for path, words in zip(documents, SAMPLE, strict=False):
        put(mirror.files[path], conllu([words]))
    data = tmp_path / "my data"
    overrides = ["--vars.corpus", "gcdt", "--vars.data", data, "--vars.github", mirror.url]
    python("-m", "spacy", "project", "run", "fetch", ".", *overrides, cwd=project)
    joined = [
        (data / f"gcdt/{split}.txt").read_text("utf-8").splitlines() for split in ("dev", "test", "train")
    ]
    assert [[line.split() for line in lines] for lines in joined] == [SAMPLE[:4], SAMPLE[4:8], SAMPLE[8:40]]
    shutil.rmtree(data / "gcdt/conllu")  # the text files alone stand in for the downloads
    fetch.fetch(data, ["gcdt"], mirror.url)
    assert len(mirror.requests) == 40
    with pytest.raises(InputError, match="dev.txt has 4 sentences"):
        verify.verify(data, ["gcdt"])


def test_sighan_is_downloaded_only_on_its_terms(mirror, tmp_path):
    with pytest.raises(InputError, match="(?s)research only.*sighan_terms accepted"):
        fetch.fetch(tmp_path / "data", ["pku"], mirror.url)
    assert not mirror.requests
    for path in files_of(["pku"], read_assets()):
        put(mirror.files[path], "我们 喜欢 音乐\n")
    fetch.fetch(tmp_path / "data", ["pku"], mirror.url, accepts_terms=True)
    with pytest.raises(InputError, match="(?s)0.0% of the size.*does not have the text of the official"):
        verify.verify(tmp_path / "data", ["pku"])


@pytest.mark.parametrize("fault", ["404", "web page", "IncompleteRead"])
def test_a_failed_download_leaves_no_file(mirror, tmp_path, fault):
    if fault != "404":
        content = "<!DOCTYPE html>" if fault == "web page" else conllu(SAMPLE)
        put(mirror.files["ud/zh_gsd-ud-train.conllu"], content)
    mirror.breaks_off = fault == "IncompleteRead"
    with pytest.raises(InputError, match=fault):
        fetch.fetch(tmp_path / "data", ["gsd"], mirror.url)
    assert not (tmp_path / "data").exists()


def test_verify_names_wrong_and_missing_files(tmp_path):
    put(tmp_path / "ud/zh_gsd-ud-dev.conllu", conllu(SAMPLE))
    with pytest.raises(
        SystemExit, match="(?s)train.conllu is missing.*dev.conllu does not have the checksum"
    ):
        verify.main([str(tmp_path), "gsd"])
    with pytest.raises(SystemExit, match="Unknown corpus 'pkuu'"):
        verify.main([str(tmp_path), "pkuu"])


def test_the_digest_sees_words_but_not_line_ends():
    assert verify.text_digest(b"\xef\xbb\xbfa  b \r\nc\r\n\r\n") == verify.text_digest(b"a b\nc")
    assert verify.text_digest(b"a b\nc") != verify.text_digest(b"ab\nc")


def test_a_corpus_passes_its_terms_to_the_model(tmp_path):
    for name in ("training", "test_gold"):
        put(tmp_path / f"sighan2005/pku_{name}.utf8", "\n".join(map(" ".join, SAMPLE)))
    convert_corpus.main([str(tmp_path), "pku", str(tmp_path / "corpus")])
    train_corpus.main([str(tmp_path / "corpus"), "default", str(tmp_path / "model"), "1.2.0"])
    info = spacy_cws.load(tmp_path / "model").info
    assert (info["name"], info["version"], info["research_only"]) == ("cws_pku", "1.2.0", True)
    assert "Peking University" in info["credits"] and info["training"]["sentences"] == len(SAMPLE)


def test_the_real_corpora_pass(data_dir, capsys):
    verify.verify(data_dir, ["gcdt", "ud", "ner"])
    assert capsys.readouterr().out.count("ok ") == 14
