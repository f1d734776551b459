"""The report's HTML. All that comes from a user passes through `_text`, and stands only where text can."""

import html
import itertools
import os
import re
from collections.abc import Hashable, Iterable

from spacy_cws.analysis.contexts import Contexts
from spacy_cws.analysis.counting import Tally, WordCounts
from spacy_cws.analysis.numerals import is_numeral
from spacy_cws.analysis.report import cloud
from spacy_cws.analysis.report.contrasts import contrasts
from spacy_cws.analysis.report.style import N_COLOURS, STYLE
from spacy_cws.text.folding import folded

_IN_CHART, _IN_CLOUD, _IN_GROUP, _GROUPS, _CONTEXTS = 16, 150, 10, 120, 4
# Controls, and the marks that would turn the direction of the text around them.
_UNSHOWN = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_HEAD = """<!DOCTYPE html>
<meta charset="utf-8">
<meta name="generator" content="spacy-cws">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
"""


def _text(value: object) -> str:
    return html.escape(_UNSHOWN.sub(" ", str(value)))


def _heading(english: str, chinese: str, note: str = "") -> str:
    return f'<h2><span lang="en">{english}</span> <span>{chinese}</span> <small lang="en">{note}</small></h2>'


class _Page:
    def __init__(self, counts: WordCounts) -> None:
        self._counts = counts
        self._anchors: dict[str, str] = {}  # of the words that have been shown
        self._top = self._first(counts, _IN_CLOUD)
        names = [str(group) for group in counts.groups]
        folder = os.path.dirname(os.path.commonprefix(names)) + os.sep
        self._folder = (
            folder if all(map(os.path.isfile, names)) else ""
        )  # which the files' names can do without

    def _first(self, words: Iterable[str], n: int) -> list[str]:
        """Numerals are not shown, unless they were counted as entities."""
        shown = (word for word in words if self._counts.labels or not is_numeral(folded(word)))
        return list(itertools.islice(shown, n))

    def _link(self, word: str, attributes: str = "", after: str = "") -> str:
        anchor = self._anchors.setdefault(word, f"w{len(self._anchors)}")
        return f'<a href="#{anchor}"{attributes}>{_text(word)}{after}</a>'

    def _name(self, group: Hashable) -> str:
        return _text(str(group).removeprefix(self._folder) or "—")

    def chart(self) -> str:
        rows = []
        for word in self._top[:_IN_CHART]:
            count = self._counts[word]
            bar = f'<i style="width:{100 * count / self._counts[self._top[0]]:.1f}%"></i>'
            rows.append(f"<tr><th>{self._link(word)}</th><td>{bar}</td><td>{count:,}</td></tr>")
        return f'{_heading("Top words", "高频词")}<table class="chart">{"".join(rows)}</table>'

    def cloud(self) -> str:
        links = []
        for rank, box in enumerate(cloud.cloud([(word, self._counts[word]) for word in self._top])):
            lengths = zip(("font-size", "left", "top", "width", "line-height"), box[1:], strict=True)
            style = ";".join(f"{name}:{100 * cells / cloud.WIDTH:.3f}cqw" for name, cells in lengths)
            attributes = f' class="c{rank % N_COLOURS}" style="{style}" title="{self._counts[box.word]:,}"'
            links.append(self._link(box.word, attributes))
        shape = f"aspect-ratio:{cloud.WIDTH}/{cloud.HEIGHT}"
        heading = _heading("Word cloud", "词云", "Click a word to see it in context.")
        return f'{heading}<div class="cloud" style="{shape}">{"".join(links)}</div>'

    def groups(self) -> str:
        groups, n_words = self._counts.groups, self._counts.total()
        shown = set(sorted(groups, key=lambda group: -groups[group].total())[:_GROUPS])
        cards = []
        for group in filter(shown.__contains__, groups):
            own = groups[group]
            words = self._first((word for word, _ in contrasts(own, self._counts, n_words)), _IN_GROUP)
            links = " ".join(self._link(word, after=f"<small>{own[word]:,}</small>") for word in words)
            links = links or '<small lang="en">No word stands out.</small>'
            cards.append(f"<div><h3>{self._name(group)}</h3>{links}</div>")
        note = "The words that each one uses more than the others do, with their counts there."
        if len(shown) < len(groups):
            note += f" These are the largest {len(shown)} of {len(groups):,}."
        return f'{_heading("What sets each apart", "特征词", note)}<div class="groups">{"".join(cards)}</div>'

    def contexts(self, contexts: Contexts) -> str:
        """Of all the words that the other parts have shown."""
        entries = []
        for word in sorted(self._anchors, key=lambda word: -self._counts[word]):
            lines = "".join(
                f"<p><span><bdi>{_text(before)}</bdi></span><b>{_text(spelling)}</b><span>{_text(after)}</span>"
                f"<small>{self._name(group) if self._counts.groups else ''}</small></p>"
                for before, spelling, after, group in contexts.of(word, _CONTEXTS)
            )
            count, documents = self._counts[word], self._counts.documents[word]
            facts = f"{_text(self._counts.labels.get(word, ''))} {count:,} 次 · {documents:,} 篇"
            heading = f"<h3>{_text(word)} <small>{facts}</small></h3>"
            entries.append(f'<div class="entry" id="{self._anchors[word]}">{heading}<div>{lines}</div></div>')
        return _heading("In context", "上下文", "With each word's count and documents.") + "\n".join(entries)


def report_page(title: str, counts: WordCounts, tally: Tally) -> str:
    """`counts` are those of the tally, which has gathered contexts."""
    assert tally.contexts
    page, title = _Page(counts), _text(title or "Word counts")
    figures = {
        "documents 文档": tally.n_documents,
        "characters 字符": tally.n_characters,
        "words counted 词次": counts.total(),
        "different words 词种": len(counts),
    }
    summary = "".join(f"<div><b>{number:,}</b>{name}</div>" for name, number in figures.items())
    sections = [page.cloud(), page.chart()] if counts else ['<p lang="en">No word was counted.</p>']
    sections += [page.groups()] if len(counts.groups) > 1 and counts else []
    sections += [page.contexts(tally.contexts)] if counts else []
    body = "\n".join(f"<section>{section}</section>" for section in sections)
    return (
        f"{_HEAD}<title>{title}</title>\n<style>{STYLE}</style>\n"
        f'<body lang="zh"><header><h1>{title}</h1>{summary}</header>\n<main>{body}</main></body>\n'
    )
