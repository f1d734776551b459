"""The report on a segmentation."""

from collections.abc import Collection
from typing import Any

from spacy_cws.evaluation.alignment import Alignment
from spacy_cws.evaluation.charts import Bar, bar_chart, calibration_chart
from spacy_cws.evaluation.mistakes import Mistake, commonest_mistakes
from spacy_cws.evaluation.page import main_tiles, mistakes_table, page, section, table, tile
from spacy_cws.evaluation.terminal import CROSSINGS_UNIT, MEASURES, comparison_text, percent

_MISTAKES_SHOWN = 40
_CROSSINGS_SHOWN = 20
_LINES_SHOWN = 200
_ITERATION_BINS = {"1": 1, "2": 2, "3–5": 5, "6–10": 10, "11–20": 20, "21–50": 50, "51+": float("inf")}


def render_report(scores: dict[str, Any], alignment: Alignment, known: Collection[str] | None) -> str:
    counts = (
        f"{scores['sentences']:,} sentences. Words: {scores['gold_words']:,} gold, "
        f"{scores['predicted_words']:,} predicted, {scores['correct_words']:,} correct."
    )
    charts = _lengths(scores) + _calibration(scores) + _iterations(scores)
    body = (
        f'{_tiles(scores)}{_comparison(scores)}{_differing(scores)}\n<div class="charts">{charts}</div>\n'
        f"{_crossings(alignment, known)}{_errors(alignment, known)}"
    )
    return page("Word segmentation report", scores, counts, body)


def _tiles(scores: dict[str, Any]) -> str:
    notes = {
        "oov_rate": "gold words not in training",
        "oov_recall": "of words not in training",
        "iv_recall": "of words seen in training",
    }
    rest = [
        tile(
            MEASURES[key], percent(scores[key]), "needs --train-words" if scores["oov_rate"] is None else note
        )
        for key, note in notes.items()
    ]
    rest.append(tile("Crossings", f"{scores['crossings']:.2f}", f"{CROSSINGS_UNIT}; lower is better"))
    rest.append(tile("Consistency", f"{scores['consistency']:.3f}", "bits; lower is better"))
    return f"<dl>{main_tiles(scores)}</dl>\n<dl>{''.join(rest)}</dl>\n"


def _comparison(scores: dict[str, Any]) -> str:
    if not (against := scores.get("against")):
        return ""
    keys = [key for key in MEASURES if key in against]
    labels = [*(MEASURES[key] for key in keys), "Crossings", "Consistency"]
    rows = [
        [
            side["system"],
            *(percent(side[key]) for key in keys),
            f"{side['crossings']:.2f}",
            f"{side['consistency']:.3f}",
        ]
        for side in (scores, against)
    ]
    return section("Paired bootstrap test", f"{comparison_text(against)}.", table(["System", *labels], rows))


def _differing(scores: dict[str, Any]) -> str:
    lines = [str(pair["predicted"]) for pair in scores["differing_lines"]]
    if not lines:
        return ""
    more = f" and {len(lines) - _LINES_SHOWN:,} more" if len(lines) > _LINES_SHOWN else ""
    lead = f"Scored by alignment, and left out of the errors below: {', '.join(lines[:_LINES_SHOWN])}{more}."
    return section("Lines whose characters differ from the gold's", lead)


def _lengths(scores: dict[str, Any]) -> str:
    bars = [
        Bar(row["length"], row["recall"], percent(row["recall"]), f"{row['words']:,}")
        for row in scores["recall_by_length"]
    ]
    title = "Recall by word length"
    chart = bar_chart(title, bars, "Characters in the word, and gold words")
    return section(title, "The share of gold words found.", chart)


def _calibration(scores: dict[str, Any]) -> str:
    if not (calibration := scores.get("calibration")):
        return ""
    points = [
        (row["probability"], row["precision"], row["words"]) for row in calibration["bins"] if row["words"]
    ]
    lead = f"Share of words right; expected error {percent(calibration['expected_error'])} points."
    return section("Calibration", lead, calibration_chart("Calibration", points))


def _iterations(scores: dict[str, Any]) -> str:
    if not (agreement := scores.get("agreement")):
        return ""
    counts = dict.fromkeys(_ITERATION_BINS, 0) | {"never": agreement["never"]}
    for row in agreement["histogram"]:
        label = next(label for label, most in _ITERATION_BINS.items() if row["iterations"] <= most)
        counts[label] += row["sentences"]
    total = scores["sentences"]
    bars = [
        Bar(label, count / total, percent(count / total), f"{count:,}") for label, count in counts.items()
    ]
    title = "Iterations of dual decomposition"
    lead = f"The two models agree on {percent(agreement['at_all'])}% of sentences."
    return section(title, lead, bar_chart(title, bars, "Iterations until agreement, and sentences"))


def _crossings(alignment: Alignment, known: Collection[str] | None) -> str:
    mistakes = commonest_mistakes(alignment, _CROSSINGS_SHOWN, only_crossings=True)
    lead = "Gold words that are cut inside and also run into a neighbour."
    return _mistakes("Commonest crossings", lead, mistakes, known)


def _errors(alignment: Alignment, known: Collection[str] | None) -> str:
    lead = "Every kind of difference, including words that are only split or only joined."
    return _mistakes("Commonest errors", lead, commonest_mistakes(alignment, _MISTAKES_SHOWN), known)


def _mistakes(title: str, lead: str, mistakes: list[Mistake], known: Collection[str] | None) -> str:
    if not mistakes:
        return section(title, "None.")
    lead += " Each is shown where it first occurs."
    if known:
        lead += " Dotted words are not in training."
    return section(title, lead, mistakes_table(mistakes, known))
