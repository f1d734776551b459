"""Let the present embedded models label the text: python -m training.tagging.label_present WORK

They learnt from an earlier BERT's labels, so they stand in for it where it has not labelled or is unsure.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

import spacy_cws
from training.corpora import plain_errors
from training.tagging.conventions import DATE
from training.tagging.parts import PRESENT, Opinion, Text, label_parts


def opinions(texts: Sequence[Text]) -> Iterator[Opinion]:
    tagger, finder = spacy_cws.load_tagger(), spacy_cws.load_ner()
    for text, found in zip(texts, finder.find_batch(text.text for text in texts), strict=True):
        tagged = tagger.tag_words([text.text[start:end] for start, end in text.spans])
        names = [(entity.start, entity.end, entity.label, 1.0) for entity in found if entity.label != DATE]
        yield Opinion([(tag, 1.0) for _, tag in tagged], names)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="the folder of the text and its labels")
    with plain_errors():
        label_parts(parser.parse_args(arguments).work, PRESENT, opinions)


if __name__ == "__main__":
    main()
