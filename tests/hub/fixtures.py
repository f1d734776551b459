"""Fixtures for the tests of downloading and of publishing."""

import re

import pytest

import spacy_cws
from tests.hub.client import Client
from tests.hub.stand_in import StandIn

SENTENCES = [
    "我们 喜欢 音乐",
    "他们 喜欢 看 电影",
    "今天 我们 去 北京",
    "北京 的 天气 很 好",
    "他们 今天 听 音乐",
    "这 部 电影 很 好 看",
]


@pytest.fixture(scope="session")
def server():
    with StandIn() as server:
        yield server
        server.shutdown()


@pytest.fixture
def hub(server):
    server.requests.clear()
    yield server
    server.faults.clear()
    server.uses_lfs, server.offers_xet = True, False


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="session")
def user(server, home):
    with Client(server.url, home) as client:
        yield client


@pytest.fixture
def repo(request):
    """A repository's name that no other test uses, so that none finds it in the cache."""
    return "someone/" + re.sub(r"[\W_]+", "_", request.node.name, flags=re.ASCII)[-70:].strip("_")


@pytest.fixture(scope="session")
def sentences():
    return [sentence.split() for sentence in SENTENCES]


@pytest.fixture(scope="session")
def segmenter(sentences):
    meta = {"name": "cws_news", "version": "1.0.0", "license": "CC-BY-SA-4.0", "credits": "Six sentences."}
    settings = {f"meta.{key}": value for key, value in meta.items()}
    return spacy_cws.train(sentences * 5, dev=sentences, settings=settings)


@pytest.fixture
def model(segmenter, tmp_path):
    segmenter.save(tmp_path / "model")
    return tmp_path / "model"
