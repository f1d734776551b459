"""The copyright notices that have to travel with an embedded model, and with one that is made from it."""

import re
from pathlib import Path

NOTICES = Path(__file__).parents[1] / "data" / "LICENSES_SOURCES"  # the name that spaCy gives such a file
# Every embedded model credits one of these, and a model keeps the credits of the one that it is made from.
# A tagger or an entity model that uses the embedded word classes credits spacy-cws itself.
_SOURCE_WITH_NOTICE = re.compile(
    r"\b(?:jieba|THUOCL|McBopomofo|OpenCC|zh_core_web_md|LAC|bert-base-chinese|spacy-cws's)\b"
)


def write_notices(credits: str, folder: Path) -> None:
    """Put them into the folder, if these credits name a source that asks for one.

    A file of that name may hold the notices of other components, so ours are added to it.
    """
    if not _SOURCE_WITH_NOTICE.search(credits):
        return
    path, ours = folder / NOTICES.name, NOTICES.read_bytes().replace(b"\r\n", b"\n")
    present = path.read_bytes() if path.is_file() else b""
    if ours not in present.replace(b"\r\n", b"\n"):
        path.write_bytes(present + b"\n\n" + ours if present else ours)
