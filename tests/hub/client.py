"""A user's process, whose Hub is the stand-in. It serves many tests, because its imports take seconds."""

import contextlib
import io
import json
import os
import subprocess
import sys
import traceback
from types import SimpleNamespace

from tests.hub.stand_in import WRITE_TOKEN

ROOT = os.path.abspath(os.path.join(__file__, "..", "..", ".."))


class Client:
    def __init__(self, endpoint, home, **variables):
        # The Hub client reads these as it is imported.
        kept = {
            name: value
            for name, value in os.environ.items()
            if not name.upper().startswith(("HF_", "HUGGING")) and not name.upper().endswith("_PROXY")
        }
        own = {
            "HF_ENDPOINT": endpoint,
            "HF_HOME": str(home),
            "HF_TOKEN": WRITE_TOKEN,
            "HF_HUB_DISABLE_TELEMETRY": "1",
            "HF_HUB_DISABLE_XET": "1",
            "HF_HUB_DISABLE_PROGRESS_BARS": "1",
            "HF_DATASETS_DISABLE_PROGRESS_BARS": "1",
            "HF_UPDATE_DOWNLOAD_COUNTS": "0",
            "PYTHONPATH": os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), ROOT])),
        }
        self.process = subprocess.Popen(
            [sys.executable, "-m", "tests.hub.client"],
            env=kept | own | variables,
            cwd=home,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.communicate()

    def python(self, code, token=WRITE_TOKEN):
        """Gives the code's `out`, `err`, `result` variable, and the CWSError that it raised as `error`."""
        self.process.stdin.write(json.dumps([code, token]).encode() + b"\n")
        self.process.stdin.flush()
        answer = SimpleNamespace(**json.loads(self.process.stdout.readline()))
        assert not answer.crash, answer.crash
        assert not answer.other_hosts
        return answer

    def cli(self, *arguments, token=WRITE_TOKEN):
        """`result` is the exit status."""
        return self.python(
            f"from spacy_cws.cli import main\nresult = main({list(map(str, arguments))})", token
        )


def _serve():
    import spacy_cws

    answers, other_hosts = os.fdopen(os.dup(1), "w"), []
    os.dup2(2, 1)

    def stay_on_loopback(event, arguments):
        if event == "socket.getaddrinfo" and arguments[0] != "127.0.0.1":
            other_hosts.append(str(arguments[0]))
            raise RuntimeError(f"A test tried to reach {arguments[0]}")

    sys.addaudithook(stay_on_loopback)
    for line in sys.stdin:
        code, os.environ["HF_TOKEN"] = json.loads(line)
        names, out, err, error, crash = {"spacy_cws": spacy_cws}, io.StringIO(), io.StringIO(), None, None
        try:
            with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
                exec(code, names)
        except spacy_cws.CWSError as raised:
            error = f"{type(raised).__name__}: {raised}"
        except BaseException:
            crash = traceback.format_exc()
        answer = {"result": names.get("result"), "out": out.getvalue(), "err": err.getvalue()}
        print(json.dumps(answer | {"error": error, "crash": crash, "other_hosts": other_hosts}), file=answers)
        answers.flush()
        other_hosts.clear()


if __name__ == "__main__":
    _serve()
