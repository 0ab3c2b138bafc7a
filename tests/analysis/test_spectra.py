import numpy as np
import pytest
from scipy import signal

from coughlab.analysis.spectra import decibels, frame_power, median_frequency_hz, power_spectra

RATE = 16000
TIME = np.arange(4 * RATE) / RATE


def spectra(samples, fft_size=512):
    return power_spectra(samples.astype(np.float32), fft_size=fft_size, hop=fft_size // 2)


def tone(hz, amplitude=1.0):
    return amplitude * np.sin(2 * np.pi * hz * TIME)


def noise(low_hz=0, high_hz=RATE / 2):
    spectrum = np.fft.rfft(np.random.default_rng(1).normal(0, 0.1, len(TIME)))
    hz = np.fft.rfftfreq(len(TIME), 1 / RATE)
    return np.fft.irfft(spectrum * ((hz >= low_hz) & (hz <= high_hz)))


def test_spectra_are_twice_scipys_mean_square_per_bin():
    samples = noise() + 0.05
    *_, expected = signal.spectrogram(
        samples, window="hann", nperseg=512, noverlap=256, detrend=False, scaling="spectrum"
    )
    np.testing.assert_allclose(spectra(samples), 2 * expected.T, rtol=1e-2, atol=1e-10)


@pytest.mark.parametrize("fft_size", [64, 512, 8192])
@pytest.mark.parametrize(("amplitude", "level_db"), [(1, 0), (0.001, -60)])
def test_a_full_scale_sine_is_zero_decibels(fft_size, amplitude, level_db):
    power = spectra(tone(1000, amplitude), fft_size)
    assert decibels(power.max(axis=1)) == pytest.approx(level_db, abs=0.01)
    assert decibels(frame_power(power)) == pytest.approx(level_db, abs=0.01)


@pytest.mark.parametrize("hz", [200, 440, 1000, 1015.6, 3333, 7700])
@pytest.mark.parametrize("amplitude", [1, 1e-5])
def test_median_of_a_tone_is_its_frequency(hz, amplitude):
    medians = median_frequency_hz(spectra(tone(hz, amplitude)), RATE)
    assert medians == pytest.approx(hz, abs=RATE / 512 / 10)


@pytest.mark.parametrize(("louder", "quieter"), [(500, 3000), (3000, 500)])
def test_median_of_two_tones_is_at_the_louder(louder, quieter):
    medians = median_frequency_hz(spectra(tone(louder, 0.6) + tone(quieter, 0.3)), RATE)
    assert medians == pytest.approx(louder, abs=RATE / 512 / 4)


def test_median_halves_power_and_not_magnitude():
    samples = tone(500, 0.3) + tone(2000, 0.2) + tone(4000, 0.2)
    assert median_frequency_hz(spectra(samples), RATE) == pytest.approx(500, abs=RATE / 512 * 1.5)


@pytest.mark.parametrize(("low_hz", "high_hz"), [(0, RATE / 2), (1000, 2000), (5000, 7000)])
def test_median_of_flat_noise_is_the_middle_of_its_band(low_hz, high_hz):
    medians = median_frequency_hz(spectra(noise(low_hz, high_hz)), RATE)
    assert medians.mean() == pytest.approx((low_hz + high_hz) / 2, rel=0.015)


def test_silence_has_no_median():
    medians = median_frequency_hz(spectra(np.where(TIME < 2, 0, tone(1000))), RATE)
    assert np.isnan(medians[:124]).all()
    assert np.isfinite(medians[124:]).all()


def test_less_than_a_frame_gives_no_rows():
    assert median_frequency_hz(spectra(np.ones(511)), RATE).shape == (0,)


@pytest.mark.parametrize("bins", [2, 9, 17, 33, 200, 257])
def test_the_median_is_where_the_running_sum_of_every_bin_reaches_half(bins):
    random = np.random.default_rng(bins)
    power = np.r_[np.eye(bins), random.random((200, bins)) ** 30].astype(np.float32) + 1e-9
    edges_hz = np.r_[0, np.arange(bins - 1) + 0.5, bins - 1] * 4000 / (bins - 1)
    sums = np.c_[np.zeros(len(power)), np.cumsum(power, axis=1, dtype=float)]
    expected = [np.interp(row[-1] / 2, row, edges_hz) for row in sums]
    assert median_frequency_hz(power, 8000) == pytest.approx(expected, abs=0.05)
