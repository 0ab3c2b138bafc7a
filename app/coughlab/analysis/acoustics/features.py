"""One cough's figures. A figure that cannot be measured is None, and a flag says why."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from coughlab.analysis import spectra
from coughlab.analysis.acoustics import prediction
from coughlab.analysis.acoustics._signals import Floats, at_rate
from coughlab.analysis.acoustics.pitch import Pitch, noise_strength, pitch
from coughlab.analysis.acoustics.settings import AcousticSettings
from coughlab.sound import Samples, Sound, Span

ORDERS = range(5, 26)
"""The model orders that are compared."""

LOWEST_RATE_HZ = 2000

_LONG_S, _LONGEST_S = 3, 30
_SILENT_DB = -90
_FULL_SCALE = 0.99
_CLIPPED_SAMPLES = 3
_ABRUPT_STEP = 0.01  # More than one step of 8-bit audio, whose smooth peaks are flat too.
_SPECTRUM_S = 0.04
_NO_FORMANTS = (None,) * prediction.FORMANTS


class Flag(StrEnum):
    OUTSIDE = "outside"
    TOO_SHORT = "too_short"
    TOO_LONG = "too_long"
    SILENT = "silent"
    CLIPPED = "clipped"
    LONG = "long"
    LOW_RATE = "low_rate"
    FEW_FORMANTS = "few_formants"
    WEAK_F0 = "weak_f0"
    UNREADABLE = "unreadable"

    @property
    def reason(self) -> str:
        return _REASONS[self]


_REASONS = {
    Flag.OUTSIDE: "Reaches outside the recording: only what lies inside is measured.",
    Flag.TOO_SHORT: "Too short: under one analysis frame.",
    Flag.TOO_LONG: f"Too long: over {_LONGEST_S} s is not measured.",
    Flag.SILENT: f"Silent: below −{-_SILENT_DB} dBFS.",
    Flag.CLIPPED: "Clipped: level and spectrum are distorted.",
    Flag.LONG: f"Over {_LONG_S} s: probably not one cough.",
    Flag.LOW_RATE: "Low sample rate: no high formants, and SNR reads high.",
    Flag.FEW_FORMANTS: "The model has fewer than five formants.",
    Flag.WEAK_F0: "Uncertain F0: noise of this length can give as high a peak.",
    Flag.UNREADABLE: "The audio could not be read.",
}


@dataclass(frozen=True)
class Features:
    """`voiced` and `voiced_lpc` are None where pitch was not sought. Level is RMS, in dBFS.

    `coefficients` are a1 and up, averaged over the frames. `snr_by_order_db` follows `ORDERS`
    and `snr_by_preparation_db` follows `preparations`; both are filled by a `sweep` only.
    """

    duration_s: float
    flags: tuple[Flag, ...] = ()
    level_db: float | None = None
    median_hz: float | None = None
    voiced: bool | None = None
    voiced_lpc: bool | None = None
    f0_hz: float | None = None
    f0_lpc_hz: float | None = None
    snr_db: float | None = None
    formants_hz: tuple[float | None, ...] = _NO_FORMANTS
    bandwidths_hz: tuple[float | None, ...] = _NO_FORMANTS
    coefficients: tuple[float, ...] = ()
    snr_by_order_db: tuple[float, ...] = ()
    snr_by_preparation_db: tuple[float, ...] = ()


@lru_cache(maxsize=4)
def preparations(settings: AcousticSettings) -> tuple[AcousticSettings, ...]:
    """`settings` with each of the eight combinations of pre-processing, the simplest first."""
    switches = sorted(product((False, True), repeat=3), key=sum)
    return tuple(replace(settings, hann=a, high_pass=b, pre_emphasis=c) for a, b, c in switches)


def measure(
    sound: Sound, span: Span, settings: AcousticSettings, *, sweep: bool = False
) -> Features:
    """The figures of one stretch. A `sweep` adds the SNR at other orders and pre-processing."""
    found, signal = screen(sound, span, settings)
    if signal is None:
        return found
    both = pitches(signal, settings)
    f0_hz, f0_lpc_hz = map(_number, both.f0_hz)
    voiced = both.strength[np.isfinite(both.f0_hz)]
    if len(voiced) and voiced.min() <= noise_strength(len(signal), settings):
        found = replace(found, flags=(*found.flags, Flag.WEAK_F0))
    found = replace(found, f0_hz=f0_hz, voiced=f0_hz is not None)
    found = replace(found, f0_lpc_hz=f0_lpc_hz, voiced_lpc=f0_lpc_hz is not None)
    return _with_prediction(found, signal, settings, sound.rate_hz / 2, sweep)


def screen(sound: Sound, span: Span, settings: AcousticSettings) -> tuple[Features, Floats | None]:
    """The figures that need no model, and the signal at the analysis rate if it can bear one."""
    duration_s = (span.end - span.start) / sound.rate_hz
    start, end = (min(max(edge, 0), sound.frames) for edge in span)
    inside_s = (end - start) / sound.rate_hz
    flags = [Flag.OUTSIDE] if (start, end) != span else []
    if inside_s <= 0:
        return Features(duration_s, tuple(flags or [Flag.TOO_SHORT])), None
    if inside_s > _LONGEST_S:
        return Features(duration_s, (*flags, Flag.TOO_LONG)), None
    samples = sound.read(start, end)
    power = float(samples.var(dtype=np.float64))
    level_db = 10 * math.log10(power) if np.ptp(samples) else None
    signal = at_rate(samples, sound.rate_hz, settings.rate_hz)
    if len(signal) < settings.samples(settings.frame_ms):
        return Features(duration_s, (*flags, Flag.TOO_SHORT), level_db), None
    if level_db is None or level_db < _SILENT_DB:
        return Features(duration_s, (*flags, Flag.SILENT), level_db), None
    doubts = {
        Flag.CLIPPED: _is_clipped(samples),
        Flag.LONG: inside_s > _LONG_S,
        Flag.LOW_RATE: prediction.is_narrowband(sound.rate_hz / 2, settings),
    }
    flags += [flag for flag, raised in doubts.items() if raised]
    found = Features(duration_s, tuple(flags), level_db, _median_hz(samples, sound.rate_hz))
    return found, signal if sound.rate_hz >= LOWEST_RATE_HZ else None


def pitches(signal: Floats, settings: AcousticSettings) -> Pitch:
    """Two entries: the pitch of a whole signal, and that of its linear prediction."""
    return pitch(np.stack([signal, prediction.predicted(signal, settings.f0_order)]), settings)


def _with_prediction(
    found: Features, signal: Floats, settings: AcousticSettings, nyquist_hz: float, sweep: bool
) -> Features:
    sounding = prediction.sounding(signal, settings)
    if not sounding.any():  # All the sound lies after the last whole frame.
        return Features(found.duration_s, (*found.flags, Flag.TOO_SHORT), found.level_db)
    order, frames = settings.order, prediction.prepared_frames(signal, settings)[sounding]
    highest = max(order, ORDERS[-1]) if sweep else order
    models = prediction.fit(prediction.autocorrelation(frames, highest))
    snr_db = prediction.snr_db(frames, models).mean(axis=0)
    coefficients = models.coefficients[:, order, : order + 1]
    roots = prediction.poles(coefficients)
    hertz, widths = map(_medians, prediction.formants(roots, settings, nyquist_hz=nyquist_hz))
    few = None in hertz and Flag.LOW_RATE not in found.flags
    found = replace(
        found,
        flags=(*found.flags, Flag.FEW_FORMANTS) if few else found.flags,
        snr_db=float(snr_db[order]),
        formants_hz=hertz,
        bandwidths_hz=widths,
        coefficients=tuple(coefficients[:, 1:].mean(axis=0).tolist()),
    )
    if not sweep:
        return found
    return replace(
        found,
        snr_by_order_db=tuple(snr_db[list(ORDERS)].tolist()),
        snr_by_preparation_db=_snr_by_preparation_db(signal, sounding, settings),
    )


def _snr_by_preparation_db(
    signal: Floats, sounding: NDArray[np.bool_], settings: AcousticSettings
) -> tuple[float, ...]:
    """All the frames are fitted in one go."""
    correlations, endings = [], []
    for frames in prediction.each_prepared(signal, preparations(settings)):
        correlations.append(prediction.autocorrelation(frames, settings.order)[sounding])
        endings.append(frames[sounding, -settings.order :])
    models = prediction.fit(np.concatenate(correlations))
    snr_db = prediction.snr_db(np.concatenate(endings), models)[:, -1]
    return tuple(snr_db.reshape(len(endings), -1).mean(axis=1).tolist())


def _medians(tracks: Floats) -> tuple[float | None, ...]:
    """Each column's median, if at least half of the frames have a value in it."""
    ordered, counts = np.sort(tracks, axis=0), np.isfinite(tracks).sum(axis=0).tolist()
    return tuple(
        float(column[(n - 1) // 2] + column[n // 2]) / 2 if 2 * n >= len(tracks) else None
        for column, n in zip(ordered.T, counts, strict=True)
    )


def _median_hz(samples: Samples, rate_hz: int) -> float | None:
    """From the mean spectrum at the recording's own rate, in which every sample counts alike."""
    size = 1 << max(round(math.log2(_SPECTRUM_S * rate_hz)), 4)
    padded = np.zeros(len(samples) + 2 * size, np.float32)
    padded[size:-size] = samples - samples.mean()
    power = spectra.power_spectra(padded, fft_size=size, hop=size // 3)
    return _number(spectra.median_frequency_hz(power.mean(axis=0, keepdims=True), rate_hz)[0])


def _is_clipped(samples: Samples) -> bool:
    """Several samples at full scale, or, after a change of gain, a flat top with a steep edge."""
    magnitude = np.abs(samples)
    if np.count_nonzero(magnitude >= _FULL_SCALE) >= _CLIPPED_SAMPLES:
        return True
    for extreme in (samples.max(), samples.min()):
        flat = samples == extreme
        first = np.flatnonzero(flat[1:-2] & flat[2:-1] & flat[3:])
        if extreme and (np.abs(samples[first] - extreme) > _ABRUPT_STEP).any():
            return True
    return False


def _number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
