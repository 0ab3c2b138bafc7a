"""Speed and memory of the reduction. Run with `pytest tests/benchmarks/test_reduction.py -s`."""

import time

import numpy as np
import pytest

from coughlab.analysis.reduction.reducer import reduce_sound
from coughlab.analysis.reduction.settings import ReductionSettings
from coughlab.analysis.reduction.stretches import holds, total
from coughlab.audio.file import open_audio
from tests.benchmarks.timing import DAY_H, needs_rusage, peak_mb
from tests.support.days import built_day

pytestmark = pytest.mark.timeout(1800)


def test_a_day_is_reduced_10_times_as_fast_as_by_librosas_stft(corpus):
    librosa = pytest.importorskip("librosa")
    day = built_day(corpus, DAY_H)

    def minute_s(sound, minute):
        samples = sound.read(minute * 480_000, (minute + 1) * 480_000)
        began = time.perf_counter()
        np.cumsum(np.abs(librosa.stft(samples, n_fft=512, hop_length=16)) ** 2, axis=0)
        return time.perf_counter() - began

    with open_audio(day) as audio:
        sound = audio.sound()
        minutes = np.linspace(0, 60 * DAY_H, 20, endpoint=False, dtype=int).tolist()
        minute_s(sound, 0)  # The first call compiles.
        minutes_s = [minute_s(sound, minute) for minute in minutes[:10]]
        began = time.perf_counter()
        kept = reduce_sound(sound, ReductionSettings())
        ours_s = time.perf_counter() - began
        minutes_s += [minute_s(sound, minute) for minute in minutes[10:]]
    theirs_s = 60 * DAY_H * np.median(minutes_s)
    found = holds(kept, np.loadtxt(day.with_suffix(".txt"), usecols=0) * audio.rate_hz)
    share = total(kept) / audio.frames
    print(f"\nours {ours_s:.1f} s, librosa {theirs_s:.0f} s: {theirs_s / ours_s:.0f} times as fast")
    print(f"{found.sum()} of {len(found)} onsets kept in {share:.2%} of the audio")
    assert theirs_s / ours_s >= 10
    assert found.mean() >= 0.995
    assert share <= 0.05


@needs_rusage
@pytest.mark.parametrize("hours", [2.4, DAY_H])
def test_writing_both_records_takes_under_300_mb(corpus, tmp_path, hours):
    peak = peak_mb("-m", "coughlab", "reduce", built_day(corpus, hours), "--out", tmp_path)
    for record in tmp_path.iterdir():
        record.unlink()
    print(f"\nreduce --out, {hours:g} h: {peak:.0f} MB")
    assert peak < 300
