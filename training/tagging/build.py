"""Build the embedded taggers and entity model from the labels: python -m training.tagging.build DATA WORK"""

import argparse
import dataclasses
import json
from collections.abc import Container
from pathlib import Path

from spacy_cws.files.writing import atomic_output
from spacy_cws.tagging.embedded import EMBEDDED, embedded_folder
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.model_files import SHARED_CLASSES, write_files
from training.corpora import plain_errors
from training.embedded.credits import LICENSE, Credit, credit_lines
from training.tables import fill, table
from training.tagging.cantonese import cantonese_text
from training.tagging.classes import word_classes
from training.tagging.dictionary import read_dictionary
from training.tagging.parts import BERT_SHAPE, CLUSTERS, SPACY, read_part
from training.tagging.settled import labelled_text
from training.tagging.students import School, tag_counts

_OWN_CREDITS: list[Credit] = [
    (
        "The teacher zh_core_web_md 3.8.0, for labels and clusters of words. It was trained on OntoNotes 5, "
        "which its maker has licensed, and its word vectors (CC0) on Wikipedia and OSCAR",
        "Explosion",
        "MIT",
    ),
    ("The teacher LAC 2.1.2, for labels. It was trained on its maker's own corpora", "Baidu", "Apache-2.0"),
    ("Universal NER's entities on UD Chinese-GSDSimp", "Mayhew et al. 2024", "CC BY-SA 4.0"),
]
_DESCRIPTIONS = {
    ("tagger", "default"): "Parts of speech in both scripts, with the tags of the Penn Chinese Treebank",
    ("tagger", "coarse"): "Parts of speech in both scripts, with the tags of jieba",
    ("ner", "default"): "People, places, organisations and dates in both scripts",
}


def _credits(work: Path, raw_sources: Container[str]) -> str:
    """The segmenters' sources are theirs too, since they learn from those models' words."""
    encoder = json.loads((work / BERT_SHAPE).read_bytes())["encoder"]
    return "\n".join(credit_lines(encoder, raw_sources, _OWN_CREDITS))


def _write(labelling: Labelling, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in write_files(labelling, SHARED_CLASSES).items():
        with atomic_output(folder / name) as file:
            file.write(content)


def build(data: Path, work: Path, output: Path) -> None:
    dictionary = read_dictionary(data)
    text = [*labelled_text(work, dictionary), *cantonese_text(data)]
    school = School(
        data,
        dictionary,
        word_classes(dictionary, read_part(work, SPACY, CLUSTERS), tag_counts(text, dictionary)),
    )
    meta = {
        "version": "0.1.0",
        "license": LICENSE,
        "credits": _credits(work, {labelled.source for labelled in text}),
        "research_only": False,
        "training": {"model_labelled_characters": sum(len(labelled.text) for labelled in text)},
    }
    students = school.tagger(text, "treebank"), school.tagger(text, "jieba"), school.entity_model(text)
    # They are written only now, since all must fit the one shared list of words.
    for student, ((kind, name), description) in zip(students, _DESCRIPTIONS.items(), strict=True):
        own = {"name": f"cws_{kind}_{name}", "description": description}
        _write(dataclasses.replace(student, meta=own | meta), output / embedded_folder(kind, name).name)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="the folder of the text and its labels")
    options = parser.parse_args(arguments)
    with plain_errors():
        build(options.data, options.work, EMBEDDED)
        fill(EMBEDDED.parent / "README.md", "teachers", table(["Source", "By", "Terms"], _OWN_CREDITS))


if __name__ == "__main__":
    main()
