"""JSON Lines, or one JSON array of objects. A record is written as it was read, with one key more."""

import itertools
import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, NamedTuple, Self

from spacy_cws.errors import InputError
from spacy_cws.files.formats import encoded, json_line
from spacy_cws.files.headers import NoSuchColumnError, matching_names
from spacy_cws.files.json_values import COMMENT_STARTS
from spacy_cws.files.tables.table import NewColumn, Table

# Numbers stay as they are written, so that one in the column of text is cut as it stands.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _: None, strict=False)
_BETWEEN_RECORDS = re.compile(r"[\s,\[\]\ufeff]*")
_RECORDS_AT_ONCE = 5000
_RECORDS_TO_FIND_THE_KEY = 100_000


class _Record(NamedTuple):
    line: int
    fields: dict[str, Any] | None  # None for what stands between records
    text: str


class JSONTable(Table):
    kind = "JSON"
    formats = ("jsonl", "json")

    def __init__(self, blocks: Iterable[list[str]], first_line: str, name: str, column: str) -> None:
        self.name, self._blocks, self._column = name, blocks, column
        self._is_array = first_line.startswith("[")
        self._is_one_a_line = not self._is_array and not first_line.endswith(("{", ",", "[", ":"))

    def _decoded(self, text: str, start: int, line: int) -> tuple[dict[str, Any], int]:
        """The object at `start`, which is on `line`, and its end."""
        try:
            fields, end = _DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            line += text.count("\n", start, error.pos)
            raise InputError(f"{self.name}, line {line}: not valid JSON ({error.msg}).") from None
        except RecursionError:
            raise InputError(f"{self.name}, line {line}: the JSON is nested too deeply.") from None
        if not isinstance(fields, dict):
            raise InputError(
                f"{self.name}, line {line}: expected an object with the key {self._column!r}, "
                f"found {text[start:end]:.40}."
            )
        return fields, end

    def _line_blocks(self) -> Iterator[list[_Record]]:
        numbers = itertools.count(1)
        for lines in self._blocks:
            yield [self._line_record(next(numbers), line.lstrip("\ufeff")) for line in lines]

    def _line_record(self, number: int, line: str) -> _Record:
        if not line.endswith(("\n", "\r")):
            line += "\n"
        if not (text := line.strip()) or text.startswith(COMMENT_STARTS):
            return _Record(number, None, line)
        fields, end = self._decoded(text, 0, number)
        if end < len(text):
            raise InputError(f"{self.name}, line {number}: not valid JSON (more follows the object).")
        return _Record(number, fields, line)

    def _document_records(self) -> Iterator[_Record]:
        text = "".join(itertools.chain.from_iterable(self._blocks))
        if self._is_array and not text.rstrip().endswith("]"):
            raise InputError(f"{self.name}: not valid JSON (the array is not closed).")
        position, line = 0, 1
        while position < len(text):
            gap = _BETWEEN_RECORDS.match(text, position)
            fields, end = (None, gap.end()) if gap and gap[0] else self._decoded(text, position, line)
            yield _Record(line, fields, text[position:end])
            line += text.count("\n", position, end)
            position = end

    def _record_blocks(self) -> Iterator[list[_Record]]:
        """None is given before some record has shown the key, so that a wrong name writes nothing."""
        records = self._document_records()
        in_blocks = iter(lambda: list(itertools.islice(records, _RECORDS_AT_ONCE)), [])
        blocks = self._line_blocks() if self._is_one_a_line else in_blocks
        held: list[_Record] = []
        keys: dict[str, Any] = {}
        for block in blocks:
            held += block
            for record in block:
                keys |= record.fields or {}
            if matching_names(list(keys), self._column) or len(held) > _RECORDS_TO_FIND_THE_KEY:
                break
        if len(found := matching_names(list(keys), self._column)) == 1:
            self._column = list(keys)[found[0]]
        elif any(record.fields is not None for record in held):
            raise NoSuchColumnError(self.name, self._column, keys, are_numbered=False)
        yield held
        yield from blocks

    def _text(self, record: _Record) -> str | None:
        value = (record.fields or {}).get(self._column)
        if isinstance(value, list | dict):
            found = "a list" if isinstance(value, list) else "an object"
            raise InputError(f"{self.name}, line {record.line}: {self._column!r} holds {found}, not text.")
        return json.dumps(value) if isinstance(value, bool) else value

    def texts(self) -> Iterator[str | None]:
        return map(self._text, itertools.chain.from_iterable(self._record_blocks()))

    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        if self._is_array:
            self.refuse_later(later, "JSON array")
        for table in itertools.chain([self], later):
            if table is not self and table._is_array:
                self.refuse_later([table], "file of JSON Lines")
            for records in table._record_blocks():
                for record in records:
                    new.check_absent(record.fields or (), f"{table.name}, line {record.line}")
                lists = new.values_of(list(map(table._text, records)))
                text = "".join(
                    table._extended(record, new, value) for record, value in zip(records, lists, strict=True)
                )
                output.write(encoded(text))
                output.flush()

    def _extended(self, record: _Record, new: NewColumn, value: list[Any] | None) -> str:
        if record.fields is None:
            return record.text
        end = len(record.text[: record.text.rindex("}")].rstrip())
        added: dict[str, Any] = dict.fromkeys(new.file_column(record.fields), self.name)
        members = json_line(added | {new.name: value})[1:-1]
        return record.text[:end] + (", " if record.fields else "") + members + record.text[end:]
