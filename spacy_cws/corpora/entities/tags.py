"""Entities given as one tag a token: IOB1, IOB2, BIOES, BMES or BILUO."""

import itertools
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spacy_cws.corpora import conllu
from spacy_cws.corpora import rows as corpus_rows
from spacy_cws.corpora.entities.annotated import Annotated, Entity
from spacy_cws.errors import CWSWarning, InputError

FENCE = re.compile(r"\s*```\w*\s*$")  # of text pasted from Markdown
_TITLE_LINES = 8
TAG = re.compile(r"[Oo]|([BIMELSUbimelsu])[-_](\S+)")
_INLINE = re.compile(rf"(.+?)(?:\|[A-Za-z$]+(?=\|))?[|/]({TAG.pattern})")
_LATIN = re.compile(r"[0-9A-Za-z\u00c0-\u024f]")
_TOKEN_AND_POSITION = re.compile(r"(.\D*)[0-9]+")
_IN_MISC = re.compile(r"(?:^|[\s|])(?:NER?|name)=([^|\s]+)")
_EXAMPLES = "such as O, B-PER or I-PER"


class Row(NamedTuple):
    token: str
    tag: str
    place: str


def from_tags(rows: Sequence[Row], text: str | None = None, *, are_words: bool) -> Annotated:
    """Without a text, the tokens are joined, with a space between two Latin words."""
    text = text or _joined([row.token for row in rows], are_words)
    entities: list[Entity] = []
    position, open_label = 0, None
    for token, tag, place in rows:
        if not (match := TAG.fullmatch(tag)):
            raise InputError(f"{place}: {tag!r:.40} is not an entity tag, {_EXAMPLES}.")
        start = text.find(token := token.strip(), position)
        if start < 0 or text[position:start].strip():
            raise InputError(f"{place}: the token {token!r:.40} is not the next one in its sentence's text.")
        position, part, label = start + len(token), (match[1] or "O").upper(), match[2]
        if part in "IMEL" and label == open_label:
            entities[-1] = entities[-1]._replace(end=position)
        elif label and not token:  # a space cannot start an entity, so the next token does
            label = None
        elif label:
            entities.append(Entity(start, position, label))
        open_label = label if part in "BIM" else None
    if text[position:].strip():
        raise InputError(f"{rows[-1].place}: the tokens end before their sentence's text does.")
    return Annotated(text, entities, rows[0].place)


def _joined(tokens: list[str], are_words: bool) -> str:
    pieces = [token or " " for token in tokens]
    return pieces[0] + "".join(
        " " + piece if are_words and _LATIN.match(before[-1]) and _LATIN.match(piece) else piece
        for before, piece in itertools.pairwise(pieces)
    )


def has_words(tokens: Sequence[str]) -> bool:
    """Whether the tokens are words and not characters, of which some corpora leave a few unsplit."""
    return sum(len(token) > 1 for token in tokens) > 0.05 * len(tokens)


def read_tagged(lines: list[str], name: str) -> list[Annotated]:
    """From one token a line, CoNLL-U, or one sentence a line as token|TAG or token/TAG."""
    items = [item for line in corpus_rows.sample_rows(lines) for item in line.split()]
    reader = _inline_sentences if corpus_rows.mostly(items, _INLINE.fullmatch) else _column_sentences
    if conllu.is_conllu(lines) and any(map(_IN_MISC.search, lines)):
        reader = _conllu_sentences
    sentences = list(reader(lines, name))
    tokens = [row.token for rows, _ in sentences for row in rows]
    if _have_positions(tokens):
        sentences = [
            ([row._replace(token=_TOKEN_AND_POSITION.sub(r"\1", row.token)) for row in rows], text)
            for rows, text in sentences
        ]
        tokens = []
    _warn_of_loose_tags([rows for rows, _ in sentences])
    are_words = has_words(tokens)
    return [from_tags(rows, text, are_words=are_words) for rows, text in sentences]


def _have_positions(tokens: list[str]) -> bool:
    """Weibo NER writes each character with its position in the word. A few, such as emoji, are longer."""
    if not all(map(_TOKEN_AND_POSITION.fullmatch, tokens)) or all(map(str.isascii, tokens)):
        return False
    return corpus_rows.mostly(tokens, lambda token: token[1:].isdigit())


def _warn_of_loose_tags(sentences: list[list[Row]]) -> None:
    """In IOB1 most entities start with I-. Elsewhere one that does is a slip, or was cut by a blank line."""
    starts = [
        row
        for rows in sentences
        for before, row in zip(["O", *(row.tag for row in rows)], rows, strict=False)
        if row.tag[2:] and row.tag[2:] != before[2:]
    ]
    loose = [row for row in starts if row.tag[0].upper() in "IMEL"]
    if 0 < len(loose) <= len(starts) / 2:
        warnings.warn(
            f"{loose[0].place}: {loose[0].tag} continues no entity, so it starts one ({len(loose)} in all)",
            CWSWarning,
            stacklevel=2,
        )


def _inline_sentences(lines: list[str], name: str) -> Iterator[tuple[list[Row], str]]:
    for number, line in enumerate(lines, 1):
        place, rows = f"{name}, line {number}", []
        if line.startswith("#") and not any(map(_INLINE.fullmatch, line.split())):
            continue
        for item in line.split():
            if not (match := _INLINE.fullmatch(item)):
                raise InputError(f"{place}: {item!r:.40} has no entity tag, {_EXAMPLES}.")
            rows.append(Row(match[1], match[2], place))
        if rows:
            yield rows, ""


def _conllu_sentences(lines: list[str], name: str) -> Iterator[tuple[list[Row], str]]:
    """The last column has the tags, as NER=B-PER."""
    for _, tokens, text in conllu.read_sentences(lines, name):
        rows = [
            Row(
                token.form,
                tag[1] if (tag := _IN_MISC.search(token.misc)) else "O",
                f"{name}, line {token.line}",
            )
            for token in tokens
        ]
        if rows:
            yield rows, text.strip()


def _fields(line: str) -> list[str]:
    """A space, which is a token in corpora of characters, gives an empty field."""
    if "\t" in line.rstrip():
        return [field.strip() for field in line.rstrip().split("\t")]
    fields = line.split()
    return ["", *fields] if len(fields) == 1 and (line[0].isspace() or "\t" in line) else fields


def _columns(lines: list[str], name: str) -> tuple[int, int]:
    """Those of the token and of the tag. In CoNLL 2003 files, chunk tags come before the entities'."""
    rows = [_fields(line) for line in corpus_rows.sample_rows(lines)]
    columns = dict(enumerate(map(list, itertools.zip_longest(*rows, fillvalue=""))))
    filled = [k for k, column in columns.items() if corpus_rows.mostly(column, bool)]
    tagged = [k for k in filled if corpus_rows.mostly(columns[k], TAG.fullmatch)]
    others = [k for k in filled if k not in tagged[-1:]]
    if not tagged or not others:
        raise InputError(
            f"{name} holds no entity data: expected JSON with a text and its entities, "
            f"or one token a line with a tag {_EXAMPLES}."
        )
    is_numbered = len(others) > 1 and corpus_rows.mostly(columns[others[0]], str.isdigit, 0.9)
    return others[is_numbered], tagged[-1]


def _column_sentences(lines: list[str], name: str) -> Iterator[tuple[list[Row], str]]:
    lines = corpus_rows.tidy(lines)
    token_column, tag_column = _columns(lines, name)
    rows: list[Row] = []
    text, has_begun = "", False
    for number, line in enumerate([*lines, ""], 1):
        place, comment = f"{name}, line {number}", corpus_rows.TEXT_COMMENT.match(line)
        if comment or not line.strip() or line.startswith("-DOCSTART-") or FENCE.match(line):
            if rows:
                yield rows, text
                rows, text = [], ""
            text = comment[1].strip() if comment else text
            continue
        fields = _fields(line) + [""] * max(token_column, tag_column)
        if TAG.fullmatch(fields[tag_column]):
            rows.append(Row(fields[token_column], fields[tag_column], place))
            has_begun = True
        elif line.startswith("#") and not rows:
            continue
        elif not has_begun and number <= _TITLE_LINES and line.isascii():
            warnings.warn(f"{place}: skipped {line!r:.40} as a heading", CWSWarning, stacklevel=2)
        else:
            raise InputError(f"{place}: expected a token and a tag {_EXAMPLES}, found {line!r:.40}.")
