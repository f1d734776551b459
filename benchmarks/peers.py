"""The other segmenters. pkuseg's and LTP's stock models are downloads, so those two are trained here."""

import contextlib
import sys
from collections.abc import Callable
from pathlib import Path

from spacy_cws.corpora.reading import read_corpus
from training.experiment import CORPORA

Cut = Callable[[str], list[str]]

LTP_TRAINING = """
from ltp_extension.perceptron import Algorithm, CWSTrainer
trainer = CWSTrainer()
trainer.epoch, trainer.algorithm, trainer.verbose = 10, Algorithm("AP"), False
trainer.compress = False  # its default drops weights, at a cost in accuracy
trainer.load_train_data({corpus!r})
model = trainer.train()
"""


def plain_copy(source: Path, work: Path) -> Path:
    """A corpus with one space between words, as the peers read it."""
    copy = work / f"{source.stem}.txt"
    copy.write_text("".join(" ".join(words) + "\n" for words in read_corpus(source)), "utf-8")
    return copy


def ltp(corpus: str, data: Path, work: Path) -> Cut:
    """Ten passes of the averaged perceptron."""
    from ltp_extension.perceptron import CWSModel

    saved = work / f"ltp-{corpus}.bin"
    if not saved.exists():
        code = LTP_TRAINING.format(corpus=str(plain_copy(data / CORPORA[corpus][0], work)))
        exec(f"{code}model.save({str(saved)!r})", {})
    return CWSModel.load(str(saved)).predict


def pkuseg(data: Path, work: Path) -> Cut:
    """Its usual twenty passes over GSDSimp. PKU would take hours."""
    import spacy_pkuseg

    folder = work / "pkuseg-GSDSimp"
    if not (folder / "weights.npz").exists():
        files = [
            str(plain_copy(data / f"ud/zh_gsdsimp-ud-{split}.conllu", work)) for split in ("train", "dev")
        ]
        with contextlib.redirect_stdout(sys.stderr):
            spacy_pkuseg.train(*files, str(folder))
    return spacy_pkuseg.pkuseg(model_name=str(folder), user_dict=None).cut


def wapic() -> Cut:
    """Its stock model, a CRF that was trained on large news corpora."""
    from wapic import Segmenter

    return Segmenter().segment
