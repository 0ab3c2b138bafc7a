"""Linear prediction by the autocorrelation method, and formants from its poles.

After Van Hirtum et al., "Linear prediction acoustical modelling of free field cough sound".
Coefficients are those of A(z) = 1 + a1/z + a2/z² + ..., with the leading 1.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from coughlab.analysis.acoustics._signals import Floats, butterworth, framed
from coughlab.analysis.acoustics.settings import AcousticSettings

FORMANTS = 5

_HIGH_PASS_ORDER = 4
_FLOOR = 1e-10  # Of a frame's energy. It keeps the model of a pure tone stable.
_STILL = 1e-6  # A frame that moves less than this share of the signal's range is digital silence.
# Even white noise gets poles where its band ends. Shares of the recording's Nyquist frequency:
_EDGE_FROM, _BROAD_EDGE_FROM = 0.86, 0.75
_BROAD_HZ = 500


class Models(NamedTuple):
    """Models of every order from 0: `coefficients` is [frame, order, k], `error` [frame, order].

    `error` is the energy that the model leaves, which is the square of its gain.
    """

    coefficients: Floats
    error: Floats


def prepared_frames(signal: Floats, settings: AcousticSettings) -> Floats:
    """[frame, sample] after high-pass, pre-emphasis and Hann window, as far as each is on."""
    return next(each_prepared(signal, [settings]))


def each_prepared(signal: Floats, choices: Sequence[AcousticSettings]) -> Iterator[Floats]:
    """`prepared_frames` for each of `choices`, which differ only in what is switched on."""
    corner = choices[0].high_pass_hz / choices[0].rate_hz
    needed = any(settings.high_pass for settings in choices)
    filtered = butterworth(signal, _HIGH_PASS_ORDER, corner, high=True) if needed else signal
    for settings in choices:
        ready = filtered if settings.high_pass else signal
        if settings.pre_emphasis:
            ready = np.concatenate([ready[:1], ready[1:] - settings.emphasis * ready[:-1]])
        frames = _frames(ready, settings)
        yield frames * np.hanning(frames.shape[1]) if settings.hann else frames


def sounding(signal: Floats, settings: AcousticSettings) -> NDArray[np.bool_]:
    """Which of the `prepared_frames` hold more than digital silence."""
    moving: NDArray[np.bool_] = np.ptp(_frames(signal, settings), axis=1) > _STILL * np.ptp(signal)
    return moving


def autocorrelation(frames: Floats, order: int) -> Floats:
    """[frame, lag] for lags 0 to `order`, with zeros beyond each frame."""
    padded = np.concatenate([frames, np.zeros((len(frames), order))], axis=1)
    delayed = sliding_window_view(padded, frames.shape[1], axis=1)
    # Not a dot product: for a long frame BLAS starts threads, which cost far more than they save.
    sums: Floats = np.einsum("fn,fkn->fk", frames, delayed)
    return sums


def fit(correlation: Floats) -> Models:
    """Solve each row of `autocorrelation` for all orders, by Levinson and Durbin's recursion."""
    count, size = correlation.shape
    coefficients, error = np.zeros((count, size, size)), np.empty((count, size))
    coefficients[:, :, 0] = 1
    error[:, 0] = correlation[:, 0] * (1 + _FLOOR) + np.finfo(float).tiny
    for order in range(1, size):
        last = coefficients[:, order - 1, : order + 1]
        reflection = -np.vecdot(last, correlation[:, order::-1]) / error[:, order - 1]
        coefficients[:, order, : order + 1] = last + reflection[:, None] * last[:, ::-1]
        error[:, order] = error[:, order - 1] * (1 - reflection**2)
    return Models(coefficients, error)


def snr_db(frames: Floats, models: Models) -> Floats:
    """[frame, order] of 10 log10(sum y² / sum e²), both summed over the frame's own samples.

    Of `frames`, only as many last samples are read as the highest order.
    """
    order = models.error.shape[1] - 1
    # A model's error also counts the residual that rings on after the frame.
    ending = np.concatenate([frames[:, -order:], np.zeros((len(frames), order))], axis=1)
    recent = sliding_window_view(ending, order + 1, axis=1)[:, :, ::-1]
    ringing = models.coefficients @ np.ascontiguousarray(recent.mT)
    inside = models.error - np.square(ringing).sum(axis=2)
    energy = models.error[:, :1]
    ratio_db: Floats = 10 * np.log10(energy / np.maximum(inside, _FLOOR * energy))
    return ratio_db


def predicted(signal: Floats, order: int) -> Floats:
    """Each sample as one model of the whole signal predicts it from those before."""
    coefficients = fit(autocorrelation(signal[None], order)).coefficients[0, -1]
    return signal - np.convolve(signal, coefficients)[: len(signal)]


def poles(coefficients: Floats) -> NDArray[np.complex128]:
    """[frame, pole]: the roots of each row, as the eigenvalues of its companion matrix."""
    order = coefficients.shape[1] - 1
    companion = np.tile(np.eye(order, k=-1), (len(coefficients), 1, 1))
    companion[:, 0] = -coefficients[:, 1:]
    return np.linalg.eigvals(companion).astype(np.complex128)


def formants(
    roots: NDArray[np.complex128], settings: AcousticSettings, *, nyquist_hz: float
) -> tuple[Floats, Floats]:
    """Frequencies and bandwidths in Hz, [frame, formant], with NaN for those that a frame lacks.

    A pole r e^(i psi) lies at psi rate / 2 pi and is -rate ln r / pi wide. The formants are the
    five narrowest complex poles under the limit, in order of frequency. `nyquist_hz` is half the
    recording's own rate: poles above it go, as do those that model its band's edge.
    """
    roots = np.concatenate([roots, np.zeros((len(roots), FORMANTS))], axis=1)
    hertz = np.angle(roots) * settings.rate_hz / (2 * np.pi)
    allowed = (roots.imag > 0) & (hertz < settings.formant_max_hz)
    widths = -settings.rate_hz / np.pi * np.log(np.where(allowed, np.abs(roots), np.nan))
    hertz, widths = _ranked(widths, hertz, widths)
    kept = np.isfinite(widths) & (hertz < nyquist_hz)
    if is_narrowband(nyquist_hz, settings):
        kept &= hertz < np.where(widths < _BROAD_HZ, _EDGE_FROM, _BROAD_EDGE_FROM) * nyquist_hz
    hertz, widths = np.where(kept, hertz, np.nan), np.where(kept, widths, np.nan)
    return _ranked(hertz, hertz, widths)


def is_narrowband(nyquist_hz: float, settings: AcousticSettings) -> bool:
    """Whether a recording lacks part of the band in which formants are sought."""
    return nyquist_hz < min(settings.formant_max_hz, settings.rate_hz / 2)


def _frames(signal: Floats, settings: AcousticSettings) -> Floats:
    return framed(signal, settings.samples(settings.frame_ms), settings.samples(settings.hop_ms))


def _ranked(key: Floats, hertz: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """The five of each row with the least `key`. NaN sorts last."""
    picked = np.arange(len(key))[:, None], np.argsort(key, axis=1)[:, :FORMANTS]
    return hertz[picked], widths[picked]
