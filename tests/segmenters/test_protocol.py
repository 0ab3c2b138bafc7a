"""What holds for every threshold method."""

import re
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from coughlab.errors import CoughLabError
from coughlab.progress import Cancelled
from coughlab.segmenters import _frames, _survey
from coughlab.segmenters.registry import METHODS, segmenter
from coughlab.sound import ArraySound
from tests.segmenters.signals import bursts, spans, times_s

each_method = pytest.mark.parametrize("name", ["hysteresis", "rms", "silence"])


@pytest.fixture
def nothing_kept(monkeypatch):
    """Treat every recording as one too long to hold in memory."""
    monkeypatch.setattr(_frames, "_KEPT_VALUES", 0)
    monkeypatch.setattr(_survey, "_KEPT_SAMPLES", 0)


def test_an_unknown_method_is_refused():
    with pytest.raises(CoughLabError, match=r"unknown method 'protocol'.*hysteresis, rms"):
        segmenter("protocol")


def test_choosing_a_method_imports_no_other():
    code = "import sys, coughlab.segmenters.registry as r; r.segmenter('rms'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "coughlab.segmenters.rms" in loaded
    assert not {"coughlab.segmenters.hysteresis", "scipy"} & set(loaded)


@pytest.mark.parametrize("name", METHODS)
def test_a_method_explains_itself_and_survives_the_limits_of_its_settings(name):
    method = segmenter(name)
    assert method.name == name
    assert method.summary.endswith(".")
    samples = bursts(8000, 2, (0.5, 1, 0.9))
    for key, spec in method.settings_type.specs().items():
        assert spec.label
        assert spec.help.endswith(".")
        limits = {bool: (0, 1), str: ()}.get(type(spec.default), (spec.minimum, spec.maximum))
        for value in limits:
            found = spans(name, samples, 8000, **{key: value})
            assert all(0 <= start < end <= len(samples) for start, end in found), (key, value)


@each_method
@pytest.mark.parametrize("rate_hz", [4000, 8000, 11_025, 16_000, 44_100, 48_000, 192_000])
def test_bursts_are_found_at_any_rate_and_at_both_ends(name, rate_hz):
    samples = bursts(rate_hz, 12.001, (0, 0.4, 0.9), (5, 5.4, 0.9), (11.6, 12.001, 0.9))
    found = times_s(name, samples, rate_hz)
    np.testing.assert_allclose(found, [[0, 0.4], [5, 5.4], [11.6, 12]], atol=0.06)
    assert 0 <= found[0, 0] < 0.001
    assert found[-1, 1] == len(samples) / rate_hz


@each_method
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("block_s", [0, 1])
@pytest.mark.parametrize("samples", [[], [0.5], [0.5, -1], np.zeros(96_000), np.full(96_000, 0.25)])
def test_empty_silent_and_constant_signals_have_no_segments(name, samples, block_s):
    assert spans(name, samples, 48_000, statistic_block_s=block_s) == []


@each_method
@pytest.mark.parametrize("size", [1001, 80_000])
def test_level_blocks_find_weak_sounds_far_from_a_loud_one(name, size):
    samples = bursts(8000, 40, (2, 2.5, 0.9), (32, 32.5, 0.01))
    values = {"normalise": True} if name == "hysteresis" else {}
    assert len(spans(name, samples, 8000, **values)) == 1
    found = times_s(name, samples, 8000, block_frames=size, statistic_block_s=10, **values)
    np.testing.assert_allclose(found, [[2, 2.5], [32, 32.5]], atol=0.06)


@each_method
@pytest.mark.parametrize("sound_s", [(9.7, 10.3), (9.4, 9.95)])
def test_a_segment_neither_breaks_nor_sticks_at_a_level_block_boundary(name, sound_s):
    found = times_s(name, bursts(16_000, 30, (*sound_s, 0.9)), 16_000, statistic_block_s=10)
    np.testing.assert_allclose(found, [sound_s], atol=0.06)


def test_digital_silence_in_the_next_block_ends_a_segment():
    found = times_s("hysteresis", bursts(16_000, 30, (9.5, 10, 0.9)), 16_000, statistic_block_s=10)
    np.testing.assert_allclose(found, [[9.5, 10.01]], atol=0.001)


@each_method
def test_a_short_last_block_takes_its_level_from_the_one_before(name):
    samples = bursts(8000, 23, (2, 2.5, 0.9), (12, 12.5, 0.9), (21, 21.5, 0.01))
    assert len(spans(name, samples, 8000, statistic_block_s=10)) == 2


@each_method
@pytest.mark.parametrize("block_s", [0, 4])
def test_reading_twice_gives_what_keeping_gives(name, block_s, request):
    time_s = np.arange(9 * 44_100) / 44_100
    samples = np.random.default_rng(2).uniform(-1, 1, len(time_s)) * np.exp(-5 * (time_s % 3))
    values = {"statistic_block_s": block_s, "min_duration_s": 0}
    kept = spans(name, samples, 44_100, block_frames=4099, **values)
    request.getfixturevalue("nothing_kept")
    assert len(kept) >= 3
    assert spans(name, samples, 44_100, **values) == kept


@each_method
@pytest.mark.usefixtures("nothing_kept")
def test_memory_does_not_grow_with_the_recording(name):
    def peak_bytes(repeats):
        samples = np.tile(bursts(8000, 30, (1, 1.5, 0.9)), repeats)
        tracemalloc.start()
        try:
            assert len(spans(name, samples, 8000, block_frames=1 << 15)) == repeats
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    segmenter(name)
    assert peak_bytes(20) < 1.3 * peak_bytes(2)


@each_method
@pytest.mark.parametrize("long", [False, True])
def test_progress_rises_to_one_and_can_cancel(name, long, request):
    if long:
        request.getfixturevalue("nothing_kept")
    method, sound, shares = segmenter(name), ArraySound(bursts(8000, 5, (1, 2, 0.9)), 8000), []
    method.segment(sound, method.settings_type(), progress=shares.append, block_frames=4000)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel_halfway(share):
        if 0.5 < share < 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        method.segment(sound, method.settings_type(), progress=cancel_halfway, block_frames=4000)


@each_method
def test_the_manual_gives_every_setting_with_its_default(name, pytestconfig):
    manual = (pytestconfig.rootpath / "docs/methods/segmenters.md").read_text(encoding="utf-8")
    kind = segmenter(name).settings_type
    section = manual.split(f"\n## {segmenter(name).title}\n")[1].split("\n## ")[0]
    listed = dict(re.findall(r"^\| `(\w+)` \| (\S+) \|", section, re.MULTILINE))
    assert listed.keys() == kind.specs().keys()
    assert kind.from_values(listed) == kind()
