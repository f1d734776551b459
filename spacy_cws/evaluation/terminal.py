"""Scores as text for the terminal."""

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
    lines.append(
        f"{scores['sentences']:,} sentences; words: {scores['gold_words']:,} gold, "
        f"{scores['predicted_words']:,} predicted, {scores['correct_words']:,} correct\n"
    )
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
    return "\n".join(line.rstrip(" ") for line in lines + [""] * bool(notes) + notes)
