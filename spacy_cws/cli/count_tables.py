"""Counts as a table: a long one with a row for each word, or a wide one with a column for each."""

import itertools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from spacy_cws.analysis.counting import category_sums
from spacy_cws.analysis.tally import Counted
from spacy_cws.errors import InputError
from spacy_cws.text.entries import Categories

_MOST_SHEET_COLUMNS = 16_384


class ResultTable(NamedTuple):
    columns: dict[str, type]
    rows: Iterable[Sequence[Any]]


def group_columns(names: Sequence[str], others: Iterable[str]) -> dict[str, type]:
    """The columns that name a group. One whose name is taken is called `group`, or `group_2` and so on."""
    columns: dict[str, type] = {}
    for name in names:
        choices = itertools.chain([name, "group"], (f"group_{k}" for k in itertools.count(2)))
        columns[next(choice for choice in choices if choice not in {*columns, *others})] = str
    return columns


def group_cells(group: Hashable) -> tuple[Hashable, ...]:
    """A group is a file, or a tuple with a cell of each column."""
    return group if isinstance(group, tuple) else (group,)


def long_table(
    whole: Counted, by: Sequence[str], only: Categories | None, min_count: int | None, top: int | None
) -> ResultTable:
    """`by` names the columns of the groups, if the table has any."""
    has_categories = only is not None and any(only.values())
    columns: dict[str, type] = {"word": str}
    if whole.labels is not None:
        columns["label"] = str
    if has_categories:
        columns["category"] = str
    columns |= {"count": int, "documents": int}

    def rows_of(group: Sequence[Hashable], counted: Counted) -> Iterator[tuple[Any, ...]]:
        counted = counted._replace(groups={})
        counted = (counted if only is None else counted.with_zeros(only)).shortened(min_count, top)
        texts = [counted.words] if counted.labels is None else [counted.words, counted.labels]
        if only and has_categories:
            texts.append([", ".join(only[word]) for word in counted.words])
        numbers = counted.counts.tolist(), counted.documents.tolist()
        return zip(*map(itertools.repeat, group), *texts, *numbers, strict=False)

    if not by:
        return ResultTable(columns, rows_of((), whole))
    parts = (rows_of(group_cells(group), counted) for group, counted in whole.groups.items())
    return ResultTable(group_columns(by, columns) | columns, itertools.chain.from_iterable(parts))


def wide_table(
    whole: Counted, by: Sequence[str], only: Categories | None, min_count: int | None, top: int | None
) -> ResultTable:
    """The limits choose the columns by their counts in the whole. A category's sum is of all its words."""
    overall = whole._replace(groups={})
    words = (overall if only is None else overall.with_zeros(only)).shortened(min_count, top).words
    if only is not None:
        words = list(filter(set(words).__contains__, only))
    columns = group_columns(by, ["total_words"]) | {"total_words": int}
    for names, suffix in ((words, " (word)"), (category_sums(overall, only or {}), " (category)")):
        for name in names:
            while name in columns:  # a category is often named after one of its words
                name += suffix
            columns[name] = int

    def row_of(group: Hashable, counted: Counted) -> list[Any]:
        counts = dict(zip(counted.words, counted.counts.tolist(), strict=True))
        sums = category_sums(counted, only or {}).values()
        return [*group_cells(group), counted.total_words, *(counts.get(word, 0) for word in words), *sums]

    return ResultTable(columns, itertools.starmap(row_of, whole.groups.items()))


def as_format(table: ResultTable, format_name: str) -> ResultTable:
    """A wide table, as this format can hold it."""
    if format_name == "xlsx" and len(table.columns) > _MOST_SHEET_COLUMNS:
        raise InputError(
            f"The table would have {len(table.columns):,} columns, and a sheet has at most "
            f"{_MOST_SHEET_COLUMNS:,}. Keep fewer words with --only, --top or --min-count, or write CSV"
        )
    if format_name == "text":  # which has no header of its own
        return ResultTable(table.columns, itertools.chain([list(table.columns)], table.rows))
    return table
