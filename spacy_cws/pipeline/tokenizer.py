"""The spaCy tokenizer. A Doc's text is always the text that it was made from."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from spacy.util import registry
from spacy.vocab import Vocab

from spacy_cws.errors import InputError
from spacy_cws.pipeline.doc_notes import note_text
from spacy_cws.pipeline.lexical import extend_attributes
from spacy_cws.pipeline.model_holder import TOKENIZER, ModelHolder
from spacy_cws.pipeline.noun_chunks import offer_noun_chunks
from spacy_cws.segmenting.single_call.forms import TOKENS, SingleCall
from spacy_cws.settings import build
from spacy_cws.storage.pipeline_files import TOKENIZER_NAME

if TYPE_CHECKING:
    from spacy_cws.segmenter import Segmenter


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


def _check_surrogates(text: str) -> None:
    try:
        text.encode("utf-8")
    except UnicodeEncodeError as error:
        raise InputError(
            f"The text has a lone surrogate at offset {error.start}, which spaCy cannot hold. "
            "Replace it, as with text.encode('utf-8', 'replace').decode(), or use Segmenter.cut"
        ) from None


def make_doc(vocab: Vocab, text: str, spans: Iterable[tuple[int, int]]) -> Doc:
    _check_surrogates(text)
    return note_text(Doc(vocab, *tokens_of(text, spans)), text)


def score_tokens(examples: Iterable[Example], method: str) -> dict[str, Any]:
    examples = list(examples)
    validate_examples(examples, method)
    return Scorer.score_tokenization(examples)


class Tokenizer(ModelHolder):
    """Until it is given a model, it has the embedded default, which it loads on first use."""

    name = TOKENIZER

    def __init__(
        self,
        vocab: Vocab,
        segmenter: "Segmenter | None" = None,
        rules: dict[str, bool] | None = None,
        *,
        nlp: Language | None = None,
    ) -> None:
        self.vocab, self._rules, self._nlp = vocab, dict(rules or {}), nlp
        self._single_call: SingleCall | None = None
        self._met_new_word = False
        offer_noun_chunks(vocab)
        if segmenter:
            self._hold(segmenter)

    def _hold(self, segmenter: "Segmenter") -> None:
        self._segmenter = segmenter.with_rules(**self._rules) if self._rules else segmenter
        self._single_call, self._nlp = None, None

    def _fallback(self) -> "Segmenter":
        self._hold(super()._fallback())
        assert self._segmenter
        return self._segmenter

    def _make_single_call(self) -> SingleCall:
        from spacy_cws.annotator import engine_of
        from spacy_cws.segmenting.single_call.compiled import single_call

        self._single_call = single_call(engine_of(self.segmenter))
        return self._single_call

    def _from_strings(self, text: str, spaces: list[bool]) -> Doc:
        size, words = len(self.vocab), self.segmenter.cut(text)
        if len(words) < len(spaces):  # some whitespace is a token
            words, _ = tokens_of(text, self.segmenter.spans(text))
        _check_surrogates(text)
        doc = Doc(self.vocab, words, spaces)
        self._met_new_word = len(self.vocab) > size
        return note_text(doc, text)

    def __call__(self, text: str, boundaries: Iterable[int] | None = None) -> Doc:
        """spaCy makes a Doc fastest from hashes, but a word that is new to the vocabulary needs its string.

        After a text with such a word the next is likely to have one too, so its hashes are not tried.
        """
        is_plain = type(text) is str and boundaries is None
        if not (tokens := is_plain and (self._single_call or self._make_single_call())(text, TOKENS)):
            return make_doc(self.vocab, text, self.segmenter.spans(text, boundaries))
        hashes, spaces = tokens
        if not self._met_new_word:
            try:
                return note_text(Doc(self.vocab, hashes, spaces), text)
            except KeyError:
                pass
        return self._from_strings(text, spaces)

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        return map(self, texts)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]] | None = None,
        *,
        nlp: Language | None = None,
        model: str | None = None,
        user_dict: str | list[str] | None = None,
        soft_dict: str | list[str] | None = None,
        revision: str | None = None,
        pkuseg_model: str | None = None,
        pkuseg_user_dict: str | None = "default",
    ) -> None:
        """Without settings, the present model stays. spaCy adds the pkuseg settings for "zh"."""
        self._apply(nlp, model, user_dict, revision, soft_dict)

    def score(self, examples: Iterable[Example], **_: Any) -> dict[str, Any]:
        return score_tokens(examples, "Tokenizer.score")

    def __reduce__(self) -> tuple[type, tuple]:
        return Tokenizer, (self.vocab, self._own(), self._rules)


@registry.tokenizers(TOKENIZER_NAME)
def create_tokenizer(
    rules: dict[str, bool] | None = None, lexical_attributes: bool = False
) -> Callable[[Language], Tokenizer]:
    """`rules` switches rules on or off, whatever model the tokenizer gets.

    `lexical_attributes` extends `like_num` and `is_stop`. spaCy saves neither with a vocabulary, so this
    setting is what brings them back when a pipeline is loaded.
    """
    if rules:  # a mistyped rule is reported with the config, not with the first text
        from spacy_cws.segmenting.constraints.rules import Rules

        build(Rules, rules, "rules")

    def create(nlp: Language) -> Tokenizer:
        if lexical_attributes:
            extend_attributes(nlp.vocab)
        return Tokenizer(nlp.vocab, rules=rules, nlp=nlp)

    return create
