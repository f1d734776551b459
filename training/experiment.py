"""One closed-track training run in a process of its own, so that its time and memory can be measured."""

import dataclasses
import hashlib
import json
import resource
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import spacy_cws
from spacy_cws.corpora.reading import read_corpus
from spacy_cws.learn.segmenting.recipe import load_recipe
from training.tables import ROOT

# The training set and the test set.
CORPORA = {
    "PKU": ("sighan2005/pku_training.utf8", "sighan2005/pku_test_gold.utf8"),
    "MSR": ("sighan2005/msr_training.utf8", "sighan2005/msr_test_gold.utf8"),
    "GSDSimp": ("ud/zh_gsdsimp-ud-train.conllu", "ud/zh_gsdsimp-ud-test.conllu"),
}


@dataclasses.dataclass(frozen=True)
class Experiment:
    """With `curve`, the last tenth of the training set is held out and scored after each pass."""

    corpus: str
    recipe: str
    settings: dict[str, Any] = dataclasses.field(default_factory=dict)
    curve: bool = False

    def folder(self, work: Path) -> Path:
        identity = f"{self.curve} {load_recipe(self.recipe, self.settings).text}"
        return work / f"{self.corpus}-{self.recipe}-{hashlib.sha1(identity.encode()).hexdigest()[:8]}"

    def result(self, data: Path, work: Path) -> dict[str, Any]:
        """From the work folder, if the same recipe has been run there before."""
        folder = self.folder(work)
        if not (folder / "result.json").exists():
            print(f"Training {self}", file=sys.stderr, flush=True)
            arguments = [json.dumps(dataclasses.asdict(self)), str(data.resolve()), str(folder.resolve())]
            subprocess.run([sys.executable, "-m", "training.experiment", *arguments], check=True, cwd=ROOT)
        return json.loads((folder / "result.json").read_bytes())


def _run(experiment: Experiment, data: Path, folder: Path) -> None:
    training, test = (data / path for path in CORPORA[experiment.corpus])
    sentences, dev = read_corpus(training), None
    if experiment.curve:
        sentences, dev = sentences[: -len(sentences) // 10], sentences[-len(sentences) // 10 :]
    # A few sentences first, so that compiling is not measured.
    spacy_cws.train(sentences[:20], experiment.recipe, settings=experiment.settings)
    history: list[dict[str, Any]] = []
    start = time.process_time()
    model = spacy_cws.train(
        sentences, experiment.recipe, dev=dev, settings=experiment.settings, history=history
    )
    result: dict[str, Any] = {"cpu_seconds": time.process_time() - start, "history": history}
    result["gigabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    result |= spacy_cws.evaluate(model, test) | {"weights": model.info["weights"]}
    if model.info["kind"] == "crf":
        result["second_pass"] = spacy_cws.evaluate(model, test, new_words=True)
    folder.mkdir(parents=True, exist_ok=True)
    if not experiment.settings:
        model.save(folder / "model")
    (folder / "result.json").write_text(json.dumps(result))


if __name__ == "__main__":
    warnings.simplefilter("ignore", spacy_cws.CWSWarning)
    _run(Experiment(**json.loads(sys.argv[1])), Path(sys.argv[2]), Path(sys.argv[3]))
