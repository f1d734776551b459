"""Convert entity data to a .spacy file whose tokens never straddle an entity."""

import argparse
import json
import warnings
from typing import TYPE_CHECKING

from spacy_cws.cli.options import ENCODING, add_model_options, add_option, add_options, load_model
from spacy_cws.cli.paths import check_files
from spacy_cws.errors import CWSWarning, InputError

if TYPE_CHECKING:
    from spacy_cws.pipeline.conversion import Report

_FORCED_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="JSON with character offsets, or IOB tags")
    add_option(parser, "--output", metavar="OUT.spacy", required=True, help="the file to write")
    add_model_options(parser)
    add_record_options(parser)
    parser.add_argument("--json", action="store_true", help="print the whole report as one JSON object")
    add_options(parser, *ENCODING)


def add_record_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--inclusive-end", action="store_true", help="an entity's end is the offset of its last character"
    )
    parser.add_argument("--tag-names", metavar="O,B-PER,...", help="the names of numbered tags, from 0")


def _summary(report: "Report") -> str:
    labels = ", ".join(f"{label} {count:,}" for label, count in sorted(report.labels.items()))
    entities = f"{report.entities:,} ({labels})" if labels else "0"
    lines = [f"Texts: {report.texts:,}", f"Entities: {entities}"]
    if report.unforced_share is not None:
        lines.append(f"On the model's own boundaries: {report.unforced_share:.2%}")
    counts = {
        "Trimmed of whitespace": report.trimmed,
        "Left out, as they are only whitespace": report.blank,
        "Repeats, kept once": report.repeated,
        'Overlapping a longer one, so in doc.spans["sc"] only': report.overlapping,
    }
    lines += [f"{name}: {count:,}" for name, count in counts.items() if count]
    lines.append(f"Forced: {len(report.forced):,}")
    lines += [
        f"  {entity['place']}: {entity['label']} {entity['text']!r} in {' '.join(entity['words'])!r}"
        for entity in report.forced[:_FORCED_SHOWN]
    ]
    if len(report.forced) > _FORCED_SHOWN:
        lines.append("  --json lists them all")
    return "\n".join(lines)


def run(options: argparse.Namespace) -> None:
    check_files([*options.files, *options.user_dict, *options.soft_dict], options.output)
    if not options.output.endswith(".spacy"):
        raise InputError(
            f"spaCy reads only files named *.spacy. Give --output such a name, not {options.output}"
        )
    from spacy_cws.corpora.parts import RecordOptions
    from spacy_cws.corpora.reading import read_entity_file
    from spacy_cws.files.writing import atomic_output
    from spacy_cws.pipeline.conversion import Report, to_doc

    record_options = RecordOptions.of(options.inclusive_end, options.tag_names)
    items = [
        item for path in options.files for item in read_entity_file(path, options.encoding, record_options)
    ]

    from spacy.tokens import DocBin

    from spacy_cws.pipeline.language import blank

    tokenizer, report = blank(load_model(options)).tokenizer, Report()
    with atomic_output(options.output) as output:
        output.write(DocBin(docs=(to_doc(item, tokenizer, report) for item in items)).to_bytes())
    if not report.entities:
        warnings.warn("The data holds no entities", CWSWarning, stacklevel=1)
    print(json.dumps(report.as_dict(), ensure_ascii=False) if options.json else _summary(report))
