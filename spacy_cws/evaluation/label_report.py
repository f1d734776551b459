"""The report on tags or entities."""

from typing import Any

from spacy_cws.evaluation.mistakes import MistakeTally
from spacy_cws.evaluation.page import main_tiles, mistakes_table, page, section, table, tile
from spacy_cws.evaluation.terminal import LABEL_HEADS, label_counts, label_notes, label_rows, percent

_MISTAKES_SHOWN = 40


def render_report(scores: dict[str, Any], mistakes: dict[str, MistakeTally]) -> str:
    is_of_tags = scores["task"] == "tags"
    parts = [f"<dl>{main_tiles(scores)}</dl>\n"]
    if is_of_tags:
        parts += [_tag_tiles(scores), _confusions(scores)]
    lead = " ".join(["Both ends and the label must be right.", *label_notes(scores)])
    parts.append(section("Scores by label", lead, table(LABEL_HEADS, label_rows(scores["labels"]))))
    for title, tally in mistakes.items():
        if tally.total():
            lead = f"{tally.total():,} in all. The commonest are shown, each where it first occurs."
            parts.append(section(title, lead, mistakes_table(tally.commonest(_MISTAKES_SHOWN))))
    heading = "Part-of-speech report" if is_of_tags else "Entity report"
    return page(heading, scores, label_counts(scores) + ".", "".join(parts))


def _tag_tiles(scores: dict[str, Any]) -> str:
    tiles = tile("Accuracy", percent(scores["accuracy"]), "on the gold words")
    tiles += tile("Word F", percent(scores["word_f"]), "without the tags")
    if universal := scores.get("universal"):
        tiles += tile("Universal accuracy", percent(universal["accuracy"]), "on the gold words")
        tiles += tile("Universal F", percent(universal["f"]), "from raw text")
    return f"<dl>{tiles}</dl>\n"


def _confusions(scores: dict[str, Any]) -> str:
    rows = [
        [f"{row['gold']} tagged as {row['predicted']}", " ".join(row["words"]), f"{row['count']:,}"]
        for row in scores["confusions"]
    ]
    if not rows:
        return section("Commonest confusions", "None.")
    lead = "Words whose ends are right, but whose tag is not."
    return section("Commonest confusions", lead, table(["Tags", "Commonest words", "Times"], rows))
