"""What the report of `count` says about its collection, and about the options that made it."""

import argparse
import os
from collections.abc import Iterable

from spacy_cws.analysis.report.page import Setting, Summary
from spacy_cws.analysis.tally import Counted, Tally
from spacy_cws.annotator import engine_of
from spacy_cws.cli.inputs import shown_path

_NAMES_SHOWN = 3
_YES = "yes 是"
_STOP_LISTS = {"default": "default 默认", "none": "none 无"}


def _file_names(paths: Iterable[str]) -> list[str]:
    """Without their folders, since the page is passed on."""
    return [shown_path(os.path.basename(os.path.abspath(path))) for path in paths]


def _settings(options: argparse.Namespace, tally: Tally) -> list[Setting]:
    usual = "none" if tally.selection.has_labels else "default"
    lists = ["none"] if options.only else options.stop_words or [usual]
    values = {
        ("Model", "模型"): engine_of(tally.selection.segmenter).meta["name"],
        ("Column", "文本列"): options.column,
        ("Grouped by", "分组列"): options.by,
        ("Dictionaries", "词典"): _file_names([*options.soft_dict, *options.user_dict, *options.names]),
        ("Entities", "实体"): options.labels or options.entities,
        ("New names learnt", "学习新名称"): tally.selection.has_labels and options.new_names,
        ("Amounts", "金额与数量"): options.amounts,
        ("Only these words", "指定词表"): _file_names(options.only),
        ("Stop words", "停用词"): [_STOP_LISTS.get(path) or _file_names([path])[0] for path in lists],
        ("Synonyms", "同义词"): _file_names(filter(None, [options.synonyms])),
        ("Negations apart", "区分否定"): options.negations,
        ("Tags", "词性"): options.pos,
        ("Punctuation", "含标点"): options.punctuation,
        ("Shortest word", "最小词长"): options.min_length > 1 and options.min_length,
        ("Lowest count", "最小词频"): options.min_count,
        ("Top words", "最多词数"): options.top,
        ("Repaired", "修复断行"): options.repair,
    }
    return [Setting(*names, _shown(value)) for names, value in values.items() if value]


def _shown(value: object) -> str:
    if value is True:
        return _YES
    return ", ".join(value) if isinstance(value, list) else str(value)


def summary_of(options: argparse.Namespace, tally: Tally, counted: Counted) -> Summary:
    names = _file_names(path for path in options.files if path != "-")
    if len(names) > _NAMES_SHOWN:
        names[_NAMES_SHOWN:] = ["…"]
    return Summary(
        title=", ".join(names),
        n_documents=tally.n_documents,
        n_characters=tally.n_characters,
        n_words=int(counted.counts.sum()),
        n_different=len(counted.words),
        settings=_settings(options, tally),
    )
