"""With only NumPy and safetensors, the everyday jobs work, and any other job names the package to install."""

import subprocess
import sys
from pathlib import Path

import pytest

from spacy_cws import preparing
from spacy_cws.native.targets import own_platform

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.skipif(not own_platform(), reason="every kernel needs numba here")

HIDING = """
import importlib.machinery, sys
present = {"numpy", "safetensors", "spacy_cws", *sys.stdlib_module_names}
if sys.platform == "darwin":
    present.add("llvmlite")
find_spec = importlib.machinery.PathFinder.find_spec

def find_if_present(name, *rest):
    is_present = name.partition(".")[0] in present or name.startswith("_sysconfigdata")
    return find_spec(name, *rest) if is_present else None

importlib.machinery.PathFinder.find_spec = find_if_present
"""


@pytest.fixture
def run_small(tmp_path, monkeypatch):
    assert all(kernel.ready for kernel in preparing.prepared_kernels())  # an edit may have made one stale
    monkeypatch.delenv("SPACY_CWS_DATA", raising=False)

    def run(code):
        command = [sys.executable, "-X", "utf8", "-c", HIDING + code, ROOT]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done

    return run


def test_the_everyday_jobs_work(run_small, tmp_path):
    code = """
import runpy
runpy.run_path(sys.argv[1] + "/scripts/everyday_jobs.py", run_name="__main__")
from spacy_cws.cli import main
with open("in.csv", "w") as file:
    file.write("text\\n马云在杭州喜欢音乐\\n")
assert main(["info"]) == 0
for command in ("tag -o a.jsonl", "entities -o a.csv", "count --report b.html", "keywords", "terms"):
    assert main([*command.split(), "in.csv", "--column", "text"]) == 0
"""
    assert "spacy-cws count" in run_small(code).stdout
    assert "音乐" in (tmp_path / "b.html").read_text("utf-8")


CALLS = {
    "spacy_cws.blank()": "spacy",
    "spacy_cws.load().save('model')": "spacy",
    "spacy_cws.load().cut_arrow(['我们'])": "pyarrow",
    "spacy_cws.load('hf://someone/model')": "huggingface-hub",
    "spacy_cws.train([['我们', '好']])": "tqdm",
}
COMMANDS = {
    "segment in.txt -o out.parquet": "pyarrow",
    "segment in.txt -m hf://someone/model": "huggingface-hub",
    "entities in.txt -o out.html": "spacy",
    "train in.txt -o model": "tqdm",
    "publish default someone/zh_model --dry-run": "huggingface-hub",
}


def test_a_call_that_needs_more_names_the_package(run_small):
    code = f"""
import spacy_cws
for call in {list(CALLS)}:
    try:
        eval(call)
    except ModuleNotFoundError as error:
        print(error)
"""
    for message, package in zip(run_small(code).stdout.splitlines(), CALLS.values(), strict=True):
        assert f"`pip install {package}`" in message


def test_a_command_that_needs_more_names_the_package_and_writes_nothing(run_small, tmp_path):
    (tmp_path / "in.txt").write_text("我们 喜欢 音乐\n", "utf-8")
    code = f"""
from spacy_cws.cli import main
assert all(main(command.split()) == 1 for command in {list(COMMANDS)})
"""
    errors = [line for line in run_small(code).stderr.splitlines() if ": error: " in line]
    assert [line.rpartition("with ")[2] for line in errors] == [
        f"`pip install {name}`" for name in COMMANDS.values()
    ]
    assert {path.name for path in tmp_path.iterdir()} == {"in.txt"}
