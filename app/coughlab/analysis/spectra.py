"""Short-time power spectra, and the median frequency of each."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from coughlab.sound import Samples

SILENCE_DB = -150.0

_HANN_BANDWIDTH_BINS = 1.5
_GROUP_BINS = 16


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
    frames, bins = power.shape
    # A running sum over every bin is slow: find the group of bins first, then the bin in it.
    whole = (bins - 1) // _GROUP_BINS
    grouped = power[:, : whole * _GROUP_BINS].reshape(frames, whole, _GROUP_BINS)
    groups = np.c_[np.einsum("ijk->ij", grouped), power[:, whole * _GROUP_BINS :].sum(axis=1)]
    total = groups.sum(axis=1, dtype=np.float64)
    group, share = _crossing(groups, total / 2)
    members = group[:, None] * _GROUP_BINS + np.arange(_GROUP_BINS)
    inside = np.take_along_axis(power, np.minimum(members, bins - 1), axis=1) * (members < bins)
    member, share = _crossing(inside, share * inside.sum(axis=1, dtype=np.float64))
    middle = group * _GROUP_BINS + member
    low, high = np.maximum(middle - 0.5, 0), np.minimum(middle + 0.5, bins - 1)
    median_hz = (low + share * (high - low)) * rate_hz / (2 * bins - 2)
    return np.where(decibels(total) > SILENCE_DB, median_hz, np.nan)


def _crossing(
    parts: NDArray[np.floating], wanted: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """In each row, the part at which the running sum reaches `wanted`, and how far into it."""
    sums, rows = np.cumsum(parts, axis=1, dtype=np.float64), np.arange(len(parts))
    wanted = np.minimum(wanted, sums[:, -1])
    place = (sums >= wanted[:, None]).argmax(axis=1)
    size = parts[rows, place]
    return place, 1 - (sums[rows, place] - wanted) / np.where(size > 0, size, 1)


@lru_cache(maxsize=8)
def _window(size: int) -> Samples:
    return (4 * np.hanning(size + 1)[:-1]).astype(np.float32)
