from concurrent.futures import ThreadPoolExecutor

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
    file.unlink()
    file.write_bytes(damaged)
    assert confidence() == expected
    for folder in ("user", "installed"):  # a file in its place makes a folder unwritable, even for root
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder).rename(tmp_path / f"{folder}.old")
        (tmp_path / folder).touch()
    assert confidence() == expected
