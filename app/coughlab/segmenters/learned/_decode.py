"""From the network's answers to possible coughs. Time is in frames."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coughlab.sound import Samples

FAINTEST = 0.02
"""Below this probability, nothing is a cough at any sensitivity."""

_SHORTEST = 8
_ONSET_PROBABILITY = 0.25
_ONSET_REACH = 10
_EDGE_SHARE = 0.5


class Candidate(NamedTuple):
    start: int
    end: int
    confidence: float


def runs(answers: Iterable[Samples]) -> Iterator[tuple[int, Samples]]:
    """Each unbroken run of answers over `FAINTEST`, with its first frame."""
    position, held = 0, np.zeros((0, 2), np.float32)
    for piece in answers:
        held = np.concatenate([held, piece])
        done = len(held)
        for first, last in _above(held[:, 0], FAINTEST):
            if last < len(held):
                yield position + first, held[first:last]
            else:
                done = first
        position, held = position + done, held[done:]
    if len(held):
        yield position, held


def candidates(answers: Iterable[Samples]) -> Iterator[Candidate]:
    """Runs are cut at each onset. A part's confidence is the highest level that it holds for
    80 ms, and it keeps the frames around that place that reach half of this level.
    """
    for position, run in runs(answers):
        inside, onset = run.T
        for first, last in pairwise([0, *_onsets(onset), len(run)]):
            for start, end, confidence in _peaks(inside[first:last]):
                yield Candidate(position + first + start, position + first + end, confidence)


def _onsets(onset: Samples) -> list[int]:
    return [
        at
        for at in np.flatnonzero(onset >= _ONSET_PROBABILITY).tolist()
        if at
        == (first := max(0, at - _ONSET_REACH)) + onset[first : at + _ONSET_REACH + 1].argmax()
    ]


def _peaks(inside: Samples) -> Iterator[Candidate]:
    if len(inside) < _SHORTEST:
        return
    held = np.lib.stride_tricks.sliding_window_view(inside, _SHORTEST).min(axis=1)
    top = int(held.argmax())
    for start, end in _above(inside, _EDGE_SHARE * float(held[top])):
        if start <= top < end:
            yield Candidate(start, end, float(held[top]))


def _above(values: Samples, level: float) -> list[list[int]]:
    edges = np.flatnonzero(np.diff(values > level, prepend=False, append=False))
    pairs: list[list[int]] = edges.reshape(-1, 2).tolist()
    return pairs
