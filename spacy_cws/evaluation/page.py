"""The parts of a report: one HTML page that needs no other file and runs no script."""

from collections.abc import Collection, Iterable, Sequence
from html import escape
from typing import Any

from spacy_cws.evaluation.mistakes import Mistake
from spacy_cws.evaluation.terminal import MEASURES, interval_text, percent
from spacy_cws.files.html_page import html_page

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


def page(heading: str, scores: dict[str, Any], counts: str, body: str) -> str:
    system, gold = escape(scores["system"]), escape(scores["gold"])
    lead = f"<p><b>{system}</b> on <b>{gold}</b><br>{counts} Shares are in percent.</p>"
    main = f"<main><header><h1>{heading}</h1>\n{lead}</header>\n{body}\n</main>"
    return html_page(f"{scores['system']} on {scores['gold']}", _STYLE, main, "en")


def section(title: str, lead: str, body: str = "") -> str:
    return f"<section><h2>{title}</h2><p>{escape(lead)}</p>{body}</section>\n"


def tile(label: str, value: str, note: str) -> str:
    return f"<div><dt>{label}</dt><dd>{value}<small>{note}</small></dd></div>"


def main_tiles(scores: dict[str, Any]) -> str:
    return "".join(
        tile(MEASURES[key], percent(scores[key]), interval_text(scores["confidence_intervals"][key]))
        for key in ("f", "precision", "recall")
    )


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The first column names the row, and the others hold numbers."""

    def line(cells: Sequence[str], tag: str) -> str:
        numbers = "".join(f'<{tag} class="number">{escape(cell)}</{tag}>' for cell in cells[1:])
        return f"<tr><{tag}>{escape(cells[0])}</{tag}>{numbers}</tr>"

    body = "".join(f"<tbody>{line(row, 'td')}</tbody>" for row in rows)
    return f"<table><thead>{line(heads, 'th')}</thead>{body}</table>"


def mistakes_table(mistakes: Iterable[Mistake], known: Collection[str] | None = None) -> str:
    def row(mistake: Mistake, side: str, words: tuple[str, ...], first_cell: str = "") -> str:
        chips = "".join(
            f'<span class="word{" unknown" if known and word not in known else ""}">{escape(word)}</span>'
            for word in words
        )
        return (
            f'<tr class="{side.lower()}">{first_cell}<th scope="row">{side}</th>'
            f'<td class="context before" lang="zh">{escape(mistake.before)}</td>'
            f'<td class="stretch" lang="zh">{chips or escape(mistake.text)}'
            f'<span class="context">{escape(mistake.after)}</span></td></tr>'
        )

    rows = "\n".join(
        "<tbody>"
        + row(mistake, "Gold", mistake.gold, f'<td class="times" rowspan="2">{mistake.times:,}×</td>')
        + row(mistake, "Predicted", mistake.predicted)
        + "</tbody>"
        for mistake in mistakes
    )
    return f'<table class="mistakes">{rows}</table>'
