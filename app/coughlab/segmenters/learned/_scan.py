"""The network's answers for a whole sound, as a stream.

All work is cut on a fixed grid of frames, so how the audio was read cannot change one bit of it.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from coughlab.analysis.runs import runs
from coughlab.progress import Progress
from coughlab.segmenters._resampling import resampled
from coughlab.segmenters.learned import features as front
from coughlab.segmenters.learned.features import BANDS, HOP, OVERHANG, RATE_HZ
from coughlab.segmenters.learned.network import CONTEXT, STRIDE, Ensemble, logits
from coughlab.sound import Samples, Sound

_CHUNK = 6000
_MARGIN = CONTEXT + front.REACH

_GROUPS = np.eye(4, dtype=np.float32).repeat(BANDS // 4, axis=0)
_STIR_FACTOR = 10 ** (8 / 10)
_STIR_SMOOTHING = 7
_STIR_REACH = 100
_HEARD_REACH = 50


def scan(
    sound: Sound, networks: Ensemble, *, block_frames: int, progress: Progress
) -> Iterator[Samples]:
    """Pieces of [frame, 2]: the probabilities of "inside a cough" and of "a cough starts here"."""
    pieces = resampled(sound, RATE_HZ, block_frames=block_frames, progress=progress)
    silence = np.zeros((_MARGIN, BANDS), np.float32)
    before = silence
    for power, after in pairwise(chain(_power_chunks(pieces), [silence])):
        yield _answers(
            networks, np.concatenate([before, power, after[:_MARGIN], silence]), len(power)
        )
        before = power[-_MARGIN:]


def _power_chunks(pieces: Iterable[Samples]) -> Iterator[Samples]:
    """Mel power, `_CHUNK` frames at a time; the last is shorter."""
    needed = _CHUNK * HOP + 2 * OVERHANG
    held, count = [np.zeros(OVERHANG, np.float32)], OVERHANG
    for piece in pieces:
        held.append(piece)
        count += len(piece)
        if count >= needed:
            samples = np.concatenate(held)
            while len(samples) >= needed:
                yield front.mel_power(samples[:needed])
                samples = samples[_CHUNK * HOP :]
            held, count = [samples], len(samples)
    if count > OVERHANG:
        yield front.mel_power(np.concatenate([*held, np.zeros(OVERHANG + HOP - 1, np.float32)]))


def _answers(networks: Ensemble, power: Samples, count: int) -> Samples:
    """For the `count` frames of `power` that follow the margin; zeros where sound is steady."""
    answers = np.zeros((count + STRIDE, 2), np.float32)
    for first, last in _stretches(_stirring(power)[_MARGIN : _MARGIN + count]):
        heard = front.features(power[first : last + 2 * _MARGIN])[front.REACH : -front.REACH]
        votes = [np.tanh(logits(weights, heard) / 2) for weights in networks]
        answers[first:last] = 0.5 + 0.5 * np.mean(votes, axis=0)  # The mean of their sigmoids.
    return answers[:count]


def _stirring(power: Samples) -> NDArray[np.bool_]:
    """Frames within 0.5 s of a rise: a quarter of the bands 8 dB over its least within 1 s."""
    from scipy.ndimage import correlate1d, maximum_filter1d, minimum_filter1d

    level = correlate1d(_GROUPS.T @ power.T, np.ones(_STIR_SMOOTHING))
    rises = (level > _STIR_FACTOR * minimum_filter1d(level, 2 * _STIR_REACH + 1)).any(axis=0)
    return np.asarray(maximum_filter1d(rises, 2 * _HEARD_REACH + 1), bool)


def _stretches(wanted: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Runs of wanted frames in whole steps, joined where going on is cheaper than starting anew."""
    found: list[tuple[int, int]] = []
    for run in runs(wanted):
        first, last = run.start, run.stop
        if found and first - found[-1][1] < 2 * CONTEXT:
            first = found.pop()[0]
        found.append((first - first % STRIDE, last + -last % STRIDE))
    return found
