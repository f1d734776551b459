"""The way in for a document of either kind."""

import io
import warnings
from collections.abc import Iterable, Iterator

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.binary_kinds import PDF
from spacy_cws.files.documents.pdf import pdf_text
from spacy_cws.files.documents.word import word_text
from spacy_cws.files.reading import text_blocks

MAX_BYTES = 1_000_000_000


def document_blocks(kind: str, chunks: Iterable[bytes], name: str) -> Iterator[str]:
    """Blocks of whole lines: a Word document's paragraphs, or a PDF's printed lines."""
    data = io.BytesIO()
    for chunk in chunks:
        data.write(chunk)
        if data.tell() > MAX_BYTES:
            raise InputError(f"{name} is too large: {kind} has at most {MAX_BYTES:,} bytes. Split it.")
    try:
        text = (pdf_text if kind == PDF else word_text)(data.getvalue(), name)
    except (InputError, MemoryError, CWSWarning):
        raise
    except Exception as error:  # the libraries raise errors of every kind on a damaged file
        raise InputError(
            f"{name} cannot be read as {kind} ({type(error).__name__}: {error}). Save or download it again."
        ) from None
    if not text or text.isspace():
        message = f"{name} has no text. If it holds pictures of text, have them recognised (OCR) first."
        warnings.warn(message, CWSWarning, stacklevel=2)
    return text_blocks(text, name)
