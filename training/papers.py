"""Rerun the papers' comparisons, and write docs/papers.md's tables: python -m training.papers DATA"""

import argparse
import functools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import spacy_cws
from spacy_cws.learn.segmenting.recipe import recipe_names
from training.experiment import CORPORA, Experiment
from training.tables import ROOT, fill, percent, table

PAGE = ROOT / "docs" / "papers.md"
BAKEOFF = ("PKU", "MSR")
ONCE = {"training.holdout": 0}  # variants train for the recipe's full number of passes, without a rehearsal
NO_WORDS = {f"features.{name}": False for name in ("lexicon", "word_unigrams", "word_bigrams")}
NODES = {"character.edge_features": False}
SHORT_GRAMS: dict[str, Any] = {"features.characters.trigrams": [], "features.characters.fourgrams": []}
GRAMS_ALONE = {f"features.{name}": False for name in ("lexicon", "linguistic")}

# A row is a label, the recipe's changes, and the paper's figures.
Rows = list[tuple[str, dict[str, Any], str]]
LADDER: Rows = [
    ("Characters, SGD", NO_WORDS | NODES | {"trainer": "sgd"}, "PKU F 94.5, MSR F 96.1"),
    ("+ word features", NODES | {"trainer": "sgd"}, ""),
    ("+ edge features", {"trainer": "sgd"}, "PKU F 95.2, MSR F 97.1"),
    ("ADF instead of SGD", {}, ""),
    ("The same without cross-validating the lexicon", {"training.folds": 1}, ""),
]
LATENT: Rows = [
    ("Two latent states, summed decoding", {}, "PKU F 95.2, MSR F 97.3"),
    ("Two latent states, best path", {"character.decoder": "path"}, ""),
    ("CRF with the same features and trainer", {"character.latent_states": 1}, ""),
    ("That CRF with edge features", {"character.latent_states": 1, "character.edge_features": True}, ""),
]
MEASURES = [["cng"], ["avs"], ["tcb"], ["tcf"], ["avs", "tcb"], ["avs", "tcf"]]
WITHOUT_STATISTICS = "PKU F 93.9, PKU OOV recall 68.0, MSR F 97.1"
WITH_AVS = "PKU F 94.7, PKU OOV recall 74.0, MSR F 97.3"
UNSUPERVISED: Rows = [("None", {"features.statistics": False}, WITHOUT_STATISTICS)] + [
    (" + ".join(m).upper(), {"features.statistics.measures": m}, WITH_AVS if m == ["avs"] else "")
    for m in MEASURES
]
STORED_ALONE = {"features.statistics.own_text": False, "features.statistics.hidden_words": 0}
UNSUPERVISED.append(("AVS from stored counts alone", STORED_ALONE, ""))
MARGIN: Rows = [
    ("1- and 2-grams", GRAMS_ALONE | SHORT_GRAMS, "94.7"),
    ("1- to 4-grams", GRAMS_ALONE, "96.0"),
    ("+ lexicon and linguistic features (the recipe)", {}, ""),
    ("With L2 alone", {"trainer.penalty": "l2"}, ""),
    ("With the lasso", {"trainer.penalty": "lasso"}, ""),
    ("With SCAD", {"trainer.penalty": "scad"}, ""),
    ("With the psi loss", {"trainer.loss": "psi"}, ""),
]
TRAINERS = {"ADF": "adf", "SGD": "sgd", "I-SGD": "isgd", "AdaGrad": "adagrad", "L-BFGS": "lbfgs"}
Results = Callable[[Experiment], dict[str, Any]]


def curve(corpus: str, trainer: str) -> Experiment:
    passes = 60 if trainer == "lbfgs" else 12
    return Experiment(
        corpus, "crf", {"trainer": trainer, "trainer.passes": passes, "trainer.patience": passes}, True
    )


def experiments() -> list[Experiment]:
    listed = [Experiment(corpus, recipe) for corpus in CORPORA for recipe in recipe_names()]
    for recipe, rows in (("crf", LADDER), ("latent", LATENT), ("unsupervised", UNSUPERVISED)):
        listed += [Experiment(corpus, recipe, ONCE | row[1]) for corpus in BAKEOFF for row in rows]
    listed += [Experiment("PKU", "margin", ONCE | row[1]) for row in MARGIN]
    return listed + [curve(corpus, trainer) for corpus in BAKEOFF for trainer in TRAINERS.values()]


def f_and_oov(result: dict[str, Any]) -> list[str]:
    return [percent(result["f"]), percent(result["oov_recall"], 1)]


def variants(results: Results, recipe: str, rows: Rows) -> list[list[str]]:
    return [
        [
            label,
            *(cell for c in BAKEOFF for cell in f_and_oov(results(Experiment(c, recipe, ONCE | changes)))),
            paper,
        ]
        for label, changes, paper in rows
    ]


def write_variants(results: Results) -> None:
    header = ["", "PKU F", "PKU OOV recall", "MSR F", "MSR OOV recall", "In the paper"]
    ladder = variants(results, "crf", LADDER)
    for place, changes, paper in (
        (4, {}, "PKU F 95.4, MSR F 97.4"),
        (3, LADDER[2][1], "PKU F 95.3, MSR F 97.2"),
    ):
        second = [results(Experiment(corpus, "crf", ONCE | changes))["second_pass"] for corpus in BAKEOFF]
        ladder.insert(
            place, ["… with new word detection", *f_and_oov(second[0]), *f_and_oov(second[1]), paper]
        )
    fill(PAGE, "ladder", table(header, ladder))
    fill(PAGE, "latent", table(header, variants(results, "latent", LATENT)))
    fill(PAGE, "unsupervised", table(header, variants(results, "unsupervised", UNSUPERVISED)))
    by_length = []
    for corpus in BAKEOFF:
        for label, row in (("latent", LATENT[0]), ("CRF", LATENT[2])):
            recalls = results(Experiment(corpus, "latent", ONCE | row[1]))["recall_by_length"]
            by_length.append([f"{corpus}, {label}", *(percent(length["recall"], 1) for length in recalls)])
    fill(
        PAGE,
        "lengths",
        table(["Recall by word length", *(length["length"] for length in recalls)], by_length),
    )
    margin = [
        (label, results(Experiment("PKU", "margin", ONCE | changes)), paper)
        for label, changes, paper in MARGIN
    ]
    rows = [[label, *f_and_oov(result), f"{result['weights']:,}", paper] for label, result, paper in margin]
    fill(
        PAGE,
        "margin",
        table(["", "PKU F", "PKU OOV recall", "Weights that are not 0", "PKU F in the paper"], rows),
    )


def write_recipes(results: Results) -> None:
    rows = []
    for recipe in ("default", "crf", "latent", "unsupervised", "margin", "perceptron", "dual", "best"):
        pku = results(Experiment("PKU", recipe))
        scores = [percent(results(Experiment(corpus, recipe))["f"]) for corpus in CORPORA]
        rows.append([f"`{recipe}`", *scores, f"{pku['cpu_seconds']:.0f}", f"{pku['gigabytes']:.1f}"])
    fill(
        PAGE.with_name("benchmarks.md"),
        "all recipes",
        table(
            ["Recipe", *(f"{corpus} F" for corpus in CORPORA), "CPU seconds on PKU", "Memory on PKU (GB)"],
            rows,
        ),
    )


def write_dual(results: Results, data: Path, work: Path) -> None:
    rows = []
    for corpus, (_, test) in CORPORA.items():
        parts = [Experiment(corpus, recipe) for recipe in ("crf", "perceptron")]
        joined = spacy_cws.evaluate(
            spacy_cws.combine(*(part.folder(work) / "model" for part in parts)), data / test
        )
        for label, scores in zip(
            ("`crf`", "`perceptron`", "combined"), [*map(results, parts), joined], strict=True
        ):
            agreement = [percent(scores.get("agreement", {}).get(key), 1) for key in ("at_once", "at_all")]
            rows.append([corpus, label, *f_and_oov(scores), f"{scores['consistency']:.3f}", *agreement])
    fill(
        PAGE,
        "dual",
        table(
            [
                "Corpus",
                "Model",
                "F",
                "OOV recall",
                "Consistency",
                "Agree at once",
                "Agree within 100 iterations",
            ],
            rows,
        ),
    )


def plot_trainers(results: Results) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 6), layout="constrained")
    for corpus, row in zip(BAKEOFF, figure.subplots(2, 2, sharey="row"), strict=True):
        curves = {label: results(curve(corpus, trainer))["history"] for label, trainer in TRAINERS.items()}
        top = 100 * max(record["f"] for history in curves.values() for record in history)
        for axes, key, name in zip(row, ("pass", "seconds"), ("passes", "seconds"), strict=True):
            for label, history in curves.items():
                axes.plot(
                    [record[key] for record in history],
                    [100 * record["f"] for record in history],
                    label=label,
                )
            axes.set(xscale="log", xlabel=name, ylabel=f"{corpus}, held-out F", ylim=(top - 1.5, top + 0.1))
            axes.grid(alpha=0.3)
    figure.axes[0].legend()
    (PAGE.parent / "images").mkdir(exist_ok=True)
    figure.savefig(PAGE.parent / "images" / "trainers.png", dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "--work", type=Path, default=ROOT / "work" / "papers", help="finished runs are kept here"
    )
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    results = functools.partial(Experiment.result, data=options.data, work=options.work)
    with ThreadPoolExecutor(options.jobs) as pool:
        list(pool.map(results, experiments()))
    write_recipes(results)
    write_variants(results)
    write_dual(results, options.data, options.work)
    plot_trainers(results)


if __name__ == "__main__":
    main()
