"""F0 and formants from frame to frame, for any stretch of a recording."""

from typing import NamedTuple

import numpy as np

from coughlab.analysis.acoustics import prediction
from coughlab.analysis.acoustics._signals import Floats, at_rate, framed
from coughlab.analysis.acoustics.features import LOWEST_RATE_HZ
from coughlab.analysis.acoustics.pitch import pitch
from coughlab.analysis.acoustics.settings import AcousticSettings
from coughlab.analysis.spectra import decibels
from coughlab.sound import Sound, Span

_MARGIN_S = 0.15  # Half of the longest frame, and time for the filters to settle.


class Tracks(NamedTuple):
    """One row per frame, whose centre is in the recording's samples. NaN marks a gap.

    `level_db` is 0 for a full-scale sine, as on the spectrogram.
    """

    centres: Floats
    level_db: Floats
    f0_hz: Floats
    formants_hz: Floats


def tracks(sound: Sound, span: Span, settings: AcousticSettings) -> Tracks:
    """The frames that are centred within `span`, one every `settings.hop_ms` from its start."""
    hop, size = settings.samples(settings.hop_ms), settings.samples(settings.frame_ms)
    scale = sound.rate_hz / settings.rate_hz
    centres = np.arange(span.start, min(span.end, sound.frames), hop * scale)
    if not len(centres) or sound.rate_hz < LOWEST_RATE_HZ:
        return Tracks(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros((0, prediction.FORMANTS)))
    margin = round(_MARGIN_S * sound.rate_hz)
    samples = sound.read(span.start - margin, span.end + margin)
    signal = at_rate(samples, sound.rate_hz, settings.rate_hz)

    def from_first_frame(length: int) -> Floats:
        return signal[round(margin / scale) - length // 2 :]

    count, long = len(centres), settings.samples(settings.contour_ms)
    wide = framed(from_first_frame(long), long, hop)[:count]
    f0_hz = pitch(wide - wide.mean(axis=1, keepdims=True), settings).f0_hz
    aligned = from_first_frame(size)
    frames = prediction.prepared_frames(aligned, settings)[:count]
    models = prediction.fit(prediction.autocorrelation(frames, settings.order))
    roots = prediction.poles(models.coefficients[:, -1])
    formants_hz, _ = prediction.formants(roots, settings, nyquist_hz=sound.rate_hz / 2)
    silent = ~prediction.sounding(aligned, settings)[:count]
    f0_hz[silent] = formants_hz[silent] = np.nan
    level_db = decibels(2 * framed(aligned, size, hop)[:count].var(axis=1))
    return Tracks(centres, np.asarray(level_db, np.float64), f0_hz, formants_hz)
