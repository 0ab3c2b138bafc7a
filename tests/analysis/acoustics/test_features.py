import math
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coughlab.analysis.acoustics.features import ORDERS, Features, Flag, measure
from coughlab.analysis.acoustics.portrait import portrait
from coughlab.analysis.acoustics.settings import AcousticSettings
from coughlab.analysis.acoustics.tracks import tracks
from coughlab.sound import ArraySound, Span
from tests.support.voices import RATE_HZ, corpus_coughs, features_of, voice, whisper

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def tone(hertz, amplitude, rate_hz=48_000):
    return amplitude * np.sin(2 * np.pi * hertz * np.arange(rate_hz // 2) / rate_hz)


def test_duration_level_and_median_frequency():
    found = features_of(tone(1234, 0.1), 48_000)
    assert found.duration_s == 0.5
    assert found.level_db == pytest.approx(-23.01, abs=0.01)
    assert found.median_hz == pytest.approx(1234, abs=3)
    noise = np.random.default_rng(0).normal(0, 0.1, 48_000)
    assert features_of(noise, 48_000).median_hz == pytest.approx(12_000, rel=0.02)


@pytest.mark.parametrize(
    ("samples", "flag"),
    [
        (np.zeros(0), Flag.TOO_SHORT),
        (np.ones(1), Flag.TOO_SHORT),
        (voice(200, seconds=0.04), Flag.TOO_SHORT),
        (np.zeros(RATE_HZ), Flag.SILENT),
        (np.full(RATE_HZ, 0.3), Flag.SILENT),
        (np.random.default_rng(0).integers(-1, 2, RATE_HZ) / 32768, Flag.SILENT),
        (np.ones(31 * RATE_HZ), Flag.TOO_LONG),
    ],
)
def test_what_cannot_be_measured_is_empty_and_flagged(samples, flag):
    found = features_of(samples)
    assert found == Features(len(samples) / RATE_HZ, (flag,), found.level_db)


@pytest.mark.parametrize("gain", [1, 0.3])
def test_clipping_is_flagged_even_after_a_change_of_gain(gain):
    found = features_of(gain * np.clip(4 * voice(200), -1, 1))
    assert Flag.CLIPPED in found.flags
    assert found.f0_hz == pytest.approx(200, rel=0.02)


@pytest.mark.parametrize("steps", [128, 32768])
@pytest.mark.parametrize("amplitude", [0.02, 0.9])
def test_the_flat_top_of_a_slow_wave_is_not_clipping(steps, amplitude):
    rounded = np.round(tone(90, amplitude) * steps) / steps
    assert Flag.CLIPPED not in features_of(rounded, 48_000).flags


def test_long_outside_and_hopelessly_slow_sounds_are_flagged():
    assert features_of(whisper(seconds=3.1)).flags == (Flag.LONG,)
    sound, settings = ArraySound(whisper(), RATE_HZ), AcousticSettings()
    over = measure(sound, Span(0, RATE_HZ), settings)
    assert (over.flags, over.level_db) == ((Flag.OUTSIDE,), features_of(whisper()).level_db)
    assert measure(sound, Span(RATE_HZ, 2 * RATE_HZ), settings) == Features(1, (Flag.OUTSIDE,))
    slow = features_of(tone(100, 0.5, 1000), 1000)
    assert (slow.flags, slow.voiced, slow.snr_db) == ((Flag.LOW_RATE,), None, None)


def test_digital_silence_within_a_segment_does_not_count():
    padded = features_of(np.r_[whisper(), np.zeros(RATE_HZ)])
    assert padded.snr_db == pytest.approx(features_of(whisper()).snr_db, abs=0.5)
    assert padded.formants_hz == pytest.approx(features_of(whisper()).formants_hz, rel=0.01)


@given(
    shape=st.sampled_from(["click", "tone", "step", "noise"]),
    frames=st.integers(1, 6000),
    place=st.floats(0, 1),
    rate_hz=st.sampled_from([500, 2000, 8000, 22_050, 96_000]),
    settings=st.builds(
        AcousticSettings,
        order=st.integers(2, 40),
        hann=st.booleans(),
        high_pass=st.booleans(),
        pre_emphasis=st.booleans(),
        frame_ms=st.sampled_from([10, 45, 200]),
        rate_hz=st.sampled_from([8000, 22_050]),
    ),
)
def test_any_sound_gives_finite_figures_or_a_flag(shape, frames, place, rate_hz, settings):
    at = np.arange(frames)
    samples = {
        "click": at == int(place * (frames - 1)),
        "step": at >= place * frames,
        "tone": np.sin(3 * place * at),
        "noise": np.random.default_rng(frames).uniform(-1, 1, frames),
    }[shape]
    sound, span = ArraySound(0.5 * samples, rate_hz), Span(0, frames)
    found = measure(sound, span, settings, sweep=True)
    values = [v for field in astuple(found) for v in (field if type(field) is tuple else [field])]
    assert all(math.isfinite(value) for value in values if isinstance(value, float))
    assert found.flags or None not in (found.snr_db, *found.formants_hz)
    assert all(0 < hertz < rate_hz / 2 for hertz in found.formants_hz if hertz is not None)
    assert all(width > 0 for width in found.bandwidths_hz if width is not None)
    assert (portrait(sound, span, settings, [5]) is None) == (found.snr_db is None)
    assert len({len(part) for part in tracks(sound, span, settings)}) == 1


def test_the_figures_of_the_corpus(corpus):
    clips = corpus_coughs(corpus)
    found = [features_of(*clip) for clip in clips]
    assert len(found) == 683
    f0_hz = [each.f0_hz for each in found if each.voiced]
    assert len(f0_hz) / len(found) == pytest.approx(0.85, abs=0.02)
    assert np.percentile(f0_hz, [5, 50, 95]) == pytest.approx([127, 254, 609], rel=0.03)
    both = np.array([(f.f0_hz, f.f0_lpc_hz) for f in found if f.voiced and f.voiced_lpc])
    assert np.mean(np.abs(both[:, 1] / both[:, 0] - 1) <= 0.05) >= 0.98
    assert np.mean([each.snr_db for each in found]) == pytest.approx(12.5, abs=0.2)
    swept = np.mean([features_of(*clip, sweep=True).snr_by_order_db for clip in clips[::3]], axis=0)
    at_orders = [swept[ORDERS.index(order)] for order in (5, 10, 14, 25)]
    assert at_orders == pytest.approx([9.5, 12.0, 12.5, 13.3], abs=0.4)
