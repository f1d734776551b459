"""What this package knows of a Doc while it is in memory. None of it is saved, copied or pickled.

`doc.text` joins the tokens anew each time, which takes longer than tagging them, so the text is noted once.

A Doc takes no attributes, and its `user_data` is saved with it. The notes are therefore attributes of
`doc.spans`, a plain Python object that each Doc has to itself.
"""

from typing import TYPE_CHECKING

from spacy.tokens import Doc

if TYPE_CHECKING:
    from spacy_cws.tagging.entity_finder import EntityFinder

# The probability of each entity, by its start, end and label.
Confidences = dict[tuple[int, int, str], float]


def note_text(doc: Doc, text: str) -> Doc:
    vars(doc.spans)["cws_text"] = text
    return doc


def text_of(doc: Doc) -> str:
    """The same as `doc.text`. Merging and splitting tokens leave that as it is."""
    notes = vars(doc.spans)
    if not notes.get("cws_text"):  # an empty Doc can still be filled, by `from_bytes`
        notes["cws_text"] = doc.text
    return notes["cws_text"]


def finders_of(doc: Doc) -> dict["EntityFinder", Confidences | None]:
    """Those that have set the Doc's entities, each with its probabilities once they have been asked for."""
    return vars(doc.spans).setdefault("cws_finders", {})
