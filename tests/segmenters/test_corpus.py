"""The published methods against their authors' results on real recordings."""

import csv
from collections import defaultdict
from itertools import cycle

import pytest
import soundfile

from coughlab.segmenters.registry import segmenter
from coughlab.sound import BLOCK_FRAMES, ArraySound


def expected_times(corpus, method):
    spans = defaultdict(list)
    with (corpus / "expected" / f"{method}.csv").open(newline="") as table:
        for row in csv.DictReader(table):
            spans[row["file"]].append([float(row["start_s"]), float(row["end_s"])])
    return spans


@pytest.mark.parametrize("folder", ["cough", "other"])
def test_segments_are_the_expected_ones_to_the_sample_at_any_block_size(corpus, folder):
    expected = {name: expected_times(corpus, name) for name in ("hysteresis", "rms")}
    paths = sorted((corpus / "coughvid" / folder).glob("*.flac"))
    assert len(paths) > 100
    for path, odd_size in zip(paths, cycle([4099, 16_384, 48_001, 100_003, 1 << 22])):
        samples, rate_hz = soundfile.read(path, dtype="float32", always_2d=True)
        sound = ArraySound(samples.mean(axis=1), rate_hz)
        for name, table in expected.items():
            method = segmenter(name)
            wanted = [
                (round(start_s * sound.rate_hz), round(end_s * sound.rate_hz), None)
                for start_s, end_s in table[f"{folder}/{path.name}"]
            ]
            for size in (BLOCK_FRAMES, odd_size):
                found = method.segment(sound, method.settings_type(), block_frames=size)
                assert found == wanted, (name, path.name, size)
