"""Resampling, framing and filtering, as pitch and prediction share them."""

from functools import lru_cache
from typing import Any

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def at_rate(samples: NDArray[np.floating], from_hz: int, to_hz: int) -> Floats:
    """Resampled (soxr, HQ), and without the constant offset that some sound cards add."""
    centred: Floats = samples - samples.mean(dtype=np.float64)
    return centred if from_hz == to_hz else soxr.resample(centred, from_hz, to_hz, "HQ")


def framed(signal: Floats, size: int, hop: int) -> Floats:
    """A [frame, sample] view of every whole frame."""
    return sliding_window_view(signal, size)[::hop] if len(signal) >= size else np.zeros((0, size))


def butterworth(signal: Floats, order: int, cycles_per_sample: float, kind: str) -> Floats:
    """One forward pass along the last axis. `kind` is `lowpass` or `highpass`."""
    from scipy.signal import sosfilt

    filtered: Floats = sosfilt(_sections(order, cycles_per_sample, kind), signal)
    return filtered


@lru_cache(maxsize=8)
def _sections(order: int, cycles_per_sample: float, kind: str) -> Any:
    from scipy.signal import butter

    return butter(order, cycles_per_sample, kind, fs=1, output="sos")
