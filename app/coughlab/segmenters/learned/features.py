"""What the network hears: mel bands of 8 kHz audio, relative to the loudest sound nearby."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from coughlab.sound import Samples

RATE_HZ = 8000
HOP = 80
WINDOW = 256
BANDS = 40
FRAMES_PER_S = RATE_HZ // HOP
OVERHANG = (WINDOW - HOP) // 2
"""Frame k stands for samples `k * HOP` to `(k + 1) * HOP`, and sees this many more each side."""

_LOWEST_HZ, _HIGHEST_HZ = 60, 3700
_PEAK_REACH = 200
_MEAN_REACH = 64
REACH = _PEAK_REACH + _MEAN_REACH
"""A frame's features depend on this many frames each side."""

_FLOOR = 1e-7  # 70 dB under the loudest frame
_SILENT_POWER = 1e-12
_AT_ONCE = 512  # frames whose spectra stay in the processor's cache


def mel_power(samples: Samples) -> Samples:
    """[frame, band] for every whole Hann window in `samples`, the first at sample 0."""
    from scipy.fft import rfft  # Slow to import, and twice as fast as numpy's.

    window, bank = _window_and_bank()
    frames = sliding_window_view(samples, WINDOW)[::HOP]
    power = np.empty((len(frames), BANDS), np.float32)
    for at in range(0, len(frames), _AT_ONCE):
        parts = rfft(frames[at : at + _AT_ONCE] * window).view(np.float32)
        np.matmul(np.square(parts, out=parts), bank, out=power[at : at + _AT_ONCE])
    return power


def features(power: Samples) -> Samples:
    """[..., frame, band, 2] from mel power. The recording's gain cancels out of both.

    The first is the log power relative to the loudest frame within 2 s. The second is the first
    less its band's mean within 0.64 s, which takes out the colour of the microphone and the room.
    """
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    peak = maximum_filter1d(power.sum(axis=-1), 2 * _PEAK_REACH + 1, axis=-1, mode="nearest")
    level = np.log(power / (peak[..., None] + np.float32(_SILENT_POWER)) + np.float32(_FLOOR))
    level = level / 4 + 2
    mean = uniform_filter1d(level, 2 * _MEAN_REACH + 1, axis=-2, mode="nearest")
    return np.stack([level, 1.5 * (level - mean)], axis=-1)


@cache
def _window_and_bank() -> tuple[Samples, Samples]:
    """The bank has triangles evenly spaced in `log(1 + f / 700)`, the mel scale.

    Each of its rows stands twice: for a bin's real part and for its imaginary part.
    """
    window = np.hanning(WINDOW + 1)[:-1]
    edges_hz = np.geomspace(700 + _LOWEST_HZ, 700 + _HIGHEST_HZ, BANDS + 2) - 700
    bins_hz = np.arange(WINDOW // 2 + 1) * RATE_HZ / WINDOW
    bank = np.stack([np.interp(bins_hz, edges_hz[k : k + 3], [0, 1, 0]) for k in range(BANDS)], 1)
    return window.astype(np.float32), bank.repeat(2, axis=0).astype(np.float32)
