"""The evaluation as one HTML page that needs no other file and runs no script."""

from collections.abc import Collection
from html import escape
from typing import Any

from spacy_cws.evaluation.alignment import Alignment
from spacy_cws.evaluation.charts import Bar, bar_chart, calibration_chart
from spacy_cws.evaluation.mistakes import Mistake, commonest_mistakes
from spacy_cws.evaluation.terminal import CROSSINGS_UNIT, MEASURES, comparison_text, interval_text, percent

_MISTAKES_SHOWN = 40
_CROSSINGS_SHOWN = 20
_LINES_SHOWN = 200
_ITERATION_BINS = {"1": 1, "2": 2, "3–5": 5, "6–10": 10, "11–20": 20, "21–50": 50, "51+": float("inf")}
_STYLE = """
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1c2430; --soft: #5d6878;
  --line: #e1e5ea; --accent: #2f66b3; --gold: #d8f0de; --wrong: #fcdfda }
@media (prefers-color-scheme: dark) { :root { --page: #14181e; --card: #1d232b; --ink: #e6eaf0;
  --soft: #9aa6b5; --line: #313a46; --accent: #78a9ee; --gold: #22492f; --wrong: #5e2c27 } }
body { margin: 0; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, "Noto Sans CJK SC", "PingFang SC", "Microsoft YaHei", sans-serif }
main { max-width: 1000px; margin: auto; padding: 32px 16px; display: grid; gap: 16px;
  grid-template-columns: minmax(0, 1fr) }
h1 { margin: 0; font-size: 26px } h2 { margin: 0; font-size: 17px }
p { margin: 2px 0 10px; color: var(--soft); overflow-wrap: anywhere } p b { color: var(--ink) }
section, dl div { background: var(--card); border: 1px solid var(--line); border-radius: 8px;
  padding: 14px 18px; overflow-x: auto }
dl, .charts { display: grid; gap: 16px; margin: 0;
  grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)) }
.charts { grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr)) }
.charts > :last-child:nth-child(odd) { grid-column: 1 / -1 }
dt, small, th { color: var(--soft); font-size: 13px; font-weight: 400 } small { display: block }
dd { margin: 0; font-size: 26px; font-weight: 600 }
dl:first-of-type dd { font-size: 34px; color: var(--accent) }
svg { display: block; width: 100%; max-width: 480px; margin: auto }
svg text { font-size: 11px; fill: var(--soft); text-anchor: middle }
svg .tick { text-anchor: end } svg .value { fill: var(--ink); font-size: 12px;
  stroke: var(--card); stroke-width: 4px; paint-order: stroke }
svg line { stroke: var(--line) } svg .ideal { stroke: var(--soft); stroke-dasharray: 4 4 }
svg rect, svg circle { fill: var(--accent) }
svg polyline { fill: none; stroke: var(--accent); stroke-width: 1.5 }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 3px 8px; text-align: left } tbody { border-top: 1px solid var(--line) }
tbody tr:first-child > * { padding-top: 9px } tbody tr:last-child > * { padding-bottom: 9px }
.number { text-align: right } .times { width: 3em; text-align: right; font-weight: 600 }
.mistakes th[scope=row] { width: 5em } .context { color: var(--soft); white-space: nowrap }
.before { width: 10em; text-align: right; padding-right: 2px } .stretch { padding-left: 2px }
.word { display: inline-block; padding: 0 5px; margin: 1px 5px 1px 0; border-radius: 4px; font-size: 16px;
  overflow-wrap: anywhere; unicode-bidi: isolate }
.gold .word { background: var(--gold) } .predicted .word { background: var(--wrong) }
.unknown { text-decoration: underline dotted; text-underline-offset: 4px }
@media (max-width: 600px) { section { padding: 12px } th, td { padding: 3px 4px; font-size: 13px }
  dl:first-of-type > :first-child { grid-column: 1 / -1 } .context { white-space: normal } }
"""


def render_report(scores: dict[str, Any], alignment: Alignment, known: Collection[str] | None) -> str:
    system, gold = escape(scores["system"]), escape(scores["gold"])
    charts = _lengths(scores) + _calibration(scores) + _iterations(scores)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{system} on {gold}</title><style>{_STYLE}</style></head>
<body><main><header><h1>Word segmentation report</h1>
<p><b>{system}</b> on <b>{gold}</b><br>{scores["sentences"]:,} sentences.
Words: {scores["gold_words"]:,} gold, {scores["predicted_words"]:,} predicted,
{scores["correct_words"]:,} correct. Shares are in percent.</p></header>
{_tiles(scores)}{_comparison(scores)}{_differing(scores)}
<div class="charts">{charts}</div>
{_crossings(alignment, known)}{_errors(alignment, known)}
</main></body></html>
"""


def _section(title: str, lead: str, body: str = "") -> str:
    return f"<section><h2>{title}</h2><p>{escape(lead)}</p>{body}</section>\n"


def _tiles(scores: dict[str, Any]) -> str:
    def tile(label: str, value: str, note: str) -> str:
        return f"<div><dt>{label}</dt><dd>{value}<small>{note}</small></dd></div>"

    main = [
        tile(MEASURES[key], percent(scores[key]), interval_text(scores["confidence_intervals"][key]))
        for key in ("f", "precision", "recall")
    ]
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
    return f"<dl>{''.join(main)}</dl>\n<dl>{''.join(rest)}</dl>\n"


def _comparison(scores: dict[str, Any]) -> str:
    if not (against := scores.get("against")):
        return ""
    keys = [key for key in MEASURES if key in against]
    labels = [*map(MEASURES.get, keys), "Crossings", "Consistency"]
    head = "".join(f'<th class="number">{label}</th>' for label in labels)
    rows = "".join(
        f"<tbody><tr><td>{escape(side['system'])}</td>"
        + "".join(f'<td class="number">{percent(side[key])}</td>' for key in keys)
        + f'<td class="number">{side["crossings"]:.2f}</td>'
        + f'<td class="number">{side["consistency"]:.3f}</td></tr></tbody>'
        for side in (scores, against)
    )
    table = f"<table><thead><tr><th>System</th>{head}</tr></thead>{rows}</table>"
    return _section("Paired bootstrap test", f"{comparison_text(against)}.", table)


def _differing(scores: dict[str, Any]) -> str:
    lines = [str(pair["predicted"]) for pair in scores["differing_lines"]]
    if not lines:
        return ""
    more = f" and {len(lines) - _LINES_SHOWN:,} more" if len(lines) > _LINES_SHOWN else ""
    lead = f"Scored by alignment, and left out of the errors below: {', '.join(lines[:_LINES_SHOWN])}{more}."
    return _section("Lines whose characters differ from the gold's", lead)


def _lengths(scores: dict[str, Any]) -> str:
    bars = [
        Bar(row["length"], row["recall"], percent(row["recall"]), f"{row['words']:,}")
        for row in scores["recall_by_length"]
    ]
    title = "Recall by word length"
    chart = bar_chart(title, bars, "Characters in the word, and gold words")
    return _section(title, "The share of gold words found.", chart)


def _calibration(scores: dict[str, Any]) -> str:
    if not (calibration := scores.get("calibration")):
        return ""
    points = [
        (row["probability"], row["precision"], row["words"]) for row in calibration["bins"] if row["words"]
    ]
    lead = f"Share of words right; expected error {percent(calibration['expected_error'])} points."
    return _section("Calibration", lead, calibration_chart("Calibration", points))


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
    return _section(title, lead, bar_chart(title, bars, "Iterations until agreement, and sentences"))


def _crossings(alignment: Alignment, known: Collection[str] | None) -> str:
    mistakes = commonest_mistakes(alignment, _CROSSINGS_SHOWN, only_crossings=True)
    lead = "Gold words that are cut inside and also run into a neighbour."
    return _mistakes("Commonest crossings", lead, mistakes, known)


def _errors(alignment: Alignment, known: Collection[str] | None) -> str:
    lead = "Every kind of difference, including words that are only split or only joined."
    return _mistakes("Commonest errors", lead, commonest_mistakes(alignment, _MISTAKES_SHOWN), known)


def _mistakes(title: str, lead: str, mistakes: list[Mistake], known: Collection[str] | None) -> str:
    if not mistakes:
        return _section(title, "None.")

    def row(mistake: Mistake, side: str, words: tuple[str, ...], first_cell: str = "") -> str:
        chips = "".join(
            f'<span class="word{" unknown" if known and word not in known else ""}">{escape(word)}</span>'
            for word in words
        )
        return (
            f'<tr class="{side.lower()}">{first_cell}<th scope="row">{side}</th>'
            f'<td class="context before" lang="zh">{escape(mistake.before)}</td>'
            f'<td class="stretch" lang="zh">{chips}'
            f'<span class="context">{escape(mistake.after)}</span></td></tr>'
        )

    rows = "\n".join(
        "<tbody>"
        + row(mistake, "Gold", mistake.gold, f'<td class="times" rowspan="2">{mistake.times:,}×</td>')
        + row(mistake, "Predicted", mistake.predicted)
        + "</tbody>"
        for mistake in mistakes
    )
    lead += " Each is shown where it first occurs." + " Dotted words are not in training." * bool(known)
    return _section(title, lead, f'<table class="mistakes">{rows}</table>')
