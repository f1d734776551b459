"""The text formats of corpora: telling them apart, and reading each into (line number, words) pairs."""

import json
import re

from spacy_cws.corpora import plain, tables
from spacy_cws.corpora import rows as corpus_rows
from spacy_cws.corpora.records import Numbered, join_characters, record_words, with_spaces_of
from spacy_cws.corpora.rows import TEXT_COMMENT, mostly, sample, sample_rows
from spacy_cws.errors import InputError

FORMATS = ("plain", "separated", "tagged", "conllu", "characters", "iob", "jsonl", "csv", "spacy")
_JSON_START = re.compile(r'\s*(?:\[\s*)?(?:\{\s*"[^"\s]+"\s*:|\[\s*"(?:[^"\s]|\\")(?:[^"]|\\")*"\s*[,\]])')
_CONLLU_ID = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9})|(\.[0-9]+))?")
_TAG = r"[A-Za-z][A-Za-z0-9$!-]*"
_PRONUNCIATION = re.compile(r"(?<=.)\{[a-z]+[0-5]?\}$")  # People's Daily
_FENCE = re.compile(r"\s*```\w*\s*")


def parse(lines: list[str], name: str, format: str | None, column: str | None) -> Numbered:
    if _FENCE.fullmatch(next(filter(str.strip, lines), "")):  # pasted from Markdown
        lines = ["" if _FENCE.fullmatch(line) else line for line in lines]
    format = format or detect_format(lines, column, name)
    if format in ("jsonl", "csv"):
        return (_read_json if format == "jsonl" else _read_csv)(lines, name, column)
    return _READERS[format](lines, name)


def detect_format(lines: list[str], column: str | None = None, name: str = "") -> str:
    """The format of most of the first lines, so that one bad line is reported as such."""
    filled, rows = sample(lines), sample_rows(lines)
    start = "".join(line for line in filled[:12] if not line.startswith(("//", "#")))[:10_000]
    if _JSON_START.match(start) or mostly(filled, _JSON_START.match):
        return "jsonl"
    if mostly(rows, _conllu_fields) or rows and _conllu_fields(rows[0]) and "\t_" in rows[0]:
        return "conllu"
    if row_format := corpus_rows.detect(lines):
        return row_format
    return "csv" if tables.find_layout(lines, name, column) else _sentence_format(filled)


def _sentence_format(lines: list[str]) -> str:
    """Which of the formats with a sentence a line it is."""
    return "tagged" if _tag_separator(lines) else "separated" if plain.find_splitter(lines) else "plain"


def _tag_separator(lines: list[str]) -> str | None:
    tokens = [token for line in lines for token in line.split(maxsplit=200)[:200]]
    for separator in "/_":
        tagged = re.compile(rf"(?!\w+://).+{separator}{_TAG}\]?\w*").fullmatch
        # TCP/IP and km/h look tagged too, so some of the tagged words must be Chinese.
        if mostly(tokens, tagged) and any(not token.isascii() and tagged(token) for token in tokens):
            return separator
    return None


def _read_tagged(lines: list[str], name: str) -> Numbered:
    separator = _tag_separator(sample(lines)) or "/"
    simple = re.compile(rf"(.+){separator}({_TAG}|#)").fullmatch  # HKCanCor tags with # too
    closing = re.compile(rf"(.+?){separator}({_TAG})(?:\]/?[A-Za-z]*)+").fullmatch
    sentences = []
    for number, line in enumerate(lines, 1):
        tokens = line.split()
        if tokens and plain.PARAGRAPH_ID.fullmatch(tokens[0]):
            del tokens[0]
        pairs, open_compounds = [], 0
        # From the right, since "[" opens a compound only if a later word closes one.
        for token in reversed(tokens):
            if "]" in token and (match := closing(token)):
                open_compounds += token.count("]", match.end(2))
            elif not (match := simple(token)):
                raise InputError(
                    f"{name}, line {number}: {token!r:.40} has no tag, in a word{separator}TAG file."
                )
            word = match[1]
            while open_compounds and word.startswith("[") and len(word) > 1:
                word, open_compounds = word[1:], open_compounds - 1
            pairs.append((_PRONUNCIATION.sub("", word) if "{" in word else word, match[2]))
        sentences.append((number, pairs[::-1]))
    by_character = _tags_are_positions([pairs for _, pairs in sentences])
    for number, pairs in sentences:
        if by_character:
            yield number, join_characters((f"{name}, line {number}", *pair) for pair in pairs)
        else:
            yield number, [word for word, _ in pairs]


def _tags_are_positions(sentences: list[list[tuple[str, str]]]) -> bool:
    """Whether the file is of the kind 音/B 乐/E."""
    if not all(len(word) == 1 and tag in "BMIESbmies" for pairs in sentences for word, tag in pairs):
        return False
    return any(tag in "Bb" for pairs in sentences for _, tag in pairs)


def _conllu_fields(line: str) -> list[str] | None:
    fields = line.rstrip().split("\t")
    if len(fields) == 1:  # an editor may have turned the tabs into spaces
        fields = line.split()
        if len(fields) != 10 or "_" not in fields:
            return None
    has_columns = len(fields) >= 8 and ("_" in fields or fields[6].isdigit())
    return fields if has_columns and _CONLLU_ID.fullmatch(fields[0].strip()) else None


def _read_conllu(lines: list[str], name: str) -> Numbered:
    records_spaces = any("SpaceAfter=No" in line for line in lines)
    rows: list[tuple[int, int, str, bool]] = []  # first word, last word, form, whether a space follows
    start, text, next_text, after_blank = 0, "", "", False
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if not line or line.startswith("#"):
            after_blank = after_blank or not line
            if comment := TEXT_COMMENT.match(line):
                next_text = comment[1]
            continue
        fields = line.split("\t") if "\t" in line else line.split()
        word_id = _CONLLU_ID.fullmatch(fields[0].strip())
        if not word_id or len(fields) < 8:
            raise InputError(
                f"{name}, line {number}: expected a CoNLL-U row (a number and nine more columns)."
            )
        if word_id[3]:  # an empty node
            continue
        first, last = int(word_id[1]), int(word_id[2] or word_id[1])
        in_range = bool(rows) and rows[-1][0] == first < rows[-1][1]
        if rows and not in_range and (first <= rows[-1][0] or after_blank and first != rows[-1][0] + 1):
            yield start, _conllu_words(rows, text)
            rows = []
        if not rows:
            start, text, next_text = number, next_text, ""
        rows.append((first, last, fields[1].strip(), records_spaces and "SpaceAfter=No" not in fields[-1]))
        after_blank = False
    yield start, _conllu_words(rows, text)


def _conllu_words(rows: list[tuple[int, int, str, bool]], text: str) -> list[str]:
    words, pieces, index = [], [], 0
    while index < len(rows):
        first, last, form, space = rows[index]
        count = last - first + 1 if last > first else 0
        parts = [row[2] for row in rows[index + 1 : index + 1 + count]]
        # A multiword token gives its words only if they spell it: the text must stay as written.
        words += parts if "".join(parts) == form else [form]
        pieces.append(form + " " * space)
        index += 1 + count
    return with_spaces_of([word for word in words if word], text or "".join(pieces))


def _read_json(lines: list[str], name: str, column: str | None) -> Numbered:
    first = next(filter(str.strip, lines), "").strip()
    try:
        whole = json.loads("\n".join(lines))
    except (ValueError, RecursionError) as error:
        if isinstance(error, json.JSONDecodeError) and first.replace(" ", "") in ("[", "{", "[{", "[["):
            raise InputError(f"{name}, line {error.lineno}: not valid JSON ({error.msg}).") from None
        whole = None
    if isinstance(whole, dict):
        whole = [whole]
    if isinstance(whole, list) and not any(isinstance(record, str) for record in whole):
        for number, record in enumerate(whole, 1):
            yield number, record_words(record, column, f"{name}, record {number}")
        return
    for number, line in enumerate(lines, 1):
        if line := line.strip():
            place = f"{name}, line {number}"
            try:
                record = json.loads(line)
            except (ValueError, RecursionError) as error:
                raise InputError(f"{place}: not a line of JSON ({getattr(error, 'msg', error)}).") from None
            yield number, record_words(record, column, place)


def _read_csv(lines: list[str], name: str, column: str | None) -> Numbered:
    sentences = dict(tables.read_table(lines, name, column))
    # The cells may have tags or slashes, as the lines of a file may.
    cells = [" ".join(sentences.get(number, ())) for number in range(1, len(lines) + 1)]
    format = _sentence_format(sample(cells))
    return iter(sentences.items()) if format == "plain" else _READERS[format](cells, name)


_READERS = {
    "plain": plain.read_plain,
    "separated": plain.read_separated,
    "tagged": _read_tagged,
    "conllu": _read_conllu,
    "characters": corpus_rows.read_characters,
    "iob": corpus_rows.read_iob,
}
