"""The text formats of corpora: telling them apart, and reading each into (line number, words) pairs."""

import itertools
import json
import re
from collections.abc import Callable, Iterator

from spacy_cws.errors import InputError
from spacy_cws.text.corpus_records import CHARACTER_TAG, join_characters, record_words, with_spaces_of

Numbered = Iterator[tuple[int, list[str]]]

FORMATS = ("plain", "tagged", "conllu", "characters", "iob", "jsonl", "spacy")
_SAMPLE_LINES = 500
_JSON_START = re.compile(r'\s*(?:\[\s*)?(?:\{\s*"[^"\s]+"\s*:|\[\s*"(?:[^"\s]|\\")(?:[^"]|\\")*"\s*[,\]])')
_CONLLU_ID = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9})|(\.[0-9]+))?")
_TEXT_COMMENT = re.compile(r"#\s*text\s*=(.*)")
_ENTITY_TAG = re.compile(r"O|[BIESLUM]-[A-Za-z]\S*")
_TAG = r"[A-Za-z][A-Za-z0-9$!-]*"
_PARAGRAPH_ID = re.compile(r"\d{8}-\d\d-\d{3}-\d{3}(?:/m)?")  # People's Daily
_PRONUNCIATION = re.compile(r"(?<=.)\{[a-z]+[0-5]?\}$")  # People's Daily


def parse(lines: list[str], name: str, format: str | None, column: str | None) -> Numbered:
    format = format or detect_format(lines)
    return _read_json(lines, name, column) if format == "jsonl" else _READERS[format](lines, name)


def detect_format(lines: list[str]) -> str:
    """The format of most of the first lines, so that one bad line is reported as such."""
    filled = list(itertools.islice(filter(str.strip, lines), _SAMPLE_LINES))
    # Rows are judged without comments; a plain corpus of hashtags has no rows left, and stays plain.
    rows = [line for line in filled if not line.startswith("#")]
    if _JSON_START.match("".join(filled[:8])[:10_000]) or _mostly(filled, _JSON_START.match):
        return "jsonl"
    if _mostly(rows, _conllu_fields) or rows and _conllu_fields(rows[0]) and "\t_" in rows[0]:
        return "conllu"
    has_outside_tag = any(line.split()[-1] == "O" for line in rows)
    if _mostly(rows, _character_row) and not (has_outside_tag and _mostly(rows, _iob_row, 0.99)):
        return "characters"
    if _mostly(rows, _iob_row) or _mostly(rows, _numbered_iob_row):
        return "iob"
    return "tagged" if _tag_separator(filled) else "plain"


def _mostly(items: list[str], test: Callable[[str], object], share: float = 0.5) -> bool:
    return sum(1 for item in items if test(item)) > share * len(items)


def _read_plain(lines: list[str], name: str) -> Numbered:
    return enumerate(map(str.split, lines), 1)


def _tag_separator(lines: list[str]) -> str | None:
    tokens = [token for line in lines for token in line.split(maxsplit=200)[:200]]
    for separator in "/_":
        tagged = re.compile(rf"(?!\w+://).+{separator}{_TAG}\]?\w*").fullmatch
        # TCP/IP and km/h look tagged too, so some of the tagged words must be Chinese.
        if _mostly(tokens, tagged) and any(not token.isascii() and tagged(token) for token in tokens):
            return separator
    return None


def _read_tagged(lines: list[str], name: str) -> Numbered:
    separator = _tag_separator(list(itertools.islice(filter(str.strip, lines), _SAMPLE_LINES))) or "/"
    simple = re.compile(rf"(.+){separator}({_TAG})").fullmatch
    closing = re.compile(rf"(.+?){separator}({_TAG})(?:\]/?[A-Za-z]*)+").fullmatch
    sentences = []
    for number, line in enumerate(lines, 1):
        tokens = line.split()
        if tokens and _PARAGRAPH_ID.fullmatch(tokens[0]):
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
        if len(fields) != 10:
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
            if comment := _TEXT_COMMENT.match(line):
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


def _character_row(line: str) -> tuple[str, str] | None:
    fields = line.split()
    if len(fields) == 1 and line[0].isspace():
        fields.insert(0, " ")
    if not 2 <= len(fields) <= 6 or len(fields[0]) != 1:
        return None
    # Columns between the character and its tag are features, which are not Chinese text.
    if all(field.isascii() for field in fields[1:]):
        for tag in (fields[-1], fields[1]):
            if CHARACTER_TAG.fullmatch(tag.upper() if len(fields) == 2 and len(tag) == 1 else tag):
                return fields[0], tag
    return None


def _iob_row(line: str) -> tuple[str, str] | None:
    fields = [field.strip() for field in line.rstrip().split("\t")] if "\t" in line.rstrip() else line.split()
    if len(fields) == 1 and line[0].isspace():
        fields.insert(0, "")
    if 2 <= len(fields) <= 6 and "".join(fields[1:]).isascii():
        return next(((fields[0], tag) for tag in fields[1:] if _ENTITY_TAG.fullmatch(tag)), None)
    return None


def _blocks(
    lines: list[str], name: str, read_row: Callable[[str], tuple[str, str] | None], expected: str
) -> Iterator[tuple[list[tuple[int, str, str]], str]]:
    """Sentences of (line number, token, tag) rows between blank lines, each with its "# text" if any."""
    rows: list[tuple[int, str, str]] = []
    text = ""
    for number, line in enumerate([*lines, ""], 1):
        if not line.strip() or line.startswith("-DOCSTART-"):
            if rows:
                yield rows, text
                rows, text = [], ""
        elif comment := _TEXT_COMMENT.match(line):
            text = comment[1]
        elif row := read_row(line):
            rows.append((number, *row))
        elif not line.startswith("#"):
            raise InputError(f"{name}, line {number}: expected {expected}, found {line!r:.40}.")


def _read_characters(lines: list[str], name: str) -> Numbered:
    for rows, text in _blocks(lines, name, _character_row, "one character and its tag (B, M, I, E or S)"):
        words = join_characters((f"{name}, line {number}", char, tag) for number, char, tag in rows)
        yield rows[0][0], with_spaces_of(words, text)


def _numbered_iob_row(line: str) -> tuple[str, str] | None:
    number = re.match(r" *[0-9]+(?:\t| +)(?=.*\S)", line)
    return _iob_row(line[number.end() :]) if number else None


def _read_iob(lines: list[str], name: str) -> Numbered:
    sample = [line for line in lines[:_SAMPLE_LINES] if line.strip() and not line.startswith("#")]
    read_row = _numbered_iob_row if _mostly(sample, _numbered_iob_row) else _iob_row
    for rows, text in _blocks(lines, name, read_row, "one word and its entity tag (O, B-..., I-...)"):
        yield rows[0][0], with_spaces_of([word for _, word, _ in rows if word], text)


def _read_json(lines: list[str], name: str, column: str | None) -> Numbered:
    try:
        whole = json.loads("\n".join(lines))
    except (ValueError, RecursionError):
        whole = None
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


_READERS = {
    "plain": _read_plain,
    "tagged": _read_tagged,
    "conllu": _read_conllu,
    "characters": _read_characters,
    "iob": _read_iob,
}
