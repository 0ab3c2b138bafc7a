import numpy as np
import pytest
import soundfile

from coughlab.analysis.onsets import burst_at, nearest_onset
from coughlab.sound import ArraySound


def bursts(rate_hz, gain=1.0):
    rng = np.random.default_rng(0)
    samples = 1e-3 * rng.standard_normal(3 * rate_hz)
    for start_s in (1.0, 1.5):
        burst = rng.uniform(-1, 1, int(0.3 * rate_hz))
        samples[int(start_s * rate_hz) :][: len(burst)] = burst
    return ArraySound(gain * samples, rate_hz)


@pytest.mark.parametrize(("rate_hz", "gain"), [(8000, 1), (44_100, 0.01)])
def test_the_nearest_onset_is_found_to_two_milliseconds(rate_hz, gain):
    sound = bursts(rate_hz, gain)
    for near_s, true_s in ((0.85, 1.0), (1.1, 1.0), (1.4, 1.5)):
        found = nearest_onset(sound, round(near_s * rate_hz))
        assert found / rate_hz == pytest.approx(true_s, abs=0.002)
    assert nearest_onset(sound, round(2.5 * rate_hz)) is None


@pytest.mark.parametrize(("press_s", "burst_s"), [(1.25, [1.0, 1.3]), (2.2, [1.5, 1.8])])
def test_a_late_key_press_marks_the_whole_burst(press_s, burst_s):
    span = burst_at(bursts(8000), round(press_s * 8000))
    assert np.array(span) / 8000 == pytest.approx(burst_s, abs=0.015)


def test_silence_gives_a_plain_mark_inside_the_recording():
    assert burst_at(ArraySound(np.zeros(8000), 8000), 7000) == (7000, 8000)


def test_marks_land_on_real_labelled_coughs(corpus):
    onset_errors_s, overlaps = [], []
    for path in sorted((corpus / "coughvid" / "cough").glob("*.flac"))[::3]:
        samples, rate_hz = soundfile.read(path, always_2d=True)
        sound, taken = ArraySound(samples.mean(axis=1), rate_hz), set()
        for start, end in np.loadtxt(path.with_suffix(".txt"), ndmin=2)[:, :2] * rate_hz:
            mark = burst_at(sound, round(start + 0.1 * rate_hz), taken=taken)
            taken |= {mark}
            onset_errors_s.append(abs(mark.start - start) / rate_hz)
            overlaps.append(
                (min(mark.end, end) - max(mark.start, start))
                / (max(mark.end, end) - min(mark.start, start))
            )
    assert np.mean(np.array(onset_errors_s) < 0.05) > 0.85
    assert np.mean(np.array(overlaps) >= 0.5) > 0.85
