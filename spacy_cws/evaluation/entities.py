"""The measures of entities. docs/evaluation.md defines each."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from spacy_cws.corpora.sentence import Annotated, EntitySpan
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.evaluation.mistakes import MistakeTally
from spacy_cws.evaluation.outcome import Marked, Outcome, score_marks
from spacy_cws.evaluation.terminal import ERROR_KINDS

# The ways in which corpora and tools spell one kind of entity, the commonest first.
_FAMILIES = (
    ("PERSON", "PER", "NAME", "NR", "NH", "人名", "人物"),
    ("LOC", "LOCATION", "GPE", "FAC", "PLACE", "ADDRESS", "NS", "地名", "地点", "地點"),
    (
        "ORG",
        "ORGANIZATION",
        "ORGANISATION",
        "COMPANY",
        "GOVERNMENT",
        "NT",
        "NI",
        "机构名",
        "機構名",
        "机构",
        "機構",
    ),
    ("DATE", "TIME", "日期", "时间", "時間"),
)
_NAMED, _NOMINAL = ".NAM", ".NOM"  # Weibo's corpus marks common nouns too, such as 哥哥


def _counterpart(label: str, others: Collection[str]) -> str | None:
    if label in others:
        return label
    spelled = {other.upper().removesuffix(_NAMED): other for other in sorted(others)}
    plain = label.upper().removesuffix(_NAMED)
    family = next((family for family in _FAMILIES if plain in family), ())
    return next((spelled[name] for name in (plain, *family) if name in spelled), None)


def _gold_names(gold: Collection[str], known: Collection[str], chosen: Any) -> dict[str, str]:
    """The name under which each gold label is scored. Those that are left out are not scored."""
    if chosen is None:
        chosen = [label for label in gold if label in known or not label.endswith(_NOMINAL)]
    if isinstance(chosen, str) or not isinstance(chosen, Iterable):
        raise InputTypeError(f"labels must be a list or a mapping, not {type(chosen).__name__}.")
    names: dict[str, str] = {}
    for name, target in (chosen if isinstance(chosen, Mapping) else dict.fromkeys(chosen)).items():
        # The user may spell a label as the model does.
        meant = [
            label for label in gold if name == label or not target and name == _counterpart(label, known)
        ]
        if not meant:
            raise InputError(f"The gold has no label {name!r}. It has: {', '.join(sorted(gold))}.")
        names |= {label: target or _counterpart(label, known) or label for label in meant}
    return names


def score_entities(
    gold: list[Annotated],
    predicted: list[list[EntitySpan]],
    known: Collection[str],
    labels: Mapping[str, str | None] | Iterable[str] | None = None,
) -> Outcome:
    """`known` are the labels that the system can give, and `labels` those of the gold that are scored."""
    wanted = Counter(entity.label for text in gold for entity in text.entities)
    found = Counter(entity.label for entities in predicted for entity in entities)
    if not (gold_names := _gold_names(wanted, known, labels)):
        raise InputError("The gold holds no entities to score.")
    scored, left_out = set(gold_names.values()), wanted.keys() - gold_names.keys()
    # A label that the gold does not mark at all, as many do not mark dates, says nothing of precision.
    names = {
        label: name
        for label in found
        if (label in scored or label not in left_out) and (name := _counterpart(label, scored))
    }
    pairs = [
        (_marks(text.entities, gold_names), _marks(entities, names))
        for text, entities in zip(gold, predicted, strict=True)
    ]
    scores, counts = score_marks(pairs, "entities")
    tallies = _mistakes([text.text for text in gold], pairs)
    sides = {"gold": (wanted, gold_names), "predicted": (found, names)}
    scores = {
        "task": "entities",
        **scores,
        "errors": {kind: tally.total() for kind, tally in tallies.items()},
        "renamed": {
            side: {old: new for old, new in sorted(new_names.items()) if old != new}
            for side, (_, new_names) in sides.items()
        },
        "not_scored": {
            side: {label: count for label, count in sorted(seen.items()) if label not in new_names}
            for side, (seen, new_names) in sides.items()
        },
    }
    return Outcome(scores, counts, {ERROR_KINDS[kind]: tally for kind, tally in tallies.items()})


def _marks(entities: Iterable[EntitySpan], names: Mapping[str, str]) -> Marked:
    return {(start, end, names[label]) for start, end, label in entities if label in names}


def _mistakes(texts: Sequence[str], pairs: Sequence[tuple[Marked, Marked]]) -> dict[str, MistakeTally]:
    """Wrong entities that overlap each other are one mistake."""
    tallies = {kind: MistakeTally() for kind in ERROR_KINDS}
    for text, (gold, predicted) in zip(texts, pairs, strict=True):
        for group in _overlapping(sorted(gold ^ predicted)):
            wanted, found = ([mark for mark in group if mark in side] for side in (gold, predicted))
            if wanted and found:
                kind = "wrong_label" if len({mark[:2] for mark in group}) == 1 else "wrong_edges"
            else:
                kind = "missed" if wanted else "spurious"
            start, end = group[0][0], max(end for _, end, _ in group)
            tallies[kind].add(
                _shown(wanted, text, start, end), _shown(found, text, start, end), text, start, end
            )
    return tallies


def _overlapping(marks: list[tuple[int, int, str]]) -> list[list[tuple[int, int, str]]]:
    groups: list[list[tuple[int, int, str]]] = []
    reach = 0
    for mark in marks:
        if mark[0] >= reach:
            groups.append([])
        groups[-1].append(mark)
        reach = max(reach, mark[1])
    return groups


def _shown(marks: list[tuple[int, int, str]], text: str, start: int, end: int) -> tuple[str, ...]:
    """The entities of one side with their labels, and the rest of the stretch without."""
    pieces = []
    for first, last, label in marks:
        pieces += [text[start:first], f"{text[first:last]}/{label}"]
        start = max(start, last)
    return tuple(filter(None, [*pieces, text[start:end]])) if marks else ()
