"""The spaCy tokenizer. A Doc's text is always the text that it was made from."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from spacy.util import registry
from spacy.vocab import Vocab

from spacy_cws.errors import InputError

if TYPE_CHECKING:
    from spacy_cws.segmenter import Segmenter

TOKENIZER_NAME = "spacy_cws.Tokenizer.v1"


def tokens_of(text: str, spans: Iterable[tuple[int, int]]) -> tuple[list[str], list[bool]]:
    """spaCy's way: one blank after a word is its trailing space, and other whitespace is a token."""
    words, spaces, done = [], [], 0
    for start, end in spans:
        if done < start:
            words.append(text[done:start])
            spaces.append(False)
        words.append(text[start:end])
        spaces.append(text[end : end + 1] == " ")
        done = end + spaces[-1]
    return (words, spaces) if done == len(text) else ([*words, text[done:]], [*spaces, False])


def make_doc(vocab: Vocab, text: str, spans: Iterable[tuple[int, int]]) -> Doc:
    try:
        text.encode("utf-8")
    except UnicodeEncodeError as error:
        raise InputError(
            f"The text has a lone surrogate at offset {error.start}, which spaCy cannot hold. "
            "Replace it, as with text.encode('utf-8', 'replace').decode(), or use Segmenter.cut"
        ) from None
    return Doc(vocab, *tokens_of(text, spans))


class Tokenizer:
    """Until it is given a model, it has the embedded default, which it loads on first use."""

    def __init__(
        self, vocab: Vocab, segmenter: "Segmenter | None" = None, rules: dict[str, bool] | None = None
    ) -> None:
        self.vocab, self._rules = vocab, dict(rules or {})
        self._segmenter: Segmenter | None = None
        self._hashes: Callable[[str], list] | None = None
        self._hash_limit = -1
        if segmenter:
            self.segmenter = segmenter

    @property
    def segmenter(self) -> "Segmenter":
        if self._segmenter is None:
            from spacy_cws.loading import load

            self.segmenter = load()
        assert self._segmenter
        return self._segmenter

    @segmenter.setter
    def segmenter(self, segmenter: "Segmenter") -> None:
        self._segmenter = segmenter.with_rules(**self._rules) if self._rules else segmenter
        self._hashes, self._hash_limit = None, -1

    def __call__(self, text: str, boundaries: Iterable[int] | None = None) -> Doc:
        if type(text) is str and len(text) <= self._hash_limit and boundaries is None:
            try:
                return Doc(self.vocab, *self._hashes(text))  # type: ignore[misc]
            except KeyError:  # a word that the vocabulary has not seen has to come as a string
                pass
        elif self._hashes is None and (cutter := self.segmenter._line_cutter):
            from spacy_cws.output.lines import MAX_LINE_LENGTH

            self._hashes, self._hash_limit = cutter.tokens, MAX_LINE_LENGTH
        return make_doc(self.vocab, text, self.segmenter.spans(text, boundaries))

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        return map(self, texts)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]] | None = None,
        *,
        nlp: Language | None = None,
        model: str | None = None,
        user_dict: str | list[str] | None = None,
        revision: str | None = None,
        pkuseg_model: str | None = None,
        pkuseg_user_dict: str | None = "default",
    ) -> None:
        """Without settings, the present model stays. spaCy adds the pkuseg settings for every "zh" pipeline."""
        if model is not None or user_dict is not None:
            from spacy_cws.loading import load

            self.segmenter = load(self.segmenter if model is None else model, user_dict, revision=revision)

    def score(self, examples: Iterable[Example]) -> dict[str, Any]:
        validate_examples(examples, "Tokenizer.score")
        return Scorer.score_tokenization(examples)

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        from spacy_cws.storage.model_files import to_bytes

        return to_bytes(self.segmenter._contents)

    def from_bytes(self, data: bytes, *, exclude: Sequence[str] = ()) -> "Tokenizer":
        from spacy_cws.segmenter import _from_bytes

        self.segmenter = _from_bytes(data)
        return self

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> None:
        from spacy_cws.storage.directory import write_folder

        write_folder(self.segmenter._contents, Path(path))

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> "Tokenizer":
        from spacy_cws.segmenter import Segmenter
        from spacy_cws.storage.directory import read_folder

        self.segmenter = Segmenter(read_folder(Path(path)))
        return self

    def __reduce__(self) -> tuple[type, tuple]:
        return Tokenizer, (self.vocab, self._segmenter, self._rules)


@registry.tokenizers(TOKENIZER_NAME)
def create_tokenizer(rules: dict[str, bool] | None = None) -> Callable[[Language], Tokenizer]:
    """`rules` switches rules on or off, whatever model the tokenizer gets."""
    return lambda nlp: Tokenizer(nlp.vocab, rules=rules)
