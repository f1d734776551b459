"""The model card. Whatever a user wrote in the model's metadata appears as plain text."""

import re
import shlex
from collections.abc import Iterable
from typing import Any, NamedTuple

from huggingface_hub import EvalResult, ModelCardData

from spacy_cws.files.notices import NOTICES
from spacy_cws.publish.release import Release, one_line
from spacy_cws.tagging.labelling import Labelling

# The Hub refuses a card whose licence is not on its list. Any other is published as "other", with its name.
_HUB_LICENCES = re.compile(
    r"mit|apache-2\.0|bsd|bsd-[23]-clause|isc|mpl-2\.0|unlicense|gpl-[23]\.0|agpl-3\.0|lgpl-(2\.1|3\.0)|"
    r"cc0-1\.0|cc-by(-sa|-nc|-nc-sa|-nc-nd)?-[34]\.0|cc-by-nd-4\.0|odbl|odc-by|openrail|other|unknown"
)
_MARKUP = re.compile(r"[`*\[\]#|~$]|(?<![^\W_])_|_(?![^\W_])|^[-+=:]|(?<=\d)[.)](?= |$)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_SEGMENTATION = "Word segmentation"
# Not token_acc, which can be 1.0 for a poor segmenter.
_PIPELINE_METRICS = {
    "token_f": (_SEGMENTATION, "f1", "Word F"),
    "ents_p": ("NER", "precision", "Entity precision"),
    "ents_r": ("NER", "recall", "Entity recall"),
    "ents_f": ("NER", "f1", "Entity F"),
    "tag_acc": ("Tagging", "accuracy", "Tag accuracy"),
    "pos_acc": ("Part of speech", "accuracy", "UPOS accuracy"),
    "morph_acc": ("Morphology", "accuracy", "Feature accuracy"),
    "lemma_acc": ("Lemmas", "accuracy", "Lemma accuracy"),
    "dep_uas": ("Unlabelled dependencies", "f1", "UAS"),
    "dep_las": ("Labelled dependencies", "f1", "LAS"),
    "sents_f": ("Sentences", "f1", "Sentence F"),
    "spans_sc_f": ("Spans", "f1", "Span F"),
    "cats_score": ("Text categories", "score", "Category score"),
}


class _Job(NamedTuple):
    """What the card says of a tagger or an entity model."""

    title: str
    gives: str
    hub_tag: str
    metric: str  # the key in _PIPELINE_METRICS of the score that training records
    example: str
    in_spacy: str


_JOBS = {
    "tagger": _Job(
        "Tagger",
        "part-of-speech tags",
        "part-of-speech",
        "tag_acc",
        'tagger = spacy_cws.load_tagger({address})\nprint(tagger.tag("我们喜欢音乐"))',
        'print([(token.text, token.tag_) for token in nlp("我们喜欢音乐")])',
    ),
    "ner": _Job(
        "Entity model",
        "named entities",
        "named-entity-recognition",
        "ents_f",
        'ner = spacy_cws.load_ner({address})\nprint(ner.find("李明昨天到了杭州"))',
        'print([(span.text, span.label_) for span in nlp("李明昨天到了杭州").ents])',
    ),
}


def _jobs(release: Release) -> list[_Job]:
    return list(dict.fromkeys(_JOBS[labeller.kind] for labeller in release.labellers))


class _Score(NamedTuple):
    task: str
    metric: str
    name: str
    data: str
    value: float


def _plain(text: Any) -> str:
    """Markdown that shows `text` as it is."""
    parts = one_line(text).translate(_ENTITIES).split("\\")
    # The Hub reads a doubled backslash before a bracket as the start of a formula.
    return "&#92;".join(_MARKUP.sub(r"\\\g<0>", part) for part in parts)


def _slug(text: str, fallback: str) -> str:
    return re.sub(r"[^a-z0-9.]+", "-", text.lower()).strip("-.")[:60].strip("-.") or fallback


def _records(value: Any) -> list[dict[str, Any]]:
    items = value if isinstance(value, list) else [value] if value else []
    return [item if isinstance(item, dict) else {"name": item} for item in items]


def _scores(release: Release) -> list[_Score]:
    models = [(_JOBS[labeller.kind].metric, labeller.meta) for labeller in release.labellers]
    found: list[Any] = [
        (
            *_PIPELINE_METRICS[metric],
            one_line(score.get("data")) or "unnamed data",
            score.get("accuracy", score.get("f")),
        )
        for metric, meta in [*models, ("token_f", release.segmenter)]
        for score in _records(meta.get("scores"))
    ]
    performance = release.meta.get("performance")
    if isinstance(performance, dict) and (release.meta["components"] or not found):
        own = [score[-1] for score in found]
        found += [
            (*labels, "the pipeline's development data", performance.get(key))
            for key, labels in _PIPELINE_METRICS.items()
            if key != "token_f" or not any(_is_close(performance.get(key), value) for value in own)
        ]
    return [_Score._make([*labels, round(value, 6)]) for *labels, value in found if _is_share(value)]


def _is_share(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= 1


def _is_close(first: Any, second: Any) -> bool:
    return _is_share(first) and _is_share(second) and abs(first - second) < 1e-9


def _licence_fields(release: Release) -> dict[str, Any]:
    licence = one_line(release.meta["license"])
    names = [_slug(part, "") for part in re.split(r" AND ", licence)]
    if all(map(_HUB_LICENCES.fullmatch, names)):
        return {"license": names if len(names) > 1 else names[0]}
    if licence or release.research_only:
        return {"license": "other", "license_name": _slug(licence or "research-only", "custom")}
    return {"license": "unknown"}


def _header(release: Release, scores: list[_Score]) -> str:
    results = [
        EvalResult(
            task_type="token-classification",
            task_name=score.task,
            dataset_type=_slug(score.data, "custom"),
            dataset_name=score.data,
            metric_type=score.metric,
            metric_name=score.name,
            metric_value=score.value,
        )
        for score in scores
    ]
    tags = ["spacy", "token-classification", "spacy-cws", "chinese-word-segmentation"]
    tags += [job.hub_tag for job in _jobs(release)]
    if release.research_only:
        tags.append("research-only")
    data = ModelCardData(
        language=[release.meta["lang"]],
        library_name="spacy",
        pipeline_tag="token-classification",
        tags=tags,
        model_name=release.package if results else None,
        eval_results=results or None,
        **_licence_fields(release),
    )
    return f"---\n{data.to_yaml()}\n---"


def _table(heads: list[str], rows: Iterable[Iterable[Any]]) -> str:
    lines = [heads, ["---"] * len(heads), *([_plain(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _usage(release: Release, repo: str) -> str:
    tag, wheel = shlex.quote(release.tag), shlex.quote(release.wheel)
    address = f'"hf://{repo}", revision="{release.tag}"'
    example = "\n\n".join(job.example.format(address=address) for job in _jobs(release))
    example = example or f'segmenter = spacy_cws.load({address})\nprint(segmenter.cut("我们喜欢音乐"))'
    prints = "\n".join(job.in_spacy for job in _jobs(release))
    prints = prints or 'print([token.text for token in nlp("我们喜欢音乐")])'
    in_spacy = f"""In spaCy:

```python
import spacy
from huggingface_hub import snapshot_download

nlp = spacy.load(snapshot_download("{repo}", revision="{release.tag}", ignore_patterns="*.whl"))
{prints}
```

"""
    return f"""With the Python package spacy-cws installed:

```python
import spacy_cws

{example}
```

{"" if release.code else in_spacy}As a package, which `spacy.load("{release.package}")` then opens:

```sh
hf download {repo} {wheel} --revision {tag} --local-dir .
pip install {wheel}
```

Type these commands and that name, not the ones under the Hub's "Use this model" button. The button names a
wheel without a version, which current releases of pip refuse and this repository does not have."""


def _labeller_facts(labeller: Labelling, licence: str) -> list[tuple[str, Any]]:
    title, meta = _JOBS[labeller.kind].title, labeller.meta
    return [
        (title, f"{meta['name']} {meta['version']}"),
        (f"{title}'s licence", meta["license"] != one_line(licence) and meta["license"]),
        ("List of names", labeller.names and f"{len(labeller.names):,} entries"),
    ]


def _facts(release: Release) -> list[tuple[str, Any]]:
    meta, segmenter = release.meta, release.segmenter
    labels = meta.get("labels") or {}
    facts = [
        ("Version", meta["version"]),
        ("Licence", meta["license"] or "not stated"),
        *(fact for labeller in release.labellers for fact in _labeller_facts(labeller, meta["license"])),
        ("Segmenter", f"{segmenter['name']} {segmenter['version']} ({segmenter['kind']})"),
        ("Segmenter's licence", segmenter["license"] != one_line(meta["license"]) and segmenter["license"]),
        ("Lexicon", f"{segmenter['lexicon_words']:,} words"),
        ("User dictionary", segmenter["user_dict_entries"] and f"{segmenter['user_dict_entries']:,} entries"),
        ("Soft dictionary", segmenter["soft_dict_entries"] and f"{segmenter['soft_dict_entries']:,} entries"),
        ("Components", ", ".join(meta["components"])),
        *((f"Labels of {name}", ", ".join(map(str, values))) for name, values in labels.items()),
        ("Requires", "; ".join(meta["requirements"])),
        ("Author", meta.get("author")),
        ("Home page", meta.get("url")),
    ]
    return [(name, value) for name, value in facts if value]


def _credits(release: Release) -> list[str]:
    models = [*(labeller.meta for labeller in release.labellers), release.segmenter]
    lines = [line for meta in models for line in meta["credits"].splitlines()]
    for source in _records(release.meta.get("sources")):
        lines.append(
            ", ".join(str(source[key]) for key in ("name", "author", "license", "url") if source.get(key))
        )
    return list(dict.fromkeys(filter(None, map(_plain, lines))))


def model_card(release: Release, repo: str) -> str:
    scores, credits = _scores(release), _credits(release)
    gives = " and ".join(job.gives for job in _jobs(release)) or "word segmentation"
    description = _plain(release.meta.get("description")) or f"Chinese {gives} for spaCy."
    parts = [_header(release, scores), f"# {release.package}", description]
    if release.research_only:
        parts.append("**For research only.** The terms of its training data allow no other use.")
    parts += [_table(["Property", "Value"], _facts(release)), "## Usage", _usage(release, repo)]
    if scores:
        rows = [(score.name, score.data, f"{100 * score.value:.2f}") for score in scores]
        parts += ["## Scores", _table(["Measure", "Data", "Score"], rows)]
    if credits:
        parts += ["## Data and credits", "\n".join(f"- {line}" for line in credits)]
    if NOTICES.name in release.files():
        parts.append(
            f"The file `{NOTICES.name}` has the sources' notices. Keep it with any copy of this model."
        )
    if notes := _plain(release.meta.get("notes")):
        parts += ["## Notes", notes]
    return "\n\n".join(parts) + "\n"
