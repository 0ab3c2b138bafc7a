"""From the network's answers to possible coughs. Time is in frames."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from coughlab.analysis.runs import runs
from coughlab.segmenters.learned.model import Model
from coughlab.sound import Samples

FAINTEST = 0.02
"""Below this probability, nothing is a cough at any sensitivity."""

_SHORTEST = 8
_ONSET_REACH = 10
_BOUT_GAP = 200

# By the model's format.
_ONSET_PROBABILITY = {1: 0.5, 2: 0.65, 3: 0.5}
_EDGE_SHARE = {1: 0.2, 2: 0.35, 3: 0.35}


class Candidate(NamedTuple):
    """`level` is the networks' own answer, and `beside` the highest other one within 2 s."""

    start: int
    end: int
    confidence: float
    level: float
    beside: float


class _Peak(NamedTuple):
    start: int
    end: int
    level: float


def likely_runs(answers: Iterable[Samples], level: float) -> Iterator[tuple[int, Samples]]:
    """Each unbroken run of answers whose "inside" is over `level`, with its first frame."""
    position, held = 0, np.zeros((0, 2), np.float32)
    for piece in answers:
        held = np.concatenate([held, piece])
        done = len(held)
        for first, last in _above(held[:, 0], level):
            if last < len(held):
                yield position + first, held[first:last]
            else:
                done = first
        position, held = position + done, held[done:]
    if len(held):
        yield position, held


def candidates(answers: Iterable[Samples], model: Model) -> Iterator[Candidate]:
    """In order, and never overlapping."""
    peaks = list(_parts(answers, model.format))
    starts, ends = [peak.start for peak in peaks], [peak.end for peak in peaks]
    for place, (start, end, level) in enumerate(peaks):
        first, last = bisect_right(ends, start - _BOUT_GAP), bisect_left(starts, end + _BOUT_GAP)
        beside = max((peaks[at].level for at in range(first, last) if at != place), default=0.0)
        confidence = float(model.calibration.confidence(np.array(level), beside))
        yield Candidate(start, end, confidence, level, beside)


def _parts(answers: Iterable[Samples], model_format: int) -> Iterator[_Peak]:
    """Runs are cut at each onset. A part's level is the highest that it holds for 80 ms, and it
    keeps the frames around that place that reach a share of this level.
    """
    least_onset, edge_share = _ONSET_PROBABILITY[model_format], _EDGE_SHARE[model_format]
    for position, run in likely_runs(answers, FAINTEST):
        inside, onset = run.T
        for first, last in pairwise([0, *_onsets(onset, least_onset), len(run)]):
            for start, end, level in _peaks(inside, first, last, edge_share):
                yield _Peak(position + start, position + end, level)


def _onsets(onset: Samples, least: float) -> list[int]:
    return [
        at
        for at in np.flatnonzero(onset >= least).tolist()
        if at
        == (first := max(0, at - _ONSET_REACH)) + onset[first : at + _ONSET_REACH + 1].argmax()
    ]


def _peaks(inside: Samples, first: int, last: int, edge_share: float) -> list[_Peak]:
    """The surest candidate between two frames, then likewise before it and after it."""
    found, waiting = [], [(first, last, FAINTEST)]
    while waiting:
        first, last, least = waiting.pop()
        if last - first < _SHORTEST:
            continue
        held = sliding_window_view(inside[first:last], _SHORTEST).min(axis=1)
        top, level = first + int(held.argmax()), float(held.max())
        if level > least:
            near = _above(inside[first:last], edge_share * level)
            start, end = next((first + a, first + b) for a, b in near if first + b > top)
            found.append(_Peak(start, end, level))
            # What stays under this one's edge level is only its own rise and decay.
            least = max(least, edge_share * level)
            waiting += [(first, start, least), (end, last, least)]
    return sorted(found)


def _above(values: Samples, level: float) -> list[tuple[int, int]]:
    return [(run.start, run.stop) for run in runs(values > level)]
