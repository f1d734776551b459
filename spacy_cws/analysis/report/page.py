"""The report's HTML. All that comes from a user is `escaped`, and stands only where text can."""

import itertools
import os
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from spacy_cws.analysis.counting import WordCounts
from spacy_cws.analysis.report import cloud
from spacy_cws.analysis.report.contrasts import contrasts
from spacy_cws.analysis.report.drawing import escaped, inline_cloud
from spacy_cws.analysis.report.material import Material
from spacy_cws.analysis.report.style import STYLE
from spacy_cws.files.html_page import html_page

_IN_CHART, _IN_GROUP_CHART, _IN_CONTRAST, _CONTEXTS = 16, 6, 8, 4
_GROUPS, _GROUPS_UNFOLDED = 120, 8


class Setting(NamedTuple):
    """One of the choices that made the counts."""

    english: str
    chinese: str
    value: str


class Summary(NamedTuple):
    """What the page says about the whole collection. Its figures are those of the table."""

    title: str
    n_documents: int
    n_characters: int
    n_words: int
    n_different: int
    settings: list[Setting]


def _both(english: str, chinese: str) -> str:
    return f'<span lang="en">{english}</span> <span>{chinese}</span>'


def _hint(english: str, chinese: str) -> str:
    return f'<p class="hint">{_both(english, chinese)}</p>'


def top_words(counts: WordCounts, min_count: int | None, top: int | None) -> list[tuple[str, int]]:
    """(word, count) for as many as a cloud can hold."""
    first = itertools.islice(counts.items(), min(top or cloud.WIDE.n_words, cloud.WIDE.n_words))
    return [(word, count) for word, count in first if count >= (min_count or 1)]


class _Page:
    def __init__(self, material: Material, min_count: int | None, top: int | None) -> None:
        self._material, self._min_count = material, min_count
        self.counts = material.counts()
        self._n_words = self.counts.total()
        self.top = top_words(self.counts, min_count, top)
        self._anchors: dict[str, str] = {}  # of the words that have been shown
        names = [str(group) for group in self.counts.groups]
        self._folder = ""  # which the files' names can do without
        if all(map(os.path.isfile, names)):
            self._folder = os.path.dirname(os.path.commonprefix(names)) + os.sep

    def _link(self, word: str, markup: str) -> str:
        anchor = self._anchors.setdefault(word, f"w{len(self._anchors)}")
        return f'<a href="#{anchor}">{markup}</a>'

    def _name(self, group: Hashable) -> str:
        parts = group if isinstance(group, tuple) else (str(group).removeprefix(self._folder),)
        return " · ".join(escaped(part) or "—" for part in parts)

    def _bars(self, counted: Sequence[tuple[str, int]]) -> str:
        rows = (
            f"<tr><th>{self._link(word, escaped(word))}</th>"
            f'<td><i style="width:{100 * count / counted[0][1]:.1f}%"></i></td><td>{count:,}</td></tr>'
            for word, count in counted
        )
        return f'<table class="chart">{"".join(rows)}</table>'

    def chart(self) -> str:
        return f"<h2>{_both('Top words', '高频词')}</h2>{self._bars(self.top[:_IN_CHART])}"

    def cloud(self) -> str:
        """A phone gets a layout of its own with fewer words, so that the smallest can be read."""
        wide = inline_cloud(self.top, cloud.WIDE, "wide", self._link)
        narrow = inline_cloud(self.top, cloud.NARROW, "narrow", self._link)
        hint = _hint("Click a word to see it in context.", "点击词语可查看上下文。")
        return f"<h2>{_both('Word cloud', '词云')}</h2>{hint}{wide}{narrow}"

    def _card(self, group: Hashable) -> str:
        own = self.counts.groups[group]
        found = (word for word, _ in contrasts(own, self.counts, self._n_words))
        typical = [word for word in found if own[word] >= (self._min_count or 1)][:_IN_CONTRAST]
        links = " ".join(self._link(word, f"{escaped(word)}<small>{own[word]:,}</small>") for word in typical)
        links = links or f"<small>{_both('No word stands out.', '没有特征词。')}</small>"
        bars = self._bars(top_words(own, self._min_count, _IN_GROUP_CHART))
        return f'<div><h3>{self._name(group)}</h3>{bars}<p class="typical">{links}</p></div>'

    def groups(self) -> str:
        groups = self.counts.groups
        largest = set(sorted(groups, key=lambda group: -groups[group].total())[:_GROUPS])
        cards = [self._card(group) for group in groups if group in largest]
        english = "Each group's top words, and below them the words that it uses more than the others do."
        chinese = "每组的高频词，下方是该组比其他组用得多的特征词。"
        if len(cards) < len(groups):
            english += f" These are the largest {len(cards)} of {len(groups):,}."
            chinese += f"共 {len(groups):,} 组，这里是最大的 {len(cards)} 组。"
        first, more = cards[:_GROUPS_UNFOLDED], cards[_GROUPS_UNFOLDED:]
        parts = [f"<h2>{_both('Groups', '分组')}</h2>", _hint(english, chinese)]
        parts.append(f'<div class="groups">{"".join(first)}</div>')
        if more:
            summary = f"<summary>{_both(f'{len(more)} more', f'其余 {len(more)} 组')}</summary>"
            parts.append(f'<details>{summary}<div class="groups">{"".join(more)}</div></details>')
        return "".join(parts)

    def _entry(self, word: str) -> str:
        lines = []
        for before, spelling, after, group in self._material.contexts.of(word, _CONTEXTS):
            label = f"<small>{self._name(group)}</small>" if self.counts.groups else ""
            line = f"<span><bdi>{escaped(before)}</bdi></span><b>{escaped(spelling)}</b>"
            lines.append(f"<li><p>{line}<span>{escaped(after)}</span></p>{label}</li>")
        label = escaped(self.counts.labels.get(word, ""))
        facts = f"{label} {self.counts[word]:,} 次 · {self.counts.documents[word]:,} 篇"
        close = f'<a class="close" href="#closed">{_both("Close", "关闭")}</a>'
        heading = f"<h3>{escaped(word)} <small>{facts}</small></h3>"
        return (
            f'<div class="entry" id="{self._anchors[word]}">{close}{heading}<ul>{"".join(lines)}</ul></div>'
        )

    def contexts(self) -> str:
        """The contexts of all the words that the page has shown. Each is hidden until its word is clicked."""
        words = sorted(self._anchors, key=lambda word: -self.counts[word])
        summary = f"<summary>{_both('Show every word in context', '展开全部词语的上下文')}</summary>"
        hint = _hint("With each word's count and its number of documents.", "附每个词的词频和文档数。")
        return f'<details>{summary}{hint}</details><i id="closed"></i>' + "\n".join(map(self._entry, words))


def _settings(settings: list[Setting], drops_litter: bool) -> str:
    items = (f"<div><dt>{_both(*names)}</dt><dd>{escaped(value)}</dd></div>" for *names, value in settings)
    parts = [f"<h2>{_both('Filters', '筛选条件')}</h2><dl>{''.join(items)}</dl>"]
    if drops_litter:
        english = "Numbers, units, addresses, stickers and laughter are in the table, but not on this page."
        parts.append(_hint(english, "本页还略去了数字、单位、网址、表情和笑声，词频表中仍有这些词。"))
    return "".join(parts)


def report_page(
    summary: Summary, material: Material, min_count: int | None = None, top: int | None = None
) -> str:
    page, title = _Page(material, min_count, top), summary.title or "Word counts"
    figures = {
        _both("documents", "文档"): summary.n_documents,
        _both("characters", "字符"): summary.n_characters,
        _both("words counted", "词次"): summary.n_words,
        _both("different words", "词种"): summary.n_different,
    }
    header = "".join(f"<div><b>{number:,}</b>{name}</div>" for name, number in figures.items())
    if page.top:
        sections = {"cloud": page.cloud(), "top": page.chart()}
    else:
        sections = {"empty": _hint("There is no word to show.", "没有可显示的词。")}
    if page.top and len(page.counts.groups) > 1:
        sections["by-group"] = page.groups()
    sections["filters"] = _settings(summary.settings, material.drops_litter)
    if page.top:
        sections["contexts"] = page.contexts()
    body = "\n".join(f'<section class="{name}">{section}</section>' for name, section in sections.items())
    body = f"<header><h1>{escaped(title)}</h1>{header}</header>\n<main>{body}</main>"
    return html_page(title, STYLE, body, "zh")
