"""Shorten a stream to a detection curve without losing its peaks."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from coughlab.analysis.spectra import SILENCE_DB
from coughlab.segmenters.curve import Curve, Threshold
from coughlab.sound import Samples

_MOST_VALUES = 1 << 22  # 16 MB: a value every 21 ms of a day


def pooling_step(length: int, finest: int = 1) -> int:
    return max(finest, -(-length // _MOST_VALUES))


def greatest_of_each(pieces: Iterable[Samples], step: int) -> Samples:
    """The maximum of every `step` values, wherever the stream was cut."""
    pooled, rest = [], np.zeros(0, np.float32)
    for piece in pieces:
        values = np.concatenate([rest, piece])
        whole = len(values) // step * step
        pooled.append(values[:whole].reshape(-1, step).max(axis=1))
        rest = values[whole:]
    return np.concatenate([*pooled, rest.max(keepdims=True) if len(rest) else rest])


def level_curve(
    title: str,
    levels_db: NDArray[np.floating],
    first: float,
    step: float,
    thresholds: Sequence[Threshold],
) -> Curve:
    """A curve in decibels, shown from well below its thresholds to just above its peak."""
    limits_db = [level for threshold in thresholds for level in threshold.levels]
    high = 5 * np.ceil(max(float(levels_db.max(initial=SILENCE_DB)), *limits_db) / 5 + 0.2)
    low = max(min(high - 50, 5 * np.floor(min(limits_db) / 5) - 15), high - 120)
    return Curve(
        title,
        "dB",
        np.asarray(levels_db, np.float32),
        first,
        step,
        float(low),
        float(high),
        thresholds,
    )
