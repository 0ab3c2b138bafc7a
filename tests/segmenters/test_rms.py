import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coughlab.segmenters.rms import RmsSettings
from tests.segmenters import reference
from tests.segmenters.signals import bursts, spans, steps


@given(
    steps([0, 0, 1 / 64, -1 / 4, 1 / 2, -7 / 8], 120),
    st.sampled_from([750, 1000, 2000]),
    st.integers(1, 300),
    st.builds(
        RmsSettings,
        threshold=st.sampled_from([0, 0.09, 0.47]),
        min_duration_s=st.sampled_from([0.004, 0.1]),
        max_duration_s=st.sampled_from([0.2, 3]),
        padding_frames=st.integers(0, 4),
        frame_samples=st.sampled_from([300, 2048]),
    ),
)
def test_equals_the_loop_at_any_block_size(samples, rate_hz, size, chosen):
    found = spans("rms", samples, rate_hz, block_frames=size, **chosen.values())
    assert found == reference.rms(samples, rate_hz, chosen)


def test_a_run_is_widened_by_three_frames():
    samples = np.zeros(96_000)
    samples[50 * 512 : 100 * 512] = 0.5
    # Frames reach two hops either side of their centre, so 49 to 101 hold sound.
    assert spans("rms", samples, 48_000) == [(46 * 512, 104 * 512)]


def test_neighbours_may_overlap():
    samples = np.zeros(96_000)
    samples[50 * 512 : 100 * 512] = samples[105 * 512 : 150 * 512] = 0.5
    assert spans("rms", samples, 48_000) == [(46 * 512, 104 * 512), (101 * 512, 154 * 512)]


@pytest.mark.parametrize(("values", "count"), [({}, 1), ({"max_duration_s": 0}, 2)])
def test_short_and_long_sounds_are_dropped(values, count):
    samples = bursts(8000, 10, (1, 1.1, 0.5), (2, 2.5, 0.5), (4, 8, 0.5))
    assert len(spans("rms", samples, 8000, **values)) == count
