"""Short-time power spectra, and the median frequency of each."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from coughlab.sound import Samples

SILENCE_DB = -150.0

_HANN_BANDWIDTH_BINS = 1.5


def power_spectra(samples: Samples, *, fft_size: int, hop: int) -> NDArray[np.float32]:
    """[frame, bin] for every whole frame; frame `k` starts at sample `k * hop`.

    Power is |2 X / sum(w)|² under a periodic Hann window w, so a full-scale sine at a bin's
    centre gives 1. The bins at 0 Hz and half the rate have no mirror image and get half that.
    """
    if len(samples) < fft_size:
        return np.zeros((0, fft_size // 2 + 1), np.float32)
    frames = sliding_window_view(samples, fft_size)[::hop] * _window(fft_size)
    spectra = np.fft.rfft(frames, norm="forward")  # Unscaled, numpy takes twice as long.
    parts = spectra.view(spectra.real.dtype)
    np.square(parts, out=parts)
    power = np.asarray(parts[:, ::2] + parts[:, 1::2], np.float32)
    power[:, :: fft_size // 2] /= 2
    return power


def frame_power(power: NDArray[np.floating]) -> NDArray[np.floating]:
    """The power of each whole frame of `power_spectra`; 1 for a full-scale sine."""
    total: NDArray[np.floating] = power.sum(axis=-1) / _HANN_BANDWIDTH_BINS
    return total


def decibels(power: ArrayLike) -> NDArray[np.floating]:
    """10 log10(power), and never less than `SILENCE_DB`."""
    level_db: NDArray[np.floating] = 10 * np.log10(np.maximum(power, 10 ** (SILENCE_DB / 10)))
    return level_db


def median_frequency_hz(power: NDArray[np.floating], rate_hz: int) -> NDArray[np.float64]:
    """The frequency that halves each row of `power_spectra` (Barton 2012); NaN for silence.

    A bin's power counts as spread evenly over its width, so the answer is finer than a bin.
    """
    bins = power.shape[1]
    below = np.cumsum(power, axis=1, dtype=np.float64)
    half = below[:, -1] / 2
    rows, middle = np.arange(len(power)), (below >= half[:, None]).argmax(axis=1)
    sounding = decibels(2 * half) > SILENCE_DB
    excess = (below[rows, middle] - half) / np.where(sounding, power[rows, middle], 1)
    low, high = np.maximum(middle - 0.5, 0), np.minimum(middle + 0.5, bins - 1)
    return np.where(sounding, (high - excess * (high - low)) * rate_hz / (2 * bins - 2), np.nan)


@lru_cache(maxsize=8)
def _window(size: int) -> Samples:
    return (4 * np.hanning(size + 1)[:-1]).astype(np.float32)
