"""Resampling, framing and filtering, as pitch and prediction share them."""

import math
from functools import lru_cache

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_TIME_CONSTANTS = 25  # Of a filter's slowest pole: after so many, nothing is left to wrap around.


def at_rate(samples: NDArray[np.floating], from_hz: int, to_hz: int) -> Floats:
    """Resampled (soxr, HQ), and without the constant offset that some sound cards add."""
    centred: Floats = samples - samples.mean(dtype=np.float64)
    return centred if from_hz == to_hz else soxr.resample(centred, from_hz, to_hz, "HQ")


def framed(signal: Floats, size: int, hop: int) -> Floats:
    """A [frame, sample] view of every whole frame."""
    return sliding_window_view(signal, size)[::hop] if len(signal) >= size else np.zeros((0, size))


def fast_size(least: int) -> int:
    """The next FFT size that is 4, 5, 6 or 8 times a power of two."""
    unit = 1 << max(least.bit_length() - 3, 0)
    return next(times * unit for times in (4, 5, 6, 8) if times * unit >= least)


def butterworth(signal: Floats, order: int, cycles_per_sample: float, *, high: bool) -> Floats:
    """One forward pass of a low-pass or high-pass along the last axis, starting from rest.

    It equals `scipy.signal.sosfilt`, whose import alone takes as long as a hundred coughs.
    """
    decay = math.sin(math.pi / (2 * order)) * math.sin(2 * math.pi * cycles_per_sample)
    size = fast_size(signal.shape[-1] + math.ceil(_TIME_CONSTANTS / decay))
    spectra = np.fft.rfft(signal, size) * _response(size, order, cycles_per_sample, high)
    return np.fft.irfft(spectra, size)[..., : signal.shape[-1]]


@lru_cache(maxsize=24)
def _response(size: int, order: int, corner: float, high: bool) -> NDArray[np.complex128]:
    """The analogue prototype under the bilinear transform, at each bin of a real FFT."""
    s = 1j * np.tan(np.pi * np.fft.rfftfreq(size)) / math.tan(math.pi * corner)
    response = np.ones(len(s), np.complex128)
    for pole in np.exp(1j * np.pi * (2 * np.arange(order) + order + 1) / (2 * order)):
        response *= (s if high else 1) / (s - pole)
    return response
