"""The README's picture of a report, from the README's own command: python -m benchmarks.report_picture DATA

It needs Chromium on the PATH, and a Chinese font.
"""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unicodedata
from pathlib import Path

from spacy_cws.files.reading import read_lines
from training.tables import ROOT

_YEARS = ("1997", "2001", "2006", "2010")
_SUBTITLE = re.compile(r"——(\d{4})年3月\d+日在第.{1,3}届全国人民代表大会第.次会议上")
_WIDTH, _HEIGHT = 1200, 934
_BROWSER_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --hide-scrollbars"
)


def _write_reports(data: Path, folder: Path) -> None:
    """The source has the reports of all years in one file."""
    reports: dict[str, list[str]] = {}
    year = ""
    for line in read_lines(data / "raw" / "gov_work_reports.txt.gz"):
        if found := _SUBTITLE.search(unicodedata.normalize("NFKC", line).replace(" ", "")):
            year = found[1]
        reports.setdefault(year, []).append(line + "\n")
    folder.mkdir()
    for year in _YEARS:
        (folder / f"{year}.txt").write_text("".join(reports[year]), "utf-8")


def draw(data: Path) -> None:
    browser = shutil.which("chromium") or sys.exit("The picture needs chromium, which is not on the PATH.")
    lines = (ROOT / "README.md").read_text("utf-8").splitlines()
    _, *arguments = shlex.split(next(line for line in lines if "--report" in line), comments=True)
    flags = _BROWSER_FLAGS.split()
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Chromium does not start as root otherwise
        flags.append("--no-sandbox")
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        _write_reports(data, work / arguments[1])
        subprocess.run([sys.executable, "-m", "spacy_cws", *arguments], cwd=work, check=True)
        page = work / arguments[arguments.index("--report") + 1]
        flags += [f"--user-data-dir={work / 'profile'}", f"--window-size={_WIDTH},{_HEIGHT}"]
        flags.append(f"--screenshot={ROOT / 'docs' / 'images' / 'report.png'}")
        subprocess.run([browser, *flags, page.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Draw docs/images/report.png.")
    parser.add_argument("data", type=Path)
    draw(parser.parse_args().data)
