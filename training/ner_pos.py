"""Compare tokenizers by the tagger and the entity recognizer that spaCy trains on them."""

import argparse
import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import spacy
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_cws.corpora.reading import read_entity_file
from spacy_cws.corpora.sentence import Annotated, EntitySpan
from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_lines
from spacy_cws.pipeline.conversion import straddled
from spacy_cws.pipeline.tokenizer import make_doc
from training.corpora import plain_errors
from training.tables import fill, percent, table

CONFIG = Path(__file__).parent / "configs" / "ner_pos.cfg"
TOKENIZERS = {"gsd": "spacy-cws `gsd`", "jieba": "jieba", "char": "Characters"}
TASKS = {
    "tagged_words": "Word and tag F",
    "tagged_characters": "Tag accuracy by character",
    "entities": "Entity F",
}
_RENAMED_TAGS = {"CONJ": "CCONJ", "_": ""}  # CONJ is the name in the first version of Universal Dependencies


class Sentence(NamedTuple):
    text: str
    words: list[EntitySpan]  # labelled with their tags
    entities: list[EntitySpan]


def _tagged_sentences(path: Path) -> Iterator[list[tuple[str, str]]]:
    for _, block in itertools.groupby(read_lines(path), lambda line: not line.strip()):
        rows = [fields for line in block if (fields := line.split("\t"))[0].isdigit()]
        if rows:
            yield [(row[1], _RENAMED_TAGS.get(row[3], row[3])) for row in rows]


def _joined(item: Annotated, tagged: list[tuple[str, str]]) -> Sentence | None:
    """By offsets, since the releases of the treebank and of the entities need not cut alike."""
    if "".join("".join(word for word, _ in tagged).split()) != "".join(item.text.split()):
        return None
    offsets = (offset for offset, character in enumerate(item.text) if not character.isspace())
    covered = [(list(itertools.islice(offsets, len("".join(word.split())))), tag) for word, tag in tagged]
    return Sentence(
        item.text, [EntitySpan(span[0], span[-1] + 1, tag) for span, tag in covered], item.entities
    )


def read_split(data: Path, split: str) -> list[Sentence]:
    tags, entities = data / f"ud/zh_gsdsimp-ud-{split}.conllu", data / f"ner/zh_gsdsimp-ud-{split}.iob2"
    items = read_entity_file(entities)
    sentences = list(filter(None, map(_joined, items, _tagged_sentences(tags))))
    if len(sentences) < 0.98 * len(items):
        raise InputError(f"{tags} and {entities} do not hold the same sentences in the same order")
    print(f"{split}: {len(sentences):,} of {len(items):,} sentences have the same text in both files")
    return sentences


def _by_character(words: list[EntitySpan]) -> list[EntitySpan]:
    """With B- and I- tags, so that a tagger of characters can find words too."""
    return [
        EntitySpan(offset, offset + 1, tag and f"{'B' if offset == start else 'I'}-{tag}")
        for start, end, tag in words
        for offset in range(start, end)
    ]


def gold_doc(vocab: Vocab, sentence: Sentence, by_character: bool) -> Doc:
    words = _by_character(sentence.words) if by_character else sentence.words
    words = [word for word in words if not sentence.text[word.start].isspace()]
    doc = make_doc(vocab, sentence.text, [word[:2] for word in words])
    tags = {word.start: word.label for word in words}
    for token in doc:
        token.tag_ = tags.get(token.idx, "")
    doc.set_ents(list(filter(None, (doc.char_span(*entity) for entity in sentence.entities))))
    return doc


def prepare(options: argparse.Namespace) -> None:
    """Gold Docs and a config for each tokenizer. `spacy train` tokenizes the texts again, and aligns."""
    splits = {split: read_split(options.data, split) for split in ("train", "dev")}
    for name in TOKENIZERS:
        folder, vocab = options.corpus / name, Vocab()
        folder.mkdir(parents=True, exist_ok=True)
        config = spacy.util.load_config(CONFIG)
        if name != "gsd":
            config["nlp"]["tokenizer"] = {"@tokenizers": "spacy.zh.ChineseTokenizer", "segmenter": name}
            config["initialize"]["tokenizer"] = {}
        for split, sentences in splits.items():
            config["paths"][split] = str(folder / f"{split}.spacy")
            docs = (gold_doc(vocab, sentence, name == "char") for sentence in sentences)
            DocBin(docs=docs).to_disk(config["paths"][split])
        config.to_disk(folder / "config.cfg", interpolate=False)


def tagged_words(doc: Doc) -> list[EntitySpan]:
    words: list[EntitySpan] = []
    for token in doc:
        if token.is_space:
            continue
        part, _, tag = token.tag_.rpartition("-")
        if part == "I" and words and words[-1].end == token.idx:
            words[-1] = words[-1]._replace(end=token.idx + len(token))
        else:
            words.append(EntitySpan(token.idx, token.idx + len(token), tag))
    return words


def _units(words: list[EntitySpan], entities: list[EntitySpan]) -> dict[str, set]:
    return {
        "words": {word[:2] for word in words},
        "tagged_words": set(words),
        "tagged_characters": {(offset, tag) for start, end, tag in words for offset in range(start, end)},
        "entities": set(entities),
    }


def count(docs: list[Doc], gold: list[Sentence]) -> dict[str, np.ndarray]:
    """For each measure, a row a sentence: the units that are right, and those predicted plus those wanted."""
    rows: dict[str, list[tuple[int, int]]] = {}
    for doc, sentence in zip(docs, gold, strict=True):
        found = _units(tagged_words(doc), [EntitySpan(e.start_char, e.end_char, e.label_) for e in doc.ents])
        for name, wanted in _units(sentence.words, sentence.entities).items():
            rows.setdefault(name, []).append((len(found[name] & wanted), len(found[name]) + len(wanted)))
    return {name: np.array(counts) for name, counts in rows.items()}


def f_score(counts: np.ndarray) -> np.ndarray:
    right, both = counts.sum(axis=-2).T
    return 2 * right / np.maximum(both, 1)


def _lead(ours: np.ndarray, theirs: np.ndarray) -> str:
    """The difference in points, and its 95% interval by a paired bootstrap over sentences."""
    samples = np.random.default_rng(0).integers(len(ours), size=(2000, len(ours)))
    low, high = 100 * np.quantile(f_score(ours[samples]) - f_score(theirs[samples]), [0.025, 0.975])
    return f"{100 * (f_score(ours) - f_score(theirs)):+.1f} ({low:+.1f} to {high:+.1f})"


def evaluate(options: argparse.Namespace) -> None:
    """From raw text, by offsets: spaCy's tag_acc would overlook the tokens that span several gold words."""
    gold, counts, scores = read_split(options.data, options.split), {}, {}
    for name in TOKENIZERS:
        nlp = spacy.load(options.models / name / "model-best")
        docs = list(nlp.pipe(sentence.text for sentence in gold))
        counts[name] = count(docs, gold)
        scores[name] = {measure: float(f_score(rows)) for measure, rows in counts[name].items()}
        forced = sum(len(straddled(doc, sentence.entities)) for doc, sentence in zip(docs, gold, strict=True))
        scores[name]["unforced"] = 1 - forced / sum(len(sentence.entities) for sentence in gold)
    options.metrics.parent.mkdir(parents=True, exist_ok=True)
    options.metrics.write_text(json.dumps(scores, indent=2) + "\n", "utf-8")
    columns = {"words": "Word F", "unforced": "Entities on token boundaries", **TASKS}
    rows = [
        [title, *(percent(scores[name][key], 1) for key in columns)] for name, title in TOKENIZERS.items()
    ]
    leads = [
        [title, *(_lead(counts["gsd"][task], counts[name][task]) for task in TASKS)]
        for name, title in TOKENIZERS.items()
        if name != "gsd"
    ]
    text = (
        table(["Tokenizer", *columns.values()], rows)
        + "\n\n"
        + table(["`gsd` minus", *TASKS.values()], leads)
    )
    if options.page:
        fill(options.page, "comparison", text)
    else:
        print(text)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    steps = parser.add_subparsers(required=True)
    first, last = steps.add_parser("prepare"), steps.add_parser("evaluate")
    for step, run in ((first, prepare), (last, evaluate)):
        step.add_argument("data", type=Path, help="the folder with ud/ and ner/")
        step.set_defaults(run=run)
    first.add_argument("corpus", type=Path, help="gets a folder for each tokenizer")
    last.add_argument("models", type=Path, help="has spacy train's output for each tokenizer")
    last.add_argument("metrics", type=Path, help="the JSON file to write")
    last.add_argument("--split", choices=("dev", "test"), default="dev")
    last.add_argument("--page", type=Path, help="the Markdown page whose tables are rewritten")
    options = parser.parse_args(arguments)
    with plain_errors():
        options.run(options)


if __name__ == "__main__":
    main()
