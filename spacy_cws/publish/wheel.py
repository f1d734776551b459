"""The wheel that `spacy package` would build. That command fetches its build tools; this needs no network."""

import base64
import csv
import hashlib
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

from spacy.cli.package import TEMPLATE_INIT

from spacy_cws.publish.release import LICENCE_FILES, Release, one_line

_WHEEL = "Wheel-Version: 1.0\nGenerator: spacy-cws\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_HEADERS = {
    "Summary": "description",
    "Home-page": "url",
    "Author": "author",
    "Author-email": "email",
    "License": "license",
}


def _metadata(release: Release) -> bytes:
    meta = release.meta
    headers = [("Metadata-Version", "2.1"), ("Name", release.package), ("Version", meta["version"])]
    headers += [(header, one_line(meta.get(key))) for header, key in _HEADERS.items()]
    headers += [("Requires-Dist", requirement) for requirement in meta["requirements"]]
    headers.append(("Description-Content-Type", "text/markdown"))
    text = "".join(f"{header}: {value}\n" for header, value in headers if value)
    return f"{text}\n".encode() + (release.folder / "README.md").read_bytes()


def _entries(release: Release, info: str) -> Iterator[tuple[str, bytes]]:
    package, files = release.package, release.files()
    imports = "\n".join(f"from . import {path.stem}" for path in release.code)
    yield f"{package}/__init__.py", TEMPLATE_INIT.format(imports=imports).encode()
    for path in [*release.code, files["meta.json"]]:
        yield f"{package}/{path.name}", path.read_bytes()
    for name, path in files.items():
        yield f"{package}/{package}-{release.meta['version']}/{name}", path.read_bytes()
    for name in LICENCE_FILES:
        if name in files:
            yield f"{info}/{name}", files[name].read_bytes()
    yield f"{info}/METADATA", _metadata(release)
    yield f"{info}/WHEEL", _WHEEL.encode()
    yield f"{info}/entry_points.txt", f"[spacy_models]\n{package} = {package}\n".encode()
    yield f"{info}/top_level.txt", f"{package}\n".encode()


def _add(archive: zipfile.ZipFile, name: str, data: bytes) -> None:
    entry = zipfile.ZipInfo(name)  # with no date, so that the same pipeline gives the same bytes
    entry.create_system, entry.external_attr = 3, 0o100644 << 16
    archive.writestr(entry, data, zipfile.ZIP_DEFLATED)


def write_wheel(release: Release, path: Path) -> None:
    info = f"{release.package.lower()}-{release.meta['version']}.dist-info"
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in _entries(release, info):
            _add(archive, name, data)
            digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
            rows.writerow([name, f"sha256={digest}", len(data)])
        rows.writerow([f"{info}/RECORD", "", ""])
        _add(archive, f"{info}/RECORD", record.getvalue().encode())
