import re
import socket

import pytest

from tests.hub.client import Client

PLAIN, JOINED = ["我们", "喜欢", "音乐"], ["我们", "喜欢音乐"]


def files_of(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def remote(hub, segmenter, model, repo):
    """The tag v1 cuts PLAIN, and main JOINED."""
    remote = hub.add(repo, files_of(model) | {"zh_cws_news-1.0.0-py3-none-any.whl": b"wheel"})
    remote.refs["v1"] = remote.refs["main"]
    segmenter.with_user_dict(["喜欢音乐"]).save(model)
    remote.commit(remote.files() | files_of(model))
    return remote


def cut(user, address, **options):
    answer = user.python(f"result = spacy_cws.load({address!r}, **{options}).cut('我们喜欢音乐')")
    return answer.error or answer.result


def test_revisions(user, hub, remote, repo, make_link, tmp_path):
    assert cut(user, f"hf://{repo}") == cut(user, f"hf://models/{repo}@main/") == JOINED
    assert cut(user, f"hf://{repo}", revision="v1") == cut(user, f"hf://{repo}@v1") == PLAIN
    assert (
        cut(user, f"hf://{repo}@{remote.refs['v1']}") == cut(user, f"hf://{repo}@v1", revision="v1") == PLAIN
    )
    remote.commit(remote.files("v1"))
    assert cut(user, f"hf://{repo}") == PLAIN
    assert not any(request.endswith(".whl") for request in hub.requests)
    if make_link(tmp_path / "link", "."):  # without links, the client fetches a file for each commit
        assert sum(request.startswith("GET") and "weights" in request for request in hub.requests) == 1


def test_every_way_in(user, remote, repo, tmp_path):
    assert (
        user.python(f"result = [t.text for t in spacy_cws.blank('hf://{repo}')('我们喜欢音乐')]").result
        == JOINED
    )
    (tmp_path / "text").write_text("我们喜欢音乐\n", "utf-8")
    user.cli(
        "segment", tmp_path / "text", "-o", tmp_path / "out", "--model", f"hf://{repo}", "--revision", "v1"
    )
    assert (tmp_path / "out").read_text("utf-8").split() == PLAIN
    assert "cws_news" in user.cli("info", f"hf://{repo}@v1").out


@pytest.mark.parametrize("fault", ["drop", 503, 429, "html"])
def test_the_cache_serves_when_the_hub_does_not(user, hub, remote, repo, fault):
    assert cut(user, f"hf://{repo}@v1") == PLAIN
    hub.faults["/"] = fault
    assert cut(user, f"hf://{repo}@v1") == PLAIN
    message = {"drop": "Cannot reach.*HF_ENDPOINT to a mirror", "html": "does not answer as a Hub"}
    assert re.match(f"HubError.*{message.get(fault, 'Try again later')}", cut(user, f"hf://{repo}"))


def test_offline(user, hub, home, remote, repo):
    assert (cut(user, f"hf://{repo}"), cut(user, f"hf://{repo}@v1")) == (JOINED, PLAIN)
    hub.requests.clear()
    with Client(hub.url, home, HF_HUB_OFFLINE="1") as offline:
        assert (cut(offline, f"hf://{repo}"), cut(offline, f"hf://{repo}@v1")) == (JOINED, PLAIN)
        assert cut(offline, f"hf://{repo}@{remote.refs['v1']}") == PLAIN
        assert "HF_HUB_OFFLINE is set" in cut(offline, f"hf://{repo}@v2")
    assert not hub.requests


def test_a_hub_that_is_silent_or_down(user, home, remote, repo):
    cut(user, f"hf://{repo}")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        endpoint = f"http://name:password@127.0.0.1:{silent.getsockname()[1]}"
        with Client(endpoint, home, HF_HUB_ETAG_TIMEOUT="1") as blocked:
            assert (
                cut(blocked, f"hf://{repo}") == cut(blocked, f"hf://{repo}@{remote.refs['main']}") == JOINED
            )
            assert "Cannot reach" in cut(blocked, f"hf://{repo}@{remote.refs['v1']}")
            silent.close()
            assert cut(blocked, f"hf://{repo}") == JOINED
            message = cut(blocked, "hf://someone/uncached")
    assert "Cannot reach" in message and "password" not in message


def test_an_interrupted_download_is_completed(user, hub, remote, repo):
    hub.faults["GET.*weights"] = 400
    assert cut(user, f"hf://{repo}").startswith("HubError")
    hub.faults.clear()
    assert cut(user, f"hf://{repo}") == JOINED


@pytest.mark.parametrize("failing", ["weights", "model.json"])
def test_a_failed_download_leaves_the_earlier_commit_usable(
    user, hub, remote, repo, small_model, model, failing
):
    assert cut(user, f"hf://{repo}") == JOINED
    small_model("default").save(model)
    new = remote.commit(files_of(model))
    hub.faults[f"GET.*{failing}"] = 400
    assert cut(user, f"hf://{repo}") == JOINED
    hub.faults = {"/": "drop"}
    assert cut(user, f"hf://{repo}") == JOINED
    assert "Cannot reach" in cut(user, f"hf://{repo}@{new}")
    hub.faults.clear()
    assert cut(user, f"hf://{repo}") == PLAIN
    hub.faults["/"] = "drop"
    assert cut(user, f"hf://{repo}") == PLAIN


def test_a_cached_commit_needs_no_request(user, hub, remote, repo):
    cut(user, f"hf://{repo}")
    hub.requests.clear()
    assert cut(user, f"hf://{repo}@{remote.refs['main']}") == JOINED and not hub.requests


def test_errors(user, hub, remote, repo):
    hub.add("someone/bert", {"model.safetensors": b"weights", "config.json": b"{}"})
    hub.add("someone/gated", remote.files(), gated=True)
    hub.add("someone/damaged", remote.files() | {"tokenizer/weights.safetensors": b"short"})
    expected = {
        "hf://someone/missing": "HubError.*has no model someone/missing",
        f"hf://{repo}@v9": "HubError.*has no revision 'v9'",
        f"hf://{repo}@{'0' * 40}": "HubError.*has no revision",
        "hf://someone/gated": "HubError.*is gated",
        "hf://someone/bert": "ModelError: hf://someone/bert is not a spacy-cws model",
        "hf://someone/damaged": "ModelError.*damaged",
        f"hf://{repo}@": "InputError.*not the name of a tag",
        f"hf://{repo}@../v1": "InputError.*not the name of a tag",
        **dict.fromkeys(
            ["hf://", "hf://name", "hf://a/b/c", "hf://datasets/a/b", "hf://a/b c"], "InputError.*OWNER"
        ),
    }
    for address, message in expected.items():
        assert re.match(message, cut(user, address)), address
    assert "Give only one" in cut(user, f"hf://{repo}@v1", revision="v2")
    assert cut(user, f"hf://{repo}", revision=1).startswith("InputTypeError")
    assert not any(request.endswith("model.safetensors") for request in hub.requests)
