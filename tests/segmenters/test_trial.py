import numpy as np
import pytest

from coughlab.segmenters.registry import segmenter
from coughlab.sound import ArraySound

RATE_HZ = 22_050
CHANGES = {
    "hysteresis": [{"high_factor": 0.5}, {"normalise": True}, {"rate_hz": 8000}],
    "rms": [{"threshold": 0.6}, {"hop_samples": 256}, {"min_duration_s": 0.5}],
    "silence": [{"range_db": 3}, {"frame_s": 0.1}, {"padding_s": 0.1}],
}


@pytest.fixture(scope="module")
def sound():
    """Tones of amplitude 0.8 and 0.3, each 0.4 s long, in four seconds of silence."""
    time_s = np.arange(4 * RATE_HZ) / RATE_HZ
    level = 0.8 * (abs(time_s - 1) < 0.2) + 0.3 * (abs(time_s - 3) < 0.2)
    return ArraySound(level * np.sin(2 * np.pi * 500 * time_s), RATE_HZ)


@pytest.mark.parametrize("name", CHANGES)
def test_a_trial_gives_what_a_fresh_run_gives(name, sound):
    method = segmenter(name)
    trial, seen = method.trial(sound), set()
    for change in [{}, *CHANGES[name], {"statistic_block_s": 2}, {}]:
        settings = method.settings_type(**change)
        trial.curve(settings)
        assert trial.segment(settings) == method.segment(sound, settings)
        seen.add(tuple(trial.segment(settings)))
    assert len(seen) > 2


@pytest.mark.parametrize(
    ("name", "peak", "limits"),
    [
        ("rms", 0.8**2 / 2, [(0.09 * 0.8) ** 2 / 2]),
        ("silence", 0.8**2 / 2, [0.8**2 / 2 / 1000]),
        ("hysteresis", 0.8**2, np.sqrt((0.8**2 + 0.3**2) / 2 / 10) * np.array([0.1, 2])),
    ],
)
def test_the_curve_and_thresholds_have_their_known_power(name, peak, limits, sound):
    method = segmenter(name)
    curve = method.trial(sound).curve(method.settings_type())
    time_s = (curve.first + curve.step * np.arange(len(curve.values))) / RATE_HZ
    assert np.interp(1, time_s, curve.values) == pytest.approx(10 * np.log10(peak), abs=0.1)
    assert time_s[curve.values > 10 * np.log10(peak) - 3].mean() == pytest.approx(1, abs=0.01)
    levels = [threshold.levels[0] for threshold in curve.thresholds]
    assert levels == pytest.approx(10 * np.log10(limits), abs=0.1)
    assert curve.low < min(levels) <= max(levels) < curve.high
