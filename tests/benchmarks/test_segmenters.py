"""Speed of the segmenters, as ratios. Run with `pytest tests/benchmarks/test_segmenters.py -s`."""

import hashlib
import timeit

import numpy as np
import pytest
import soxr

from coughlab.audio.file import open_audio
from coughlab.batch import run_batch
from coughlab.segmenters._comparator import compare
from coughlab.segmenters.registry import segmenter
from tests.segmenters import reference

PAUSE = 161


def best_s(work):
    return min(timeit.repeat(work, number=1, repeat=3))


@pytest.fixture(scope="module")
def paths(corpus):
    return sorted((corpus / "coughvid").glob("*/*.flac"))


def test_comparator_is_30_times_as_fast_as_a_python_loop(paths):
    inputs = []
    for path in paths:
        with open_audio(path) as audio:
            samples = audio.sound().read(0, audio.frames)
        power = np.square(soxr.resample(samples, audio.rate_hz, 16_000))
        rms = float(np.sqrt(power.mean()))
        inputs.append((power, 0.1 * rms, 2 * rms))
    ours_s = loop_s = 0
    for power, low, high in inputs:
        # The loop gets Python floats, on which it is quickest; making them is not timed.
        values = power.tolist()

        def ours(piece=(power, low, high)):
            return list(compare([piece], pause=PAUSE))

        def loop(given=(values, low, high)):
            return reference.comparator(*given, PAUSE)

        assert ours() == loop()
        ours_s += best_s(ours)
        loop_s += best_s(loop)
    print(f"\ncomparator {ours_s:.3f} s, loop {loop_s:.2f} s: {loop_s / ours_s:.0f} times as fast")
    assert loop_s / ours_s >= 30


@pytest.mark.parametrize("name", ["hysteresis", "rms"])
def test_a_batch_is_quicker_on_two_threads(paths, name):
    """Hashing, which needs no lock, shows whether two cores are free to be had."""
    method = segmenter(name)

    def work(path, progress):
        with open_audio(path) as audio:
            return method.segment(audio.sound(), method.settings_type(), progress=progress)

    def control(block, progress):
        return hashlib.sha256(block).digest()

    def batch_s(job, items, workers):
        return timeit.timeit(lambda: list(run_batch(job, items, workers=workers)), number=1)

    # In turns, so that a change in the machine's load reaches all alike.
    batches = [(work, paths[::20]), (control, [bytes(1 << 22)] * 16)]
    rounds = [[batch_s(*batch, count) for batch in batches for count in (1, 2)] for _ in range(7)]
    one_s, two_s, control_one_s, control_two_s = np.min(rounds, axis=0)
    print(f"\n{name}: one thread {one_s:.2f} s, two {two_s:.2f} s: {one_s / two_s:.2f} times")
    print(f"hashing gains {control_one_s / control_two_s:.2f} times")
    if control_one_s / control_two_s < 1.5:
        pytest.skip("needs two idle cores")
    assert two_s < one_s
