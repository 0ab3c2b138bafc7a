"""The curves behind one cough's figures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coughlab.analysis.acoustics import prediction
from coughlab.analysis.acoustics._signals import Floats
from coughlab.analysis.acoustics.features import pitches, screen
from coughlab.analysis.acoustics.pitch import Pitch
from coughlab.analysis.acoustics.settings import AcousticSettings
from coughlab.sound import Sound, Span


class Model(NamedTuple):
    """One all-pole model of the whole cough. `snr_db` is the mean of its frames' own models."""

    order: int
    envelope_db: Floats
    residual_db: Floats
    poles: NDArray[np.complex128]
    snr_db: float


class Portrait(NamedTuple):
    """Spectra are power per Hz, in dB of full scale, up to the recording's Nyquist frequency."""

    frequencies_hz: Floats
    spectrum_db: Floats
    models: list[Model]
    pitch: Pitch
    """Of the raw signal, then of its prediction."""


def portrait(
    sound: Sound, span: Span, settings: AcousticSettings, orders: Sequence[int]
) -> Portrait | None:
    """The mean spectrum of the pre-processed frames, and its model at each of `orders`.

    The models are fitted to the frames' mean autocorrelation. None if nothing can be measured.
    """
    _, signal = screen(sound, span, settings)
    if signal is None or not (sounding := prediction.sounding(signal, settings)).any():
        return None
    frames = prediction.prepared_frames(signal, settings)[sounding]
    correlation = prediction.autocorrelation(frames, max(orders))
    snr_db = prediction.snr_db(frames, prediction.fit(correlation)).mean(axis=0)
    pooled = prediction.fit(correlation.mean(axis=0, keepdims=True))
    size = 1 << (frames.shape[1] + max(orders)).bit_length()
    hertz = np.fft.rfftfreq(size, 1 / settings.rate_hz).astype(np.float64)
    bins = np.count_nonzero(hertz <= sound.rate_hz / 2)
    per_hz = 2 / (frames.shape[1] * settings.rate_hz)

    def power_db(rows: Floats) -> Floats:
        power = np.square(np.abs(np.fft.rfft(rows, size)[:, :bins])).mean(axis=0)
        level_db: Floats = 10 * np.log10(np.maximum(power, np.finfo(float).tiny))
        return level_db

    spectrum_db = power_db(frames) + 10 * np.log10(per_hz)

    def model(order: int) -> Model:
        coefficients = pooled.coefficients[:, order, : order + 1]
        inverse_db = power_db(coefficients)
        envelope_db = 10 * np.log10(per_hz * pooled.error[0, order]) - inverse_db
        roots = prediction.poles(coefficients)[0]
        return Model(order, envelope_db, spectrum_db + inverse_db, roots, float(snr_db[order]))

    return Portrait(hertz[:bins], spectrum_db, list(map(model, orders)), pitches(signal, settings))
