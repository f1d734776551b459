"""Writing measured tables into the docs, between <!-- name --> and <!-- /name -->."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).parents[1]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def percent(share: float | None, digits: int = 2) -> str:
    return "" if share is None else f"{100 * share:.{digits}f}"


def fill(page: Path, name: str, text: str) -> None:
    place = re.compile(f"(<!-- {re.escape(name)} -->\n).*?(<!-- /{re.escape(name)} -->)", re.DOTALL)
    content, count = place.subn(lambda match: f"{match[1]}{text}\n{match[2]}", page.read_text("utf-8"))
    if not count:
        raise SystemExit(f"{page} has no place for {name}")
    page.write_text(content, "utf-8")
    print(f"{page.name}, {name}:\n{text}\n", flush=True)
