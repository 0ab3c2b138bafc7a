"""Speed and memory of the learned method. Run with `pytest tests/benchmarks/test_learned.py -s`."""

import subprocess
import sys
import time

import numpy as np
import pytest

from coughlab.audio.file import open_audio
from coughlab.segmenters.learned import SEGMENTER, LearnedSettings
from coughlab.sound import ArraySound
from tests.support.days import built_day

librosa = pytest.importorskip("librosa", reason="needs the extra `bench`")
pytestmark = pytest.mark.timeout(3600)

MINUTE = 60 * 8000
DAY_MINUTES = 24 * 60


def librosa_day_s(sound, minutes=20):
    """An STFT of 512 every 16 and a cumulative sum cost the same for any minute: time some."""
    spent = []
    for minute in range(minutes):
        samples = sound.read(minute * MINUTE, (minute + 1) * MINUTE)
        began = time.perf_counter()
        np.cumsum(np.abs(librosa.stft(samples, n_fft=512, hop_length=16)) ** 2, axis=0)
        spent.append(time.perf_counter() - began)
    return float(np.median(spent)) * DAY_MINUTES


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory as Linux gives it")
def test_a_day_takes_half_of_librosas_time_in_400_mb(corpus):
    day = built_day(corpus, 24)
    code = (
        "import sys; from coughlab.cli.main import main; main(sys.argv[1:]);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    with open_audio(day) as audio:
        before_s = librosa_day_s(audio.sound())
        began = time.perf_counter()
        words = [sys.executable, "-c", code, "segment", day, "--method", "learned"]
        _, *segments, peak_kb = subprocess.check_output(words, text=True).splitlines()
        ours_s = time.perf_counter() - began
        theirs_s = min(before_s, librosa_day_s(audio.sound()))
    print(
        f"\n24 h, {len(segments)} segments: {ours_s:.0f} s, librosa {theirs_s:.0f} s,"
        f" ratio {ours_s / theirs_s:.2f}; peak {int(peak_kb) / 1000:.0f} MB"
    )
    assert ours_s <= theirs_s / 2
    assert int(peak_kb) < 400_000


def test_a_recording_with_no_steady_stretch_to_skip():
    """The worst case, for the record: it has no target but to beat the baseline."""
    count = 10 * MINUTE
    swell = 1.05 + np.sin(np.arange(count) / 700)
    sound = ArraySound(np.random.default_rng(0).uniform(-0.4, 0.4, count) * swell, 8000)
    rounds = []
    for _ in range(3):
        began = time.perf_counter()
        SEGMENTER.segment(sound, LearnedSettings())
        rounds.append(((time.perf_counter() - began) * DAY_MINUTES / 10, librosa_day_s(sound, 5)))
    ours_s, theirs_s = np.min(rounds, axis=0)
    print(
        f"\nnever steady: {ours_s:.0f} s a day, librosa {theirs_s:.0f} s: {ours_s / theirs_s:.2f}"
    )
    assert ours_s < theirs_s
