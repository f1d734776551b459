"""What a published pipeline must hold, and what it must not."""

import io
import json
import zipfile

import numpy as np
import pytest
import spacy
from spacy.training import Example

import spacy_cws
from spacy_cws.files.notices import NOTICES
from spacy_cws.publish.release import prepare

PRIVATE = ["穆青禾", "110101199003074518"]


def published(hub, repo):
    """The repository's files, and those inside its wheel."""
    files = hub.repos[repo].files()
    (wheel,) = (zipfile.ZipFile(io.BytesIO(data)) for name, data in files.items() if name.endswith(".whl"))
    return files, {name: wheel.read(name) for name in wheel.namelist()}


def test_the_words_of_private_text_stay_at_home(user, hub, repo, segmenter, tmp_path):
    nlp = spacy_cws.blank(segmenter, user_dict=["re:穆.."])
    tagger = nlp.add_pipe("tagger")
    tagger.add_label("my tag")
    nlp.initialize(lambda: [Example.from_dict(nlp.make_doc("音乐"), {"tags": ["my tag"]})])
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "ART", "pattern": "音乐"}])
    nlp.vocab.set_vector("电影", np.ones(4, np.float32))
    nlp("的身份证号是".join(PRIVATE))
    nlp.to_disk(tmp_path / "used")
    assert set(PRIVATE) < set(json.loads((tmp_path / "used/vocab/strings.json").read_bytes()))

    assert user.cli("publish", tmp_path / "used", repo).result == 0
    files, in_wheel = published(hub, repo)
    secrets = [form for word in PRIVATE for form in (word.encode(), json.dumps(word).encode())]
    assert not [name for name, data in (files | in_wheel).items() if any(form in data for form in secrets)]

    (tmp_path / "used/vocab/strings.json").write_bytes(files["vocab/strings.json"])
    again = spacy.load(tmp_path / "used")
    doc = again("我们喜欢音乐")
    assert (doc[0].tag_, doc.ents[0].label_) == ("my tag", "ART")
    assert [again.vocab.strings[key] for key in again.vocab.vectors] == ["电影"]


def test_a_components_own_copy_of_the_vocabulary_is_warned_of(segmenter, tmp_path):
    nlp = spacy_cws.blank(segmenter)
    nlp.add_pipe("entity_linker")
    nlp.to_disk(tmp_path / "used")
    with pytest.warns(spacy_cws.CWSWarning, match="entity_linker/kb/strings.json"):
        prepare(tmp_path / "used", tmp_path / "release", "someone/zh_x", {})


def test_the_notices_are_published_even_if_the_directory_lacks_them(
    user, hub, repo, segmenter, assets, tmp_path
):
    spacy_cws.train_tagger(assets / "sample_tagged.txt", segmenter=segmenter, output=tmp_path)
    (tmp_path / NOTICES.name).unlink()
    assert user.cli("publish", tmp_path, repo).result == 0
    files, in_wheel = published(hub, repo)
    assert files[NOTICES.name].decode() == NOTICES.read_text("utf-8")
    assert any(name.endswith(f".dist-info/{NOTICES.name}") for name in in_wheel)
    assert NOTICES.name in files["README.md"].decode()
