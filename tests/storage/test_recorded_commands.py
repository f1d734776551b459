"""Commands still print what a release printed. They use its tiny saved models, which never change."""

import json
import shutil
from pathlib import Path

import pytest

from spacy_cws.cli import main

HERE = Path(__file__).parent
RECORDED = json.loads((HERE / "recorded_commands.json").read_bytes())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = Path(shutil.copytree(HERE / "formats" / "3", tmp_path_factory.mktemp("recorded") / "models"))
    for name, text in RECORDED["files"].items():
        (folder / name).write_bytes(text.encode())
    return folder


@pytest.mark.parametrize("command", RECORDED["outputs"])
def test_a_command_gives_what_it_gave(command, folder, monkeypatch, capfdbinary):
    monkeypatch.chdir(folder)
    arguments = command.split()
    assert main(arguments) == 0
    output = capfdbinary.readouterr().out
    if "-o" in arguments:
        output = Path(arguments[arguments.index("-o") + 1]).read_bytes()
    assert output.decode() == RECORDED["outputs"][command]
