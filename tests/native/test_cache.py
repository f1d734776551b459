import gc
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from spacy_cws.native import cache
from spacy_cws.preparing import prepared_kernels
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.saving import embedded


@pytest.fixture(scope="module")
def loaded_kernels():
    """Once the folders are swapped they cannot be found, and would be compiled again."""
    return [kernel.ready for kernel in prepared_kernels()]


@pytest.fixture(autouse=True)
def folders(loaded_kernels, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "INSTALLED", tmp_path / "installed")
    monkeypatch.setenv("SPACY_CWS_CACHE", str(tmp_path / "user"))


DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "lengthened": lambda data: data + bytes(64),
    "zeroed": lambda data: bytes(len(data)),
    "one bit": lambda data: data[:5000] + bytes([data[5000] ^ 1]) + data[5001:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_passed_over(tmp_path, damage):
    cache.write("a", [bytes(range(256)) * 40])
    assert bytes(cache.read("a")) == bytes(range(256)) * 40
    (tmp_path / "user/a").write_bytes(DAMAGE[damage]((tmp_path / "user/a").read_bytes()))
    assert cache.read("a") is None


@pytest.mark.parametrize(("name", "folder"), [("SPACY_CWS_CACHE", "a"), ("XDG_CACHE_HOME", "a/spacy-cws")])
def test_a_tilde_in_the_folders_name_is_the_home_folder(name, folder, tmp_path, monkeypatch):
    monkeypatch.delenv("SPACY_CWS_CACHE")
    for variable, value in {"HOME": tmp_path, "USERPROFILE": tmp_path, name: "~/a"}.items():
        monkeypatch.setenv(variable, str(value))
    assert cache.user_folder() == tmp_path / folder


def test_a_file_under_another_name_is_passed_over(tmp_path):
    cache.write("a", [b"content"])
    (tmp_path / "user/a").rename(tmp_path / "user/b")
    assert cache.read("b") is None


def test_writers_side_by_side_leave_one_whole_file(tmp_path):
    def write_and_read(k):
        cache.write("a", [bytes([k]) * 100_000] * 5)
        return len(set(cache.read("a")))

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, range(16))) == {1}
    assert [path.name for path in (tmp_path / "user").iterdir()] == ["a"]


@pytest.fixture
def as_on_windows(monkeypatch):
    """The names in this set are mapped, so that their files can be neither replaced nor removed."""
    mapped, replace, unlink = set(), os.replace, Path.unlink

    def check(path):
        if Path(path).name in mapped:
            raise PermissionError(path)

    monkeypatch.setattr(os, "replace", lambda old, new: check(new) or replace(old, new))
    monkeypatch.setattr(Path, "unlink", lambda path: check(path) or unlink(path))
    return mapped


def test_writing_a_file_again_does_no_harm_to_those_who_map_it(tmp_path, as_on_windows):
    cache.write("a", [b"content"])
    content = cache.read("a")
    as_on_windows.add("a")
    cache.write("a", [b"content"])
    assert content == cache.read("a") == b"content"
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / "user/a"]


def test_an_old_version_that_is_mapped_stays_and_the_others_go(tmp_path, as_on_windows):
    names = [cache.file_name("default", [version], ".tables") for version in range(9)]
    for version, name in enumerate(names[:-1]):
        cache.write(name, [b"x"])
        as_on_windows.add(name)
        os.utime(tmp_path / "user" / name, (version + 1e9, version + 1e9))
    as_on_windows.intersection_update(names[4:5])
    cache.write(names[-1], [b"x"])
    assert {path.name for path in (tmp_path / "user").iterdir()} == set(names[4:])


def test_old_versions_do_not_pile_up(tmp_path):
    for version in range(9):
        cache.write(cache.file_name("default", [version], ".tables"), [b"x"])
    assert len(list((tmp_path / "user").iterdir())) == 4 and cache.read(
        cache.file_name("default", [8], ".tables")
    )


def test_a_model_cuts_alike_with_new_cached_damaged_and_no_tables(tmp_path):
    def confidence():
        return Segmenter(embedded.read_embedded("default")).confidence("他在中华人民共和国学习")

    expected = confidence()
    (file,) = (tmp_path / "user").glob("*.tables")
    assert confidence() == expected and "index" not in vars(embedded.read_embedded("default").model.lexicon)
    damaged = file.read_bytes()[:4096].ljust(file.stat().st_size, b"\xff")
    gc.collect()  # Windows lets go of a file only when it is no longer mapped
    file.unlink()
    file.write_bytes(damaged)
    assert confidence() == expected
    gc.collect()
    for folder in ("user", "installed"):  # a file in its place makes a folder unwritable, even for root
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder).rename(tmp_path / f"{folder}.old")
        (tmp_path / folder).touch()
    assert confidence() == expected
