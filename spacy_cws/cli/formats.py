"""The output formats of `segment`."""

import dataclasses
import json
import re
from typing import Any

from spacy_cws.errors import InputError
from spacy_cws.files.reading import lines_of
from spacy_cws.output.spaced_text import spaced_lines
from spacy_cws.segmenter import MAX_NBEST, MAX_THREADS, Segmenter, contents_of
from spacy_cws.text.arguments import checked_count
from spacy_cws.text.batch import Batch

_ODD_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")
_WHITESPACE = re.compile(r"\s")
# Universal Dependencies has escapes for these alone. Other spaces stand as they are, but for those
# that some readers take for the end of the row.
_SPACE_ESCAPES = str.maketrans(
    {" ": "\\s", "\t": "\\t", "\r": "\\r"} | dict.fromkeys("\n\v\f\x1c\x1d\x1e\x85\u2028\u2029", "\\n")
)


def _escaped(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"


def spaced_text(segmenter: Segmenter, block: str) -> Any:
    """The block's lines with blanks between their words, as a buffer of UTF-8."""
    batch = Batch.of_lines(block)
    encoded = spaced_lines(batch, contents_of(segmenter).cuts(batch))
    if encoded is None:
        text = "".join(" ".join(words) + "\n" for words in segmenter.cut_batch(lines_of(block)))
        return text.encode("utf-8", "backslashreplace")
    return encoded.data


@dataclasses.dataclass
class Formatter:
    name: str
    search: bool
    overlapping: bool
    confidence: bool
    nbest: int | None
    threads: int
    lines_done: int = 0

    def __post_init__(self) -> None:
        checked_count(self.threads, "--threads", MAX_THREADS)
        if self.nbest is not None:
            checked_count(self.nbest, "--nbest", MAX_NBEST)
        if self.overlapping and not self.search:
            raise InputError("--overlapping adds words for a search index, so it needs --search")
        if self.search and (self.name == "conllu" or self.confidence):
            raise InputError(
                "--search gives overlapping words, which go with neither conllu nor --confidence"
            )
        if (self.nbest and self.name != "jsonl") or (self.confidence and self.name == "text"):
            raise InputError(f"The {self.name} format has no place for scores. Add --format jsonl")

    @property
    def is_plain(self) -> bool:
        """Whether the output is that of `spaced_text`."""
        return self.name == "text" and not self.search

    def format(self, segmenter: Segmenter, lines: list[str]) -> str:
        records = self._records(segmenter, lines)
        if self.name == "text":
            return "".join(" ".join(record["words"]) + "\n" for record in records)
        if self.name == "jsonl":
            text = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)
            return _ODD_LINE_BREAKS.sub(_escaped, text)
        first, self.lines_done = self.lines_done + 1, self.lines_done + len(lines)
        return "".join(
            _conllu(number, record) for number, record in enumerate(records, first) if record["words"]
        )

    def words(self, segmenter: Segmenter, texts: list[str]) -> list[list[str]]:
        """The words alone, as a table's column holds them."""
        if self.search:
            return [record["words"] for record in self._records(segmenter, texts)]
        return segmenter.cut_batch(texts, self.threads)

    def _records(self, segmenter: Segmenter, lines: list[str]) -> list[dict[str, Any]]:
        records: list[dict[str, Any]] = []
        if self.search:
            for line, found in zip(
                lines, (segmenter.cut_for_search(line, self.overlapping) for line in lines), strict=True
            ):
                records.append(
                    {"text": line, "words": [f[0] for f in found], "spans": [f[1:] for f in found]}
                )
        else:
            for line, words in zip(lines, segmenter.cut_batch(lines, self.threads), strict=True):
                records.append({"text": line, "words": words, "spans": _spans(line, words)})
        for record in records:
            if self.confidence:
                record["confidence"] = [round(p, 6) for _, p in segmenter.confidence(record["text"])]
            if self.nbest:
                listed = segmenter.nbest(record["text"], self.nbest)
                record["nbest"] = [{"words": words, "score": round(score, 6)} for words, score in listed]
        return records


def _spans(line: str, words: list[str]) -> list[tuple[int, int]]:
    spans, end = [], 0
    for word in words:
        start = line.index(word, end)
        end = start + len(word)
        spans.append((start, end))
    return spans


def _conllu(number: int, record: dict[str, Any]) -> str:
    """The sentence's id is its line's number."""
    line, spans = record["text"], record["spans"]
    rows = [f"# sent_id = {number}", f"# text = {_WHITESPACE.sub(' ', line).strip()}"]
    for k, (start, end) in enumerate(spans):
        after = line[end : spans[k + 1][0] if k + 1 < len(spans) else len(line)]
        notes = [f"Confidence={record['confidence'][k]:.4f}"] if "confidence" in record else []
        if after != " ":
            notes.append(f"SpacesAfter={after.translate(_SPACE_ESCAPES)}" if after else "SpaceAfter=No")
        rows.append(
            "\t".join([str(k + 1), _WHITESPACE.sub(" ", line[start:end]), *"_______", "|".join(notes) or "_"])
        )
    return "\n".join(rows) + "\n\n"
