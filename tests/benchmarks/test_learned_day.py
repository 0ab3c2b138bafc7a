"""The built-in model on a busy synthetic day. Run with `-s` to see the figures.

The day is built from the corpus's test part. Tune with COUGHLAB_PART=validation instead, and
COUGHLAB_MODEL=FILE for another model.
"""

import os

import numpy as np
import pytest

from coughlab import open_audio, segment
from coughlab.analysis.reduction.reducer import reduce_sound
from coughlab.analysis.reduction.settings import ReductionSettings
from coughlab.segmenters.learned import maybe_coughs
from coughlab.sound import Span
from coughlab.stats.scoring import match, score
from tests.benchmarks.timing import DAY_H
from tests.support.busy_days import busy_day
from tests.support.reliability import show_reliability

pytestmark = pytest.mark.timeout(3600)

MODEL = os.environ.get("COUGHLAB_MODEL", "")


@pytest.fixture(scope="module")
def day(corpus):
    """Its sound, and its coughs as [cough, 2] in samples."""
    path = busy_day(corpus, DAY_H, os.environ.get("COUGHLAB_PART", "test"))
    with open_audio(path) as audio:
        times_s = np.loadtxt(path.with_suffix(".txt"), usecols=(0, 1))
        yield audio.sound(), (times_s * audio.rate_hz).round().astype(int)


@pytest.fixture(scope="module")
def candidates(day):
    return segment(day[0], "learned", model=MODEL, sensitivity=0.98)


def test_onsets_and_false_detections(day, candidates):
    """An onset is found by one segment that starts within 0.25 s. Away is over 1 s from a cough."""
    (sound, coughs), figures = day, {}
    rate_hz, truth = sound.rate_hz, [Span(*pair) for pair in day[1].tolist()]
    for sensitivity in (0.1, 0.3, 0.5, 0.7):
        found = [Span(*each[:2]) for each in candidates if each.confidence >= 1 - sensitivity]
        onsets, starts = ([Span(a, a) for a, _ in spans] for spans in (truth, found))
        share = len(match(onsets, [Span(a, a + 1) for a, _ in starts], rate_hz)) / len(truth)
        near = coughs + np.array([-rate_hz, rate_hz])
        away = sum(not ((a < near[:, 1]) & (b > near[:, 0])).any() for a, b in found)
        figures[sensitivity] = share, away / DAY_H
        print(
            f"\nsensitivity {sensitivity}: {share:.1%} of onsets, {away / DAY_H:.2f} false an hour,"
            f" {len(found)} counted for {len(truth)}, F1 {score(truth, found, rate_hz).f1:.3f}"
        )
    show_reliability([(candidates, truth)])
    assert figures[0.3][0] >= 0.94
    assert figures[0.3][1] <= 2


def reduced(day, name, kept):
    (sound, coughs), kept = day, np.array(kept)
    onsets = np.mean(np.searchsorted(kept.ravel(), coughs[:, 0], side="right") % 2)
    share = np.diff(kept).sum() / sound.frames
    print(f"\n{name}: {onsets:.2%} of onsets in {share:.2%}, {share * DAY_H * 60:.0f} min")
    return onsets, share


def test_the_learned_reduction(day):
    onsets, share = reduced(day, "learned", maybe_coughs(day[0], model=MODEL))
    assert onsets >= 0.993
    assert share <= 0.025


def test_the_papers_reduction_for_comparison(day):
    _, share = reduced(day, "median frequency", reduce_sound(day[0], ReductionSettings()))
    assert share < 1
