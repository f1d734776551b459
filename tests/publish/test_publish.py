import json
import re
import shutil

import pytest
import spacy

import spacy_cws
from tests.hub.client import Client
from tests.hub.stand_in import READ_TOKEN

WHEEL = "zh_cws_news-1.0.0-py3-none-any.whl"


def edit_meta(model, **changes):
    path = model / "meta.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()) | changes))


def assert_refused(answer, message):
    assert answer.result == 1 and answer.out == ""
    assert re.search(message, answer.err), answer.err
    assert len(answer.err.splitlines()) == 1


def test_one_commit_and_a_tag(user, hub, model, repo):
    own = {path.relative_to(model).as_posix() for path in model.rglob("*") if path.is_file()}
    (model / ".git").mkdir()
    for stray in ["corpus.txt", ".env", ".git/config", "tokenizer/notes.txt", "vocab/old.bak", "README.md"]:
        (model / stray).write_text("stray secret")
    (model / "LICENSE").write_text("Terms")
    before = {path: path.read_bytes() for path in model.rglob("*") if path.is_file()}
    answer = user.cli("publish", model, repo)
    assert (answer.result, answer.out) == (0, f"hf://{repo}@v1.0.0\n"), answer.err
    remote = hub.repos[repo]
    assert len(remote.commits) == 2 and remote.refs["v1.0.0"] == remote.refs["main"] and not remote.private
    assert remote.files().keys() == own | {".gitattributes", "README.md", "LICENSE", WHEEL}
    assert "tokenizer/lexicon.tsv" in own
    assert not any(b"stray secret" in data for data in remote.files().values())
    assert before == {path: path.read_bytes() for path in model.rglob("*") if path.is_file()}


def test_large_files_go_through_lfs(user, hub, repo):
    assert user.cli("publish", "gsd", repo, "--version", "1.0").result == 0
    assert f"zh_{repo.split('/')[1]}-1.0-py3-none-any.whl" in hub.repos[repo].files()
    assert b"Sun Junyi" in hub.repos[repo].files()["LICENSES_SOURCES"]
    weights = hub.repos[repo].files()["tokenizer/weights.safetensors"]
    assert len(weights) > 1 << 20 and weights in hub.large_files.values()
    text = "我们喜欢在北京大学的图书馆里看书"
    assert user.python(f"result = spacy_cws.load('hf://{repo}').cut('{text}')").result == spacy_cws.load(
        "gsd"
    ).cut(text)


def test_with_xet_left_on(hub, model, repo, tmp_path):
    hub.uses_lfs = False
    with Client(hub.url, tmp_path, HF_HUB_DISABLE_XET="0") as user:
        assert user.cli("publish", model, repo).result == 0
        assert user.python(f"result = spacy_cws.load('hf://{repo}').info['name']").result == "cws_news"


def test_a_failing_xet_upload_names_the_way_round_it(user, hub, model, repo, tmp_path):
    edit_meta(model, description=repo)  # so that the wheel is new to the Hub
    hub.offers_xet = True
    with Client(hub.url, tmp_path, HF_HUB_DISABLE_XET="0") as with_xet:
        assert_refused(with_xet.cli("publish", model, repo), "Xet.*not published.*HF_HUB_DISABLE_XET=1")
    assert user.cli("publish", model, repo).result == 0


def test_the_package_is_named_after_the_repository_unless_the_user_named_it(user, sentences, model, tmp_path):
    def package(source, *options, repo="someone/zh_news"):
        card = user.cli("publish", source, repo, "--dry-run", *options).out
        name = re.search(r'spacy\.load\("(\w+)"\)', card)[1]
        assert f"pip install {name}-" in card and "Use this model" in card
        return name

    unnamed = tmp_path / "unnamed"
    spacy_cws.train(sentences, output=unnamed)
    spacy_cws.attach(spacy.blank("zh"), model).to_disk(tmp_path / "pipeline")
    assert package(unnamed) == package(tmp_path / "pipeline") == "zh_news"
    assert package(unnamed, repo="someone/news-1.5") == "zh_news_1_5"
    assert package(unnamed, "--name", "mine") == "zh_mine"
    assert package(model) == "zh_cws_news"
    edit_meta(unnamed, name="edited")
    assert package(unnamed) == "zh_edited"


def test_publishing_again(user, hub, segmenter, model, repo):
    segmenter.with_user_dict(["喜欢音乐"]).save(model)
    user.cli("publish", model, repo)
    remote = hub.repos[repo]
    first = remote.refs["main"]
    answer = user.cli("publish", model, repo)
    assert answer.result == 0 and "Nothing has changed" in answer.err and remote.refs["main"] == first

    remote.commit(remote.files() | {"picture.png": b"added by hand"})
    segmenter.save(model)
    assert_refused(user.cli("publish", model, repo), r"already has the version 1\.0\.0.*--version")
    assert len(remote.commits) == 3

    assert user.cli("publish", model, repo, "--version", "v1.1").result == 0
    assert remote.refs["v1.0.0"] == first and remote.refs["v1.1"] == remote.refs["main"]
    assert not {WHEEL, "tokenizer/user_dict.txt"} & remote.files().keys()
    assert {"picture.png", "zh_cws_news-1.1-py3-none-any.whl"} <= remote.files().keys()
    assert user.python(f"result = spacy_cws.load('hf://{repo}').info['version']").result == "1.1"

    assert user.cli("publish", model, repo, "--overwrite").result == 0
    assert remote.refs["v1.0.0"] == remote.refs["main"] != first


def test_pipeline_with_components(user, hub, segmenter, model, repo, tmp_path):
    nlp = spacy_cws.attach(spacy.blank("zh"), segmenter)
    nlp.add_pipe("ner").add_label("LOC")
    nlp.initialize()
    nlp.add_pipe("entity_ruler", before="ner").add_patterns([{"label": "CITY", "pattern": "北京"}])
    nlp.add_pipe("sentencizer")
    nlp.disable_pipe("sentencizer")
    nlp.meta["performance"] = {"ents_f": 0.75, "token_acc": 1.0, "speed": 900, "ents_p": None}
    nlp.to_disk(tmp_path / "ner")
    (tmp_path / "ner" / "ner" / "train.log").write_text("stray")
    assert user.cli("publish", tmp_path / "ner", repo, "--name", "zh_news-ner").result == 0
    files = hub.repos[repo].files()
    assert "ner/model" in files
    assert "zh_news_ner-0.0.0-py3-none-any.whl" in files and "ner/train.log" not in files
    card = files["README.md"].decode()
    assert "| Entity F |" in card and "75.00" in card and "Six sentences" in card and "CC-BY-SA-4.0" in card
    answer = user.python(
        "import spacy, huggingface_hub\n"
        f"nlp = spacy.load(huggingface_hub.snapshot_download('{repo}'))\n"
        "result = nlp.disabled, [e.text for e in nlp('今天我们去北京').ents if e.label_ == 'CITY']"
    )
    assert answer.result == [["sentencizer"], ["北京"]]

    assert user.cli("publish", model, repo).result == 0
    assert not [name for name in hub.repos[repo].files() if re.search("ner|ruler|sentencizer", name)]


def test_a_segmenter_that_is_a_component(user, hub, model, repo, tmp_path):
    nlp = spacy.blank("zh")
    nlp.add_pipe("cws_segmenter", config={"model": str(model)})
    nlp.to_disk(tmp_path / "pipeline")
    shutil.rmtree(model)  # the config still names it
    assert user.cli("publish", tmp_path / "pipeline", repo).result == 0
    examples = re.findall(r"(?s)```python\n(.*?)```", hub.repos[repo].files()["README.md"].decode())
    assert [user.python(example).out for example in examples] == ["['我们', '喜欢', '音乐']\n"] * 2


def test_private(user, hub, model, repo):
    assert user.cli("publish", model, repo, "--private").result == 0
    assert hub.repos[repo].private
    load = f"result = spacy_cws.load('hf://{repo}').info['name']"
    assert "HF_TOKEN" in user.python(load, token="").error
    assert user.python(load, token=READ_TOKEN).result == "cws_news"


def test_private_never_goes_to_a_public_repository(user, hub, model, repo):
    remote = hub.add(repo, {})
    assert_refused(user.cli("publish", model, repo, "--private"), "exists and is public")
    assert len(remote.commits) == 1 and not any("PUT" in request for request in hub.requests)


def test_another_model_is_not_overwritten(user, hub, model, repo):
    remote = hub.add(repo, {"README.md": b"BERT", "model.safetensors": b"weights"})
    assert_refused(user.cli("publish", model, repo), "other than a spaCy pipeline")
    assert user.cli("publish", model, repo, "--overwrite").result == 0
    assert remote.files()["model.safetensors"] == b"weights"


@pytest.mark.parametrize("has_components", [False, True])
def test_research_only(user, hub, sentences, repo, tmp_path, has_components):
    nlp = spacy_cws.blank(spacy_cws.train(sentences, settings={"meta.research_only": True}))
    if has_components:
        nlp.add_pipe("sentencizer")
    nlp.to_disk(tmp_path)
    for options in [], ["--private"]:
        assert_refused(user.cli("publish", tmp_path, repo, *options), "--allow-research-only")
    assert not hub.requests
    answer = user.cli("publish", tmp_path, repo, "--allow-research-only")
    assert answer.result == 0 and "states no licence" in answer.err
    assert b"For research only" in hub.repos[repo].files()["README.md"]


@pytest.mark.parametrize(
    ("token", "message"),
    [
        ("", "needs a Hugging Face token"),
        ("hf_expired", "does not accept the token"),
        (READ_TOKEN, "write access"),
    ],
)
def test_tokens(user, hub, model, repo, token, message):
    answer = user.cli("publish", model, repo, token=token)
    assert_refused(answer, message)
    assert repo not in hub.repos and (not token or token not in answer.err.replace(repo, ""))


@pytest.mark.parametrize(
    ("route", "fault", "message"),
    [
        ("/", "drop", "Cannot reach the Hub at http://127"),
        ("/", "html", "does not answer as a Hub does"),
        ("PUT", 400, "Cannot publish.*Something went wrong"),
        ("/commit/", 500, "HTTP 500.*Try again"),
        ("/tag/", 500, "uploaded, but not tagged"),
    ],
)
def test_a_failure_is_explained_and_publishing_again_mends_it(user, hub, model, repo, route, fault, message):
    edit_meta(model, description=repo)  # so that the wheel is new to the Hub
    hub.faults[route] = fault
    assert_refused(user.cli("publish", model, repo), message)
    hub.faults.clear()
    assert user.cli("publish", model, repo).result == 0
    assert len(hub.repos[repo].commits) == 2 and WHEEL in hub.repos[repo].files("v1.0.0")


def test_a_commit_by_someone_else_is_not_overrun(user, hub, model, repo):
    remote = hub.add(repo, {})
    hub.faults["/preupload/"] = lambda: remote.commit({"theirs": b"1"})
    assert_refused(user.cli("publish", model, repo), "changed during the upload")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["no-owner"], "OWNER/NAME"),
        (["a/b/c"], "OWNER/NAME"),
        (["a/分词"], "OWNER/NAME"),
        (["a/b", "--version", "../1"], "not a version"),
        (["a/b", "--name", "新闻"], "cannot name a Python package"),
        (["a/b", "--card", "missing.md"], "no such file"),
        (["a/b", "--code", "missing.py"], "--code needs a Python file"),
    ],
)
def test_bad_arguments(user, hub, model, arguments, message):
    assert_refused(user.cli("publish", model, *arguments), message)
    assert not hub.requests


def test_bad_directories(user, hub, model, tmp_path):
    spacy.blank("zh").to_disk(tmp_path / "other")
    assert_refused(user.cli("publish", tmp_path / "missing", "a/b"), "no such directory")
    assert_refused(user.cli("publish", tmp_path / "other", "a/b"), "not a spacy-cws model")
    assert_refused(user.cli("publish", "hf://a/b", model), "directory first")
    edit_meta(model, requirements=["not a requirement"])
    assert_refused(user.cli("publish", model, "a/b"), "requirement that pip cannot read")
    (model / "meta.json").write_text("{")
    assert_refused(user.cli("publish", model, "a/b"), "spaCy cannot load")
    (model / "tokenizer" / "weights.safetensors").write_bytes(b"")
    assert_refused(user.cli("publish", model, "a/b"), "damaged")
    assert not hub.requests


def test_dry_run_and_an_edited_card(user, hub, model, repo, tmp_path):
    answer = user.cli("publish", model, repo, "--dry-run", token="")
    assert answer.result == 0 and WHEEL in answer.err and not hub.requests
    card = tmp_path / "card.md"
    card.write_text(answer.out.replace("cc-by-sa-4.0", "mine"), "utf-8")
    assert_refused(user.cli("publish", model, repo, "--card", card), '"license" must be')
    card.write_text(answer.out + "\n**新闻分词**\n", "utf-8-sig")
    assert user.cli("publish", model, repo, "--card", card).result == 0
    assert hub.repos[repo].files()["README.md"].decode() == answer.out + "\n**新闻分词**\n"
