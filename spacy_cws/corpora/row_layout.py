"""Whether a file has one token a line, and which of its columns hold the tokens and the tags."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from spacy_cws.corpora import clues
from spacy_cws.corpora.clues import mostly
from spacy_cws.corpora.parts import TAG_KINDS, Choice, Lines
from spacy_cws.corpora.sentence import ENTITY_TAG, UNIVERSAL_TAGS
from spacy_cws.files.delimited import rows_of
from spacy_cws.files.layout import Layout

_DELIMITERS = "\t,; "
_SENTENCE_NUMBER = re.compile(r"(?i)sent(?:ence)?[ _]?(?:id|#|no\.?|number)?|句子?(?:编号|号)?")
_QUOTED_TAG = re.compile(r'\t"\w[^"\t]*"')
_HAS_DIGIT = re.compile("[0-9]")  # as an id has
_SENTENCE_END = re.compile(r"\S\n\s*\n\s*\S")
_ADJACENT_ROWS = re.compile(r"\S\n.*\S")

Column = list[str]  # its cells in the sample


class Columns(NamedTuple):
    token: int
    tag: int | None = None
    universal: int | None = None
    entity_tag: int | None = None
    sentence_number: int | None = None


class RowLayout(NamedTuple):
    delimiter: str  # a space stands for any whitespace
    lines_above: int  # of titles and the header
    width: int
    columns: Columns
    tags_seen: frozenset[str]


def split_row(line: str, delimiter: str) -> list[str]:
    """A token that is whitespace gives an empty cell."""
    if delimiter == " " or delimiter == "\t" and "\t" not in line:
        cells = line.split()
        return ["", *cells] if len(cells) == 1 and line[0].isspace() else cells
    is_quoted = '"' in line and (delimiter != "\t" or line.count('"') >= 4 or _QUOTED_TAG.search(line))
    cells = next(rows_of([line], delimiter)).cells if is_quoted else line.split(delimiter)
    return [cell.strip() for cell in cells]


def _table(rows: list[str], delimiter: str) -> list[list[str]]:
    return [cells for row in rows if any(cells := split_row(row, delimiter))]


def find_row_layout(file: Lines, layout: Layout, choice: Choice) -> RowLayout | None:
    """`layout` is the file's as a table, which finds a header below titles."""
    delimiter, names, lines_above = layout.separator, layout.names, layout.lines_above
    if not _is_header(names, choice):
        rows = clues.sample_rows(file.lines)
        if not (delimiter := next((each for each in _DELIMITERS if _fits(rows, each, choice)), "")):
            return None
        names, lines_above = split_row(rows[0], delimiter), file.lines.index(rows[0]) + 1
        if not _is_header(names, choice):
            names, lines_above = [], 0
    head = file.lines[lines_above : lines_above + 40 * clues.SAMPLE_SIZE]
    table = _table(clues.sample_rows(head), delimiter)
    width = len(names) or sorted(map(len, table))[len(table) // 2]
    cells = [[row[k] if k < len(row) else "" for row in table] for k in range(width)]
    columns = _find_columns(cells, names, choice) if table else None
    if not columns or mostly(cells[columns.token], lambda token: " " in token or clues.has_mark(token)):
        return None  # the cell holds a whole sentence, or a word that has its tag with it
    if choice.tags not in (None, *TAG_KINDS) and names and columns.tag is None:
        raise clues.no_column(file.name, "tags", choice.tags, names)
    if choice.view == "entities" and columns.entity_tag is None:
        return None
    tags = [cell for k in columns[1:4] if k is not None for cell in cells[k]]
    found = RowLayout(delimiter, lines_above, width, columns, frozenset(tags))
    return found if choice.view != "words" or _shows_tags(found, table, cells, head, choice) else None


def _is_header(names: Sequence[str], choice: Choice) -> bool:
    has_tokens = clues.word_column(names, choice.column)
    return bool(has_tokens) and len(names) > 1 and any(clues.names_tags(name, choice.tags) for name in names)


def _fits(rows: list[str], delimiter: str, choice: Choice) -> bool:
    """Whether most rows are a token with a few short cells beside it."""

    def fits(cells: list[str]) -> bool:
        has_spaces = any(" " in cell for cell in cells[1:])
        if choice.view == "entities":
            return len(cells) > 1 and (delimiter == "\t" or not has_spaces)
        # Plain text has spaces too, but not one word and then Latin letters.
        is_text = delimiter == " " and len(cells) > 2 and not cells[-1].isascii()
        return 2 <= len(cells) <= 6 and not has_spaces and not is_text

    if delimiter != " " and not mostly(rows, lambda row: delimiter in row):
        return False
    return mostly(_table(rows, delimiter), fits, 0.6)


def _find_columns(cells: list[Column], names: list[str], choice: Choice) -> Columns | None:
    """By their names, or else by what they hold."""

    def index(name: str | None) -> int | None:
        return None if name is None else names.index(name)

    filled = [k for k, column in enumerate(cells) if mostly(column, lambda cell: cell.strip("_-"))]
    entities = [k for k in filled if mostly(cells[k], ENTITY_TAG.fullmatch)]
    token = index(clues.word_column(names, choice.column))
    if token in entities and choice.view == "entities":  # the user chose among several columns of tags
        entities, token = [token], index(clues.word_column(names))
    entity = entities[-1] if entities else None  # in CoNLL 2003, the tags of chunks come first
    if token is None:
        token = _token_column(cells, [k for k in filled if k != entity], len(filled))
    if token is None:
        return None
    others = [k for k in filled if k > token or k < token and not mostly(cells[k], _HAS_DIGIT.search)]
    tag, universal = map(index, clues.tag_columns(names, choice.tags))
    if tag is None and universal is None and choice.tags in (None, *TAG_KINDS):
        tag, universal = _tag_columns(cells, token, others)
    if choice.view == "words":
        tag = next((k for k in others if clues.are_positions(cells[k], cells[token])), tag)
    numbers = (k for k, name in enumerate(names) if k != token and _SENTENCE_NUMBER.fullmatch(name))
    return Columns(token, tag, universal, entity, next(numbers, None))


def _token_column(cells: list[Column], candidates: list[int], n_filled: int) -> int | None:
    """The first column of Chinese, or else the first that does not number the rows."""
    if len(candidates) < 2:
        return next(iter(candidates), None)
    first, second = (cells[k] for k in candidates[:2])
    if n_filled == 2 and mostly(first, str.isdigit):  # the ids of sentences, more likely
        return None
    chinese = [k for k in candidates if not mostly(cells[k], str.isascii)]
    if n_filled == 2 and len(chinese) != 1:  # the tags may come first, and are the fewer
        return candidates[1] if 2 * len(set(first)) < len(set(second)) else candidates[0]
    if chinese:
        return chinese[0]
    return candidates[1] if mostly(first, str.isdigit, 0.9) else candidates[0]


def _tag_columns(cells: list[Column], token: int, others: list[int]) -> tuple[int | None, int | None]:
    tagged = others
    if len(others) > 1:  # neither entity tags nor lemmas
        tagged = [k for k in others if not mostly(cells[k], ENTITY_TAG.fullmatch, 0.95)]
        tagged = [k for k in tagged if not mostly(cells[k], set(cells[token]).__contains__)] or others
    universal = next((k for k in tagged if mostly(cells[k], UNIVERSAL_TAGS.__contains__, 0.95)), None)
    return next((k for k in tagged if k != universal), None), universal


def _shows_tags(
    layout: RowLayout, table: list[list[str]], cells: list[Column], lines: list[str], choice: Choice
) -> bool:
    """Where only words are wanted, a line of plain text must not be taken for a word and its tag."""
    columns, is_spaced = layout.columns, layout.delimiter == " "
    tag = next((k for k in columns[1:4] if k is not None), None)
    if tag is None:
        return False
    tokens, tags = cells[columns.token], cells[tag]
    are_short = mostly(tokens, lambda token: len(token) <= 4)
    if layout.lines_above:
        return are_short or columns.entity_tag is not None
    others = [column for k, column in enumerate(cells) if k not in columns and column != tokens]
    if (is_spaced or len(table) < 5) and not all(mostly(column, str.isascii) for column in others):
        return False
    if columns.entity_tag is not None or clues.are_positions(tags, tokens):
        return tag > columns.token or layout.width == 2 or not is_spaced
    if not mostly(table, lambda row: len(row) == layout.width, 0.8):
        return False
    text = "\n".join(line.strip(layout.delimiter + " \t") for line in lines[: clues.SAMPLE_SIZE])
    has_sentences = bool(_SENTENCE_END.search(text) and _ADJACENT_ROWS.search(text))
    if choice.is_word_list and not has_sentences:
        return False
    has_sentences = has_sentences or "。" in tokens or "，" in tokens  # no line of text starts so
    signs = [clues.are_usual_tags(tags), clues.are_few(tags, tokens)]
    if is_spaced:
        return len(table) >= 5 and sum([*signs, has_sentences]) >= 2
    return len(table) >= 2 and any(signs) and (has_sentences or are_short and not mostly(tags, str.isdigit))
