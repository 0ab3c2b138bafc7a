from itertools import product

import numpy as np
import pytest
import soxr
from hypothesis import given, settings
from hypothesis import strategies as st

from coughlab.segmenters._comparator import compare
from coughlab.segmenters.hysteresis import HysteresisSettings
from tests.segmenters import reference
from tests.segmenters.signals import bursts, spans, steps, times_s

QUIET, MIDDLE, LOUD = 0.0, 2.0, 4.0
LOW, HIGH = 1.0, 3.0


def compared(power, pause, size):
    power = np.array(power, np.float32)
    pieces = ((power[at : at + size], LOW, HIGH) for at in range(0, len(power), size))
    return list(compare(pieces, pause=pause))


@pytest.mark.parametrize(("pause", "size"), [(1, 2), (2, 1), (2, 3), (2, 6), (3, 2)])
def test_comparator_equals_the_loop_on_every_pattern_of_six_samples(pause, size):
    for power in product([QUIET, MIDDLE, LOUD], repeat=6):
        assert compared(power, pause, size) == reference.comparator(power, LOW, HIGH, pause), power


@settings(max_examples=200)
@given(steps([QUIET, QUIET, LOW, MIDDLE, HIGH, LOUD], 9), st.integers(1, 8), st.integers(1, 40))
def test_comparator_equals_the_loop_at_any_block_size(power, pause, size):
    assert compared(power, pause, size) == reference.comparator(power, LOW, HIGH, pause)


@pytest.mark.parametrize("size", range(1, 13))
def test_only_the_first_start_may_be_followed_by_a_quiet_sample(size):
    power = [LOUD, 0, 0, 0, LOUD, 0, MIDDLE, LOUD, MIDDLE, 0, 0, 0]
    assert compared(power, 2, size) == [(0, 3), (7, 11)]


@given(
    steps([0, 0, 1 / 64, -1 / 4, 1 / 2, -7 / 8], 30),
    st.integers(1, 99),
    st.builds(
        HysteresisSettings,
        rate_hz=st.just(1000),
        high_factor=st.sampled_from([0.37, 0.83, 2.03]),
        tolerance_s=st.sampled_from([0, 0.003, 0.01]),
        min_duration_s=st.sampled_from([0, 0.012]),
        padding_s=st.sampled_from([0, 0.02]),
        normalise=st.booleans(),
    ),
)
def test_whole_method_equals_the_loop(samples, size, chosen):
    found = spans("hysteresis", samples, 1000, block_frames=size, **chosen.values())
    assert found == reference.hysteresis(samples, chosen)


@pytest.mark.parametrize(("loud", "kept"), [(3039, False), (3040, True)])
def test_a_segment_includes_its_pause_and_must_be_longer_than_the_minimum(loud, kept):
    samples = np.zeros(64_000)
    samples[1000 : 1000 + loud] = 0.9
    assert spans("hysteresis", samples, 16_000) == ([(1000, 4201)] if kept else [])


def test_padding_does_not_rescue_a_short_segment():
    assert spans("hysteresis", bursts(16_000, 4, (1, 1.1, 0.9)), 16_000, padding_s=0.2) == []


@pytest.mark.parametrize("rate_hz", [8000, 11_025, 22_050, 44_100, 96_000])
@pytest.mark.parametrize("size", [997, 1 << 18])
def test_other_rates_equal_resampling_in_one_piece(rate_hz, size):
    noise = np.random.default_rng(1).uniform(-1, 1, 4 * rate_hz).astype(np.float32)
    time_s = np.arange(len(noise)) / rate_hz
    samples = soxr.resample(noise, 16_000, rate_hz)[: len(noise)] if rate_hz > 16_000 else noise
    samples = samples * np.exp(-6 * (time_s % 1.3)).astype(np.float32)
    at_16k = soxr.resample(samples, rate_hz, 16_000, "HQ").tolist()
    wanted = np.array(reference.hysteresis(at_16k, HysteresisSettings())) * rate_hz / 16_000
    assert len(wanted) == 3
    found = spans("hysteresis", samples, rate_hz, block_frames=size)
    np.testing.assert_allclose(found, wanted, rtol=0, atol=0.5)


def test_a_quiet_recording_needs_normalising():
    samples = bursts(16_000, 4, (1, 1.4, 0.01))
    assert spans("hysteresis", samples, 16_000) == []
    found = times_s("hysteresis", samples, 16_000, normalise=True)
    np.testing.assert_allclose(found, [[1, 1.41]], atol=0.001)


def test_an_end_threshold_above_the_start_threshold_is_capped():
    samples = bursts(16_000, 4, (1, 1.4, 0.9))
    capped = spans("hysteresis", samples, 16_000, low_factor=50)
    assert len(capped) == 1
    assert capped == spans("hysteresis", samples, 16_000, low_factor=2)
