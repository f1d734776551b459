"""Build the embedded models from the teacher's labels: python -m training.embedded.build DATA WORK"""

import argparse
import dataclasses
import gzip
import json
from pathlib import Path
from typing import Any, NamedTuple

import spacy_cws
from spacy_cws.errors import InputError
from spacy_cws.files.notices import NOTICES
from spacy_cws.files.writing import atomic_output
from spacy_cws.segmenting.engine import COARSE, FINE, WordEngine
from spacy_cws.segmenting.features.lexicon import HEADER, Entry, Lexicon, lexicon_lines
from spacy_cws.segmenting.saving.embedded import EMBEDDED
from spacy_cws.segmenting.saving.model_files import SHARED_WORDS
from spacy_cws.segmenting.saving.pipelines import save_segmenter
from training.corpora import plain_errors
from training.embedded.credits import DEFAULT_ENCODER, LICENSE, credit_lines, credit_table
from training.embedded.gold import cantonese_parts
from training.embedded.labels import Labelled, read_labelled
from training.embedded.student import Library, Plan, make_lessons, train_student
from training.tables import fill, percent, table

_PKU, _MSR = "sighan2005/pku_test_gold.utf8", "sighan2005/msr_test_gold.utf8"
_CITYU, _CANTONESE = "sighan2005/cityu_test_gold.utf8", "cantonese/hkcancor.txt.gz"


class Embedded(NamedTuple):
    description: str
    plan: Plan
    tests: dict[str, str]


MODELS = {
    "default": Embedded(
        "Modern Chinese in both scripts, by the Penn Chinese Treebank's guidelines",
        Plan("treebank"),
        {
            "GCDT test": "gcdt/test.txt",
            "PKU test": _PKU,
            "CityU test": _CITYU,
            "HKCanCor, held out": _CANTONESE,
        },
    ),
    "coarse": Embedded(
        "Modern Chinese in both scripts, in words as a dictionary lists them",
        Plan("treebank", is_coarse=True),
        {"PKU test": _PKU, "MSR test": _MSR},
    ),
    "gsd": Embedded(
        "Modern Chinese in both scripts, by the Universal Dependencies GSD standard",
        Plan("gsd", gold_copies=8, cantonese_copies=1, named=0.3),
        {"GSDSimp test": "ud/zh_gsdsimp-ud-test.conllu", "GSD test": "ud/zh_gsd-ud-test.conllu"},
    ),
}


def open_labels(work: Path) -> list[Labelled]:
    labelled = list(read_labelled(work / "labels"))
    if not labelled:
        raise InputError(f"{work} has no model-labelled text. Run the command label-text first")
    return labelled


def encoder_of(work: Path) -> str:
    """Without a teacher, the labels are those of the embedded models, which learnt from the usual one."""
    record = work / "teacher.json"
    return json.loads(record.read_bytes())["shape"]["encoder"] if record.exists() else DEFAULT_ENCODER


def own_lines(lexicon: Lexicon) -> bytes:
    """The lexicon's file without what the shared one has. The tags still appear first in the same order."""
    own, tags = {}, set()
    for word, entry in lexicon.entries().items():
        is_new_tag = entry.tag not in tags
        if entry.count or is_new_tag:
            own[word] = Entry(entry.count, tag=entry.tag if is_new_tag else "")
            tags.add(entry.tag)
    return HEADER.encode() + lexicon_lines(own)


def _scores(engine: WordEngine, tests: dict[str, str], data: Path) -> list[dict[str, Any]]:
    scores = []
    for label, path in tests.items():
        if (data / path).exists():
            gold = cantonese_parts(data)[2] if path == _CANTONESE else data / path
            result = spacy_cws.evaluate(spacy_cws.Segmenter(engine), gold)
            scores.append(
                {"data": label, "f": round(result["f"], 4), "crossings": round(result["crossings"], 2)}
            )
    return scores


def build(data: Path, work: Path, output: Path) -> list[list[str]]:
    """Write the models into `output`, and return the rows of their scores."""
    labelled, library, rows = open_labels(work), Library(data), []
    shared = gzip.compress(lexicon_lines(library.outside), mtime=0)
    credits = "\n".join(credit_lines(encoder_of(work), {line.source for line in labelled}))
    finished = {}
    for name, (description, plan, tests) in MODELS.items():
        meta = {"name": f"cws_{name}", "description": description, "license": LICENSE, "credits": credits}
        meta["standard"] = COARSE if name == "coarse" else FINE
        lessons = make_lessons(library, plan, labelled)
        engine = train_student(library, lessons, {f"meta.{key}": value for key, value in meta.items()})
        scores = _scores(engine, tests, data)
        engine.meta["training"]["model_labelled_characters"] = sum(len(line.text) for line in labelled)
        finished[name] = dataclasses.replace(engine, meta=engine.meta | {"scores": scores})
        rows += [[f"`{name}`", s["data"], percent(s["f"]), f"{s['crossings']:.1f}"] for s in scores]
    for name, engine in finished.items():  # only now, since all must fit the one shared file
        own = gzip.compress(own_lines(engine.model.lexicon), mtime=0)
        save_segmenter(engine, output / name, {"lexicon.tsv.gz": own, SHARED_WORDS: shared})
        (output / name / NOTICES.name).unlink(missing_ok=True)  # the package has one copy for all its models
    with atomic_output(output / Path(SHARED_WORDS).name) as file:
        file.write(shared)
    return rows


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="the teacher's folder")
    options = parser.parse_args(arguments)
    with plain_errors():
        rows, card = build(options.data, options.work, EMBEDDED), EMBEDDED.parent / "README.md"
        print(table(["Model", "Test set", "Word F", "Crossings"], rows))
        fill(
            card,
            "credits",
            credit_table(encoder_of(options.work), {line.source for line in open_labels(options.work)}),
        )


if __name__ == "__main__":
    main()
