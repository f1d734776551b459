"""Copies of the project's own sentences, in which each marked name gives way to another of its kind."""

from spacy_cws.learn.tagging.entities import Example
from training.own.lists import LABELS, name_key, own_names
from training.own.sentences import Marked
from training.tagging import drawn_dates
from training.tagging.drawing import Chance
from training.tagging.drawn_names import DrawnNames
from training.tagging.generated import PAUSES, OrdinaryWords, Pairs, joined_pieces
from training.tagging.settled import Labelled

_NAME_TAGS = {"treebank": dict.fromkeys(("PERSON", "LOC", "ORG"), "NR")}
_NAME_TAGS["jieba"] = {"PERSON": "nr", "LOC": "ns", "ORG": "nt"}
_BEFORE_A_SURE_NAME = ("：", ": ", "叫", "、", " ", "　")
_LEGAL_ENDINGS = ("公司", "合伙）", "厂")
_PADDINGS = ("　", "　", " ", "  ")


class OwnCopies:
    def __init__(self, names: DrawnNames, ordinary: OrdinaryWords) -> None:
        self._names, self._ordinary, self._chance = names, ordinary, Chance()

    def _person(self, name: str, before: str) -> str:
        names, chance = self._names, self._chance
        if len(name) == 1:
            return names.surname()
        if name.isascii() and chance.happens(0.8):
            return names.latin_person()
        if before.endswith(_BEFORE_A_SURE_NAME) or " " in name or "　" in name:
            full = names.name_like_a_word() if chance.happens(0.3) else names.full_name()
            is_padded = len(full) == 2 and chance.happens(0.8 if len(name.split()) > 1 else 0.15)
            if is_padded or chance.happens(0.8):
                return chance.choice(_PADDINGS).join(full) if is_padded else full
        return names.familiar_name() if len(name) == 2 and chance.happens(0.25) else names.person()

    def _place(self, name: str) -> str:
        if name.isascii() and self._chance.happens(0.8):
            return self._names.latin_place()
        if len(name) == 1 or name.endswith("省"):
            return name
        if len(name) > 2 and name[-1] in "市县区镇":
            return self._names.division(name[-1])
        return self._names.small_place() if name[-1] in "路街道村园" else self._names.place()

    def _other(self, name: str, kind: str, before: str) -> str:
        chance, listed = self._chance, own_names().get(name_key(name))
        if kind == "PRODUCT" or chance.happens(0.35 if listed and not listed.is_certain else 0.05):
            return name
        if kind == "PER":
            return self._person(name, before)
        if kind == "LOC":
            return self._place(name)
        if draw := {"DATE": drawn_dates.date, "DAY": drawn_dates.short_day, "FEAST": drawn_dates.feast}.get(
            kind
        ):
            return name if kind == "DATE" and chance.happens(0.3) else draw(chance)
        if kind == "FIRM" and name.endswith(_LEGAL_ENDINGS) and len(name) > 6:
            return self._names.bodies.registered_firm()
        return self._names.bodies.draw(kind, may_be_ordinary=True)

    def entity_copy(self, labelled: Labelled, marked: Marked) -> Example:
        """Now and then without its punctuation, as a transcript or a headline has it."""
        kinds = {(start, end): kind for start, end, kind in marked.marks}
        entities = {start: (end, label) for start, end, label in labelled.entities}
        nouns = {start for start, end, tag in labelled.treebank if tag == "NN" and end - start == 2}
        text, drops_pauses, pieces, at = labelled.text, self._chance.happens(0.25), [], 0
        while at < len(text):
            end, label = entities.get(at, (at + 1, ""))
            piece = text[at:end]
            if label and (kind := kinds.get((at, end))):
                piece = self._other(piece, kind, text[:at])
            elif not label and at in nouns and at + 1 not in entities and self._chance.happens(0.08):
                piece, end = self._ordinary.draw("n", self._chance), at + 2
            elif piece in PAUSES and drops_pauses:
                piece = ""
            pieces.append((piece, label))
            at = end
        return joined_pieces(pieces)

    def tagged_copy(self, labelled: Labelled, marked: Marked, tag_set: str) -> Pairs:
        """Only a name of one word gives way, and only to one that is short enough to be one word."""
        kinds = {(start, end): kind for start, end, kind in marked.marks}
        copy = []
        for start, end, tag in getattr(labelled, tag_set):
            word, kind = labelled.text[start:end], kinds.get((start, end), "")
            if name_tag := _NAME_TAGS[tag_set].get(LABELS.get(kind, "")):
                other = self._other(word, kind, labelled.text[:start])
                if len(other) <= 4 and len(other.split()) == 1 and not other.isascii():
                    word, tag = other, name_tag
                elif other.isascii() and other.isalpha() and tag_set == "treebank":
                    word = other
            elif kind == "CD" and word.isdigit():
                word = word[:2] + "".join(self._chance.choices("0123456789", k=len(word) - 2))
            copy.append((word, tag))
        return copy
