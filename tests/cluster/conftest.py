"""Ray may probe outside addresses as it starts, so it runs only where there is no network but loopback."""

import os
import socket
import tempfile

import pytest


@pytest.fixture(scope="session")
def isolated():
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.skip("needs a network namespace with nothing but loopback; see docs/contributing.md")
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory(prefix="ray") as folder:
        patch.setenv("RAY_USAGE_STATS_ENABLED", "0")
        patch.setenv("RAY_TMPDIR", folder)
        patch.delenv("RAY_ADDRESS", raising=False)
        for name in [name for name in os.environ if name.upper().endswith("_PROXY")]:
            patch.delenv(name)
        yield pytest.importorskip("ray")


@pytest.fixture(scope="module")
def cluster(isolated):
    """The address of a Ray with two workers, to which this process is connected."""
    context = isolated.init("local", num_cpus=2, include_dashboard=False, log_to_driver=False)
    yield context.address_info["address"]
    isolated.shutdown()
