"""The compiled decoder with bonuses, against a plain search over words."""

import random

import numpy as np
import pytest

import spacy_cws
from spacy_cws.segmenting.constraints.soft_dictionary import SoftDictionary, Strength
from spacy_cws.segmenting.models import character
from spacy_cws.segmenting.models.compiled.batches import can_decode, predict
from spacy_cws.segmenting.models.compiled.bmes import B_E, B_M, E_B, E_S, M_E, M_M, S_B, S_S
from spacy_cws.segmenting.models.decoding import write_cuts_with_bonuses
from spacy_cws.text.batch import CUT, JOIN, Batch
from spacy_cws.text.entries import Entries
from spacy_cws.text.list_folds import list_fold

PIECES = [*"我们喜欢音乐的哈，", "科学院", "12"]
LONGEST = 40


def word_score(scores, start, end, after_single):
    if end - start == 1:
        return scores[start][S_S if after_single else E_S]
    inner = [B_E] if end - start == 2 else [B_M, *[M_M] * (end - start - 3), M_E]
    return sum(scores[t][edge] for t, edge in enumerate([S_B if after_single else E_B, *inner], start))


def best_score(scores, gaps, earned, path):
    """Over the segmentations that the gaps allow. The path's last word is the line feed."""
    best = {(path.start, True): 0}
    for start in range(path.start, path.stop):
        for end in range(start + 1, min(start + LONGEST, path.stop) + 1):
            for after_single in (True, False) if gaps[end] != JOIN else ():
                if (start, after_single) in best:
                    own = word_score(scores, start, end, after_single) + earned.get((start, end), 0)
                    state = end, end - start == 1
                    best[state] = max(best.get(state, -np.inf), best[start, after_single] + own)
            if gaps[end] == CUT:
                break
    return best[path.stop, True]


@pytest.mark.parametrize("per_gap", [0.5, 5.5, 1000])
def test_the_cuts_have_the_best_score(per_gap):
    draw, engine = random.Random(0), spacy_cws.load()._engine
    model, merged = engine.model, engine.model.merged
    words = dict.fromkeys(("".join(draw.choices(PIECES[:8], k=draw.randint(1, 5))) for _ in range(900)), ())
    soft = SoftDictionary(Entries(words, (), {}), list_fold(), Strength(per_gap=per_gap))
    batch = Batch.of(["".join(draw.choices(PIECES, k=k)) for k in (0, 1, 2, 30, 1300, 3, 130)])
    gaps = engine.rules.gaps(batch.codes)
    bonuses = soft.bonuses(batch.codes, gaps)
    assert can_decode(merged, bonuses.values) and (bonuses.lengths > 2).sum() > 100
    starts = np.repeat(np.arange(len(gaps)), np.diff(bonuses.first))
    spans = zip(starts.tolist(), (starts + bonuses.lengths).tolist(), strict=True)
    earned = dict(zip(spans, (bonuses.values * np.float32(merged.scale)).astype(int).tolist(), strict=True))
    scores, cuts = (
        model.integer_scores(batch.codes).astype(int).tolist(),
        predict(merged, batch, gaps, bonuses),
    )
    as_cut = np.where(cuts, CUT, JOIN)
    assert (as_cut == gaps)[gaps != 0].all()
    for path in batch.paths():
        assert best_score(scores, as_cut, earned, path) == best_score(scores, gaps, earned, path)


def test_a_penalty_in_one_text_leaves_the_others_to_the_predictor(monkeypatch):
    segmenter, general = spacy_cws.load(soft_dict=["云杉苑", "音乐 0"]), []

    def recorded(lattice, scores, batch, *others):
        general.extend(batch.text(k) for k in range(len(batch.starts) - 1))
        return write_cuts_with_bonuses(lattice, scores, batch, *others)

    monkeypatch.setattr(character, "write_cuts_with_bonuses", recorded)
    texts = ["他住在云杉苑", "", "我喜欢音乐", "云杉苑很大"]
    words = segmenter.cut_batch(texts)
    assert set(general) == {"我喜欢音乐"} and "音乐" not in words[2]
    assert words == [segmenter.cut(text) for text in texts]
