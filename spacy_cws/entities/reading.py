"""Reading a file of entity data, in whichever format it is."""

import re
import warnings

from spacy_cws.corpora.rows import sample
from spacy_cws.entities.annotated import Annotated
from spacy_cws.entities.records import RecordOptions, is_declined, parse_json, read_records
from spacy_cws.entities.tags import FENCE, read_tagged
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.limits import read_bounded_lines
from spacy_cws.files.reading import Source, source_name

# A bracket can be the first token of an IOB file too, but then its tag follows.
_JSON_START = re.compile(r"""(?:\[\s*)*(?:\{\s*["'“}]|\[\s*["\]])""")
_NO_RECORD = re.compile(rf"{FENCE.pattern}|\s*(?://|#)")


def read_entity_file(
    source: Source, encoding: str | None = None, options: RecordOptions | None = None
) -> list[Annotated]:
    name, lines = source_name(source), list(read_bounded_lines(source, encoding, "a file of entity data"))
    if not sample(lines):
        raise InputError(f"{name} is empty.")
    json_lines = ["" if _NO_RECORD.match(line) else line for line in lines]
    head = [line.strip() for line in sample(json_lines)[:5]]
    if not _JSON_START.match("".join(head)) and not any(map(_JSON_START.match, head)):
        return read_tagged(lines, name)
    records = parse_json(json_lines, name)
    kept = [(record, place) for record, place in records if not is_declined(record)]
    if not kept:
        raise InputError(f"{name} holds no labelled texts.")
    if len(kept) < len(records):
        message = f"{name}: left out {len(records) - len(kept)} rejected, skipped or unlabelled records"
        warnings.warn(message, CWSWarning, stacklevel=2)
    return read_records(kept, options or RecordOptions())
