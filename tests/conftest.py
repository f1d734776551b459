import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["HF_UPDATE_DOWNLOAD_COUNTS"] = "0"
os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real corpora, laid out as docs/benchmarks.md describes."""
    if not os.environ.get("SPACY_CWS_DATA"):
        pytest.skip("SPACY_CWS_DATA is not set")
    return Path(os.environ["SPACY_CWS_DATA"])
