"""Scores as text for the terminal."""

import unicodedata
from typing import Any

MEASURES = {
    "precision": "Precision",
    "recall": "Recall",
    "f": "F",
    "oov_rate": "OOV rate",
    "oov_recall": "OOV recall",
    "iv_recall": "IV recall",
}
CROSSINGS_UNIT = "per 1,000 gold words"
LABEL_HEADS = ["Label", "Precision", "Recall", "F", "Gold", "Predicted"]
ERROR_KINDS = {
    "missed": "Missed",
    "spurious": "Spurious",
    "wrong_edges": "With wrong edges",
    "wrong_label": "With a wrong label",
}
_CONFUSIONS_SHOWN = 10


def percent(share: float | None) -> str:
    return "n/a" if share is None else f"{100 * share:.2f}"


def interval_text(limits: list[float] | None) -> str:
    return f"95% interval {percent(limits[0])} to {percent(limits[1])}" if limits else ""


def comparison_text(against: dict[str, Any]) -> str:
    """The outcome of the paired test, in a line."""
    text = f"F difference {100 * against['f_difference']:+.2f}"
    if against["p_value"] is None:
        return f"{text} (too few sentences for a test)"
    p_value = "p < 0.001" if against["p_value"] < 0.001 else f"p = {against['p_value']:.3f}"
    return f"{text} ({interval_text(against['interval'])}), {p_value}"


def format_scores(scores: dict[str, Any]) -> str:
    """The result of `score`, `evaluate` or `evaluate_predicted` as lines of text, with shares in percent."""
    lines = [f"{scores['system']} on {scores['gold']}"] if "system" in scores else []
    body = {"tags": _tag_lines, "entities": _entity_lines}.get(scores.get("task", ""), _word_lines)(scores)
    return "\n".join(line.rstrip(" ") for line in lines + body)


def label_counts(scores: dict[str, Any]) -> str:
    unit = "words" if scores["task"] == "tags" else "entities"
    counts = ", ".join(f"{scores[f'{side}_{unit}']:,} {side}" for side in ("gold", "predicted", "correct"))
    return f"{scores['sentences']:,} sentences; {unit}: {counts}"


def label_rows(labels: dict[str, dict[str, Any]]) -> list[list[str]]:
    """Cells for the columns LABEL_HEADS."""
    return [
        [
            label,
            *(percent(row[key]) for key in ("precision", "recall", "f")),
            f"{row['gold']:,}",
            f"{row['predicted']:,}",
        ]
        for label, row in labels.items()
    ]


def label_notes(scores: dict[str, Any]) -> list[str]:
    """What a reader must know of how the labels were matched, and the comparison with a second system."""
    notes = []
    for side in ("gold", "predicted"):
        if renamed := scores.get("renamed", {}).get(side):
            pairs = ", ".join(f"{old} as {new}" for old, new in renamed.items())
            notes.append(f"Of the {side} labels, these count as others: {pairs}.")
        if left_out := scores.get("not_scored", {}).get(side):
            counts = ", ".join(f"{label} ({count:,})" for label, count in left_out.items())
            notes.append(f"Of the {side} labels, these are not scored: {counts}.")
    if against := scores.get("against"):
        notes.append(f"Against {against['system']} (F {percent(against['f'])}): {comparison_text(against)}.")
    return notes


def _main_lines(scores: dict[str, Any]) -> list[str]:
    limits = scores["confidence_intervals"]
    return [
        f"{MEASURES[key]:<12}{percent(scores[key]):>7}  {interval_text(limits[key])}"
        for key in ("precision", "recall", "f")
    ]


def _tag_block(scores: dict[str, Any]) -> list[str]:
    lines = [f"{'Accuracy':<12}{percent(scores['accuracy']):>7}  on the gold words", *_main_lines(scores)]
    if scores["confusions"]:
        lines += ["", "Commonest confusions:"]
    return lines + [
        f"{row['count']:>7,}  {row['gold']} tagged as {row['predicted']}: {' '.join(row['words'])}"
        for row in scores["confusions"][:_CONFUSIONS_SHOWN]
    ]


def _tag_lines(scores: dict[str, Any]) -> list[str]:
    lines = [label_counts(scores), f"F of the words alone: {percent(scores['word_f'])}", ""]
    if scores["is_universal"]:
        lines.append("Universal tags")
    lines += _tag_block(scores)
    if "universal" in scores and not scores["is_universal"]:
        lines += ["", "Universal tags", *_tag_block(scores["universal"])]
    notes = label_notes(scores)
    return [*lines, "", *notes] if notes else lines


def _entity_lines(scores: dict[str, Any]) -> list[str]:
    rows = [LABEL_HEADS, *label_rows(scores["labels"])]
    width = max(_width(row[0]) for row in rows)
    table = [
        row[0] + " " * (width - _width(row[0])) + "".join(f"{cell:>11}" for cell in row[1:]) for row in rows
    ]
    errors = ", ".join(f"{count:,} {ERROR_KINDS[kind].lower()}" for kind, count in scores["errors"].items())
    return [
        label_counts(scores),
        "",
        *_main_lines(scores),
        "",
        *table,
        "",
        f"Errors: {errors}.",
        *label_notes(scores),
    ]


def _width(text: str) -> int:
    """A Chinese character takes two columns of a terminal."""
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def _word_lines(scores: dict[str, Any]) -> list[str]:
    lines = [
        f"{scores['sentences']:,} sentences; words: {scores['gold_words']:,} gold, "
        f"{scores['predicted_words']:,} predicted, {scores['correct_words']:,} correct\n"
    ]
    for key, label in MEASURES.items():
        note = interval_text(scores["confidence_intervals"].get(key))
        if key == "oov_rate" and scores[key] is None:
            note = "needs --train-words"
        lines.append(f"{label:<12}{percent(scores[key]):>7}  {note}")
    if "crossings" in scores:  # scores that an earlier version saved have none
        lines.append(f"{'Crossings':<12}{scores['crossings']:>7.2f}  {CROSSINGS_UNIT}; lower is better")
    lines.append(f"{'Consistency':<12}{scores['consistency']:>7.3f}  bits; lower is better\n")
    for label, cell in [
        ("Word length", lambda row: row["length"]),
        ("Gold words", lambda row: f"{row['words']:,}"),
        ("Recall", lambda row: percent(row["recall"])),
    ]:
        lines.append(f"{label:<11}" + "".join(f" {cell(row):>7}" for row in scores["recall_by_length"]))
    notes = []
    if agreement := scores.get("agreement"):
        notes.append(
            f"The two models agree on {percent(agreement['at_all'])}% of sentences, "
            f"{percent(agreement['at_once'])}% at once."
        )
    if calibration := scores.get("calibration"):
        notes.append(f"Expected calibration error: {percent(calibration['expected_error'])} points.")
    if differing := scores.get("differing_lines"):
        notes.append(f"Lines whose characters differ from the gold's: {len(differing):,}.")
    if against := scores.get("against"):
        theirs = f"F {percent(against['f'])}"
        if "crossings" in against:
            theirs += f", crossings {against['crossings']:.2f}"
        notes.append(f"Against {against['system']} ({theirs}): {comparison_text(against)}.")
    return [*lines, "", *notes] if notes else lines
