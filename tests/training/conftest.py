import functools
import http.server
import threading

import pytest

from training.corpora import read_assets


class Mirror(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        self.server.requests.append(self.path)

    def copyfile(self, source, output):
        output.write(source.read(10 if self.server.breaks_off else -1))


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A loopback stand-in for GitHub's raw files."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(Mirror, directory=tmp_path / "mirror")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.requests, server.breaks_off = [], False
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.folder = tmp_path / "mirror"
        assets = read_assets(server.url)
        assert all(asset.url.startswith(server.url) for asset in assets.values())
        server.files = {
            path: tmp_path / asset.url.replace(server.url, "mirror") for path, asset in assets.items()
        }
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
