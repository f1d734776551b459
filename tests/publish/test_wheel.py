import base64
import csv
import email
import hashlib
import json
import os
import subprocess
import sys
import zipfile

import pytest
from spacy.cli.package import package

from spacy_cws.publish.release import prepare
from spacy_cws.publish.wheel import write_wheel

COMPONENT = """
from spacy.language import Language

@Language.component("count_words")
def count_words(doc):
    doc.user_data["words"] = len(doc)
    return doc
"""


def test_it_holds_what_spacy_package_packs(model, tmp_path):
    meta = json.loads((model / "meta.json").read_bytes()) | {"description": "分词\nRequires-Dist: other"}
    (model / "meta.json").write_text(json.dumps(meta))
    package(model, tmp_path, create_sdist=False, require_parent=True)
    theirs = tmp_path / "zh_cws_news-1.0.0"
    release = prepare(model, tmp_path / "release", "someone/news", {})
    (release.folder / "README.md").write_text("Card")
    write_wheel(release, tmp_path / release.wheel)
    with zipfile.ZipFile(tmp_path / release.wheel) as archive:
        ours = {name: archive.read(name) for name in archive.namelist()}

    packed = [path for path in (theirs / "zh_cws_news").rglob("*") if path.is_file()]
    packed = {path.relative_to(theirs).as_posix(): path.read_bytes() for path in packed}
    assert {name for name in ours if "dist-info" not in name} == {*packed, "zh_cws_news/meta.json"}
    for name, data in packed.items():
        if name.endswith(".py"):  # spaCy writes it with the system's line ends
            data = data.replace(b"\r\n", b"\n")
        assert ours[name] == data or name.endswith(("README.md", "meta.json", "config.cfg")), name
    their_meta = json.loads((theirs / "meta.json").read_bytes())
    their_meta["vectors"]["mode"] = "default"
    assert json.loads(ours["zh_cws_news/meta.json"]) == their_meta

    headers = email.message_from_string(ours["zh_cws_news-1.0.0.dist-info/METADATA"].decode())
    assert headers.get_all("Requires-Dist") == their_meta["requirements"]
    assert their_meta["requirements"][0].startswith("spacy-cws>=")
    assert headers["Summary"] == "分词 Requires-Dist: other"
    *rows, _ = csv.reader(ours["zh_cws_news-1.0.0.dist-info/RECORD"].decode().splitlines())
    assert len(rows) == len(ours) - 1
    for name, digest, size in rows:
        assert base64.urlsafe_b64decode(digest[7:] + "=") == hashlib.sha256(ours[name]).digest()
        assert int(size) == len(ours[name])


def test_it_installs_and_loads_by_name_with_its_code(user, hub, model, repo, tmp_path):
    pytest.importorskip("pip")
    config = (model / "config.cfg").read_text("utf-8").replace("pipeline = []", 'pipeline = ["count"]')
    (model / "config.cfg").write_text(config + '\n\n[components.count]\nfactory = "count_words"\n')
    (tmp_path / "counting.py").write_text(COMPONENT)
    assert "with --code" in user.cli("publish", model, repo).err
    answer = user.cli("publish", model, repo, "--code", tmp_path / "counting.py")
    assert answer.result == 0, answer.err
    wheel = tmp_path / "zh_cws_news-1.0.0-py3-none-any.whl"
    wheel.write_bytes(hub.repos[repo].files()[wheel.name])
    install = ["pip", "install", "--no-index", "--no-deps", "--disable-pip-version-check", "--target", "site"]
    subprocess.run([sys.executable, "-m", *install, wheel], cwd=tmp_path, check=True, capture_output=True)
    code = (
        "import spacy\n"
        "doc = spacy.load('zh_cws_news')('我们喜欢音乐')\n"
        "print(doc.user_data['words'], 'zh_cws_news' in spacy.util.get_installed_models())"
    )
    variables = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    assert subprocess.check_output([sys.executable, "-c", code], env=variables).split() == [b"3", b"True"]
