import numpy as np
import pytest
import soxr
from scipy.linalg import solve_toeplitz
from scipy.signal import butter, lfilter

from coughlab.analysis.acoustics.features import ORDERS, Flag, preparations
from coughlab.analysis.acoustics.portrait import portrait
from coughlab.analysis.acoustics.settings import AcousticSettings
from coughlab.analysis.acoustics.tracks import tracks
from coughlab.sound import ArraySound, Span
from tests.support.voices import FORMANTS_HZ, RATE_HZ, features_of, resonate, voice, whisper

PAPER_HZ = (1863, 3560, 5251, 6832, 8151)


def plain_models(samples, order, *, pre_emphasis=True, high_pass=False, hann=False):
    """Mean SNR and coefficients, frame by frame, from the formulas."""
    samples = samples.astype(np.float32).astype(float)
    samples = samples - samples.mean()
    if high_pass:
        samples = lfilter(*butter(4, 100, "highpass", fs=RATE_HZ), samples)
    if pre_emphasis:
        samples = lfilter([1, -0.95], 1, samples)
    ratios_db, models = [], []
    for start in range(0, len(samples) - 991, 331):
        y = samples[start : start + 992] * (np.hanning(992) if hann else 1)
        r = np.correlate(y, y, "full")[991 : 992 + order]
        models.append(-solve_toeplitz(r[:-1], r[1:]))
        e = lfilter([1, *models[-1]], 1, y)
        ratios_db.append(10 * np.log10((y @ y) / (e @ e)))
    return np.mean(ratios_db), np.mean(models, axis=0)


@pytest.mark.parametrize("true_hz", [FORMANTS_HZ, PAPER_HZ])
@pytest.mark.parametrize("rate_hz", [22_050, 44_100, 48_000])
def test_formants_are_within_3_percent_on_an_all_pole_filter(true_hz, rate_hz):
    found = features_of(soxr.resample(whisper(true_hz), RATE_HZ, rate_hz), rate_hz)
    assert found.formants_hz == pytest.approx(true_hz, rel=0.03)
    assert found.flags == ()


def test_formants_of_a_voiced_sound():
    found = features_of(resonate(voice(100, slope=0), PAPER_HZ))
    assert found.formants_hz == pytest.approx(PAPER_HZ, rel=0.03)


def test_bandwidths_are_those_of_the_filter():
    found = features_of(whisper(seconds=4, width_hz=300), order=10, hann=True, frame_ms=200)
    assert found.bandwidths_hz == pytest.approx([300] * 5, rel=0.1)


@pytest.mark.parametrize(("rate_hz", "held"), [(8000, 2), (12_000, 3), (16_000, 4)])
def test_a_low_rate_gives_the_formants_that_it_holds_and_no_others(rate_hz, held):
    found = features_of(soxr.resample(whisper(), RATE_HZ, rate_hz), rate_hz)
    assert found.formants_hz[:held] == pytest.approx(FORMANTS_HZ[:held], rel=0.03)
    assert set(found.formants_hz[held:] + found.bandwidths_hz[held:]) == {None}
    assert found.flags == (Flag.LOW_RATE,)


@pytest.mark.parametrize("rate_hz", [8000, 11_025, 16_000])
def test_the_edge_of_a_narrow_band_is_not_a_formant(rate_hz):
    found = features_of(np.random.default_rng(0).normal(0, 0.1, rate_hz // 2), rate_hz)
    assert max(filter(None, found.formants_hz)) < 0.8 * rate_hz / 2


def test_a_low_order_gives_fewer_formants_and_says_so():
    found = features_of(whisper((1000, 3000)), order=4, hann=True)
    assert found.formants_hz[:2] == pytest.approx((1000, 3000), rel=0.03)
    assert found.formants_hz[2:] == (None, None, None)
    assert found.flags == (Flag.FEW_FORMANTS,)


def test_snr_and_coefficients_match_the_formulas():
    samples = whisper(seconds=0.2)
    found = features_of(samples, sweep=True)
    snr_db, coefficients = plain_models(samples, 14)
    assert found.snr_db == pytest.approx(snr_db, abs=1e-4)
    assert found.coefficients == pytest.approx(coefficients, abs=1e-5)
    by_order = [plain_models(samples, order)[0] for order in ORDERS]
    assert found.snr_by_order_db == pytest.approx(by_order, abs=1e-4)
    by_preparation = [
        plain_models(samples, 14, pre_emphasis=s.pre_emphasis, high_pass=s.high_pass, hann=s.hann)
        for s in preparations(AcousticSettings())
    ]
    assert found.snr_by_preparation_db == pytest.approx([p[0] for p in by_preparation], abs=1e-3)
    assert len({s.preparation for s in preparations(AcousticSettings())}) == 8


def test_the_envelope_fits_the_spectrum_and_leaves_a_white_residual():
    samples = whisper(seconds=2, width_hz=300)
    settings = AcousticSettings(pre_emphasis=False)
    found = portrait(ArraySound(samples, RATE_HZ), Span(0, len(samples)), settings, [14, 4])
    good, poor = found.models
    power = np.trapezoid(10 ** (found.spectrum_db / 10), found.frequencies_hz)
    assert power == pytest.approx(samples.var(), rel=0.03)
    assert np.abs(good.envelope_db - found.spectrum_db).mean() < 1
    assert good.residual_db.std() < 1 < 2 < poor.residual_db.std()
    assert len(good.poles) == 14
    assert np.abs(good.poles).max() < 1
    assert good.snr_db == pytest.approx(features_of(samples, pre_emphasis=False).snr_db)


def test_tracks_change_when_the_filter_does():
    samples = np.r_[whisper(), whisper(PAPER_HZ)]
    found = tracks(ArraySound(samples, RATE_HZ), Span(0, len(samples)), AcousticSettings())
    time_s = found.centres / RATE_HZ
    for chosen, true_hz in ((time_s < 0.47, FORMANTS_HZ), (time_s > 0.53, PAPER_HZ)):
        assert np.median(found.formants_hz[chosen], axis=0) == pytest.approx(true_hz, rel=0.03)
