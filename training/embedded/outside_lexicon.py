"""The word lists as a model's outside lexicon: which words it keeps, and the tag that sums each one up."""

from spacy_cws.segmenting.features.lexicon import Entry
from training.embedded.word_lists import Listed, WordLists

_RARE = 3  # jieba gives this count, or a lower one, to words that it has hardly seen
_TERMS_AND_NAMES = {"cedict", "terms", "places"}


def _is_kept(word: str, listed: Listed) -> bool:
    """Every short word. The longer ones that one list alone has are mostly phrases, and only cost time."""
    if len(word) <= 3 or listed.counts.keys() & _TERMS_AND_NAMES or listed.counts.get("foreign", 0) > 1:
        return True
    return len(word) == 4 and (len(listed.counts) > 1 or listed.counts.get("jieba", 0) > _RARE)


def _tag(listed: Listed) -> str:
    """A rough class, how many families of lists have the word (up to 3), and a "d" if the dictionary does.

    A word of our own lists that the dictionary lacks has a tag of its own.
    """
    if listed.own and listed.is_certain and "cedict" not in listed.counts:
        return f"own_{listed.own}"
    word_class = listed.word_class or "word"
    if listed.is_idiom:
        word_class = "idiom"
    elif word_class == "idiom":  # jieba alone says so, as it does of many loose phrases
        word_class = "phrase"
    elif listed.is_proper and word_class not in ("person", "place", "foreign", "organisation"):
        word_class = "proper"
    elif word_class == "person" and "cedict" in listed.counts and not listed.is_proper:
        word_class = "word"  # jieba takes many common words for names
    return f"{word_class}{min(len(listed.counts), 3)}{'d' * ('cedict' in listed.counts)}"


def outside_lexicon(lists: WordLists) -> dict[str, Entry]:
    return {
        word: Entry(outside=listed.counts.get("jieba", 1), tag=_tag(listed))
        for word, listed in sorted(lists.items())
        if _is_kept(word, listed)
    }
