"""The copyright notices that have to travel with a model that is made from an embedded one."""

import re
import shutil
from pathlib import Path

NOTICES = Path(__file__).parents[1] / "data" / "LICENSES_SOURCES"  # the name that spaCy gives such a file
# Every embedded model credits one of these, and a model keeps the credits of the one that it is made from.
_SOURCE_WITH_NOTICE = re.compile(
    r"\b(?:jieba|THUOCL|McBopomofo|OpenCC|zh_core_web_md|LAC|bert-base-chinese)\b"
)


def write_notices(credits: str, folder: Path) -> None:
    """Put them beside a model's files, if its credits name a source that asks for one."""
    if _SOURCE_WITH_NOTICE.search(credits):
        shutil.copyfile(NOTICES, folder / NOTICES.name)
