import contextlib
import functools
import os
from pathlib import Path

import pytest
from hypothesis import settings

import spacy_cws

os.environ["HF_UPDATE_DOWNLOAD_COUNTS"] = "0"
os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"

if os.name == "nt":  # so that a test's files hold exactly its text. Those about CRLF write it themselves
    Path.write_text = functools.partialmethod(Path.write_text, newline="")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real corpora, laid out as docs/projects.md describes."""
    if not os.environ.get("SPACY_CWS_DATA"):
        pytest.skip("SPACY_CWS_DATA is not set")
    return Path(os.environ["SPACY_CWS_DATA"])


@pytest.fixture
def make_link():
    """Makes a symbolic link, and says whether it could. On Windows that takes a privilege."""

    def make(link, target):
        with contextlib.suppress(OSError):
            link.symlink_to(target)
        return link.is_symlink()

    return make


ASSETS = Path(__file__).parents[1] / "assets"


@pytest.fixture(scope="session")
def assets():
    return ASSETS


@pytest.fixture(scope="session")
def sample_sentences():
    return [
        line.split() for line in (ASSETS / "sample_train.txt").read_text("utf-8").splitlines() if line.strip()
    ]


@pytest.fixture(scope="session")
def small_model(sample_sentences):
    """A recipe's model of the sample corpus, trained once."""
    return functools.cache(lambda recipe: spacy_cws.train(sample_sentences, recipe))


@pytest.fixture(
    scope="session", params=["embedded", "crf", "latent", "unsupervised", "margin", "perceptron", "best"]
)
def any_model(request, small_model):
    return spacy_cws.load() if request.param == "embedded" else small_model(request.param)
