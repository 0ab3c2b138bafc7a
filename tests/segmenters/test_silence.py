import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coughlab.segmenters.silence import SilenceSettings
from tests.segmenters import reference
from tests.segmenters.signals import bursts, spans, steps, times_s


@given(
    steps([0, 0, 1 / 128, -1 / 32, 1 / 2, -7 / 8], 120),
    st.integers(1, 300),
    st.builds(
        SilenceSettings,
        range_db=st.sampled_from([7, 30]),
        min_duration_s=st.sampled_from([0.01, 0.15]),
        frame_s=st.sampled_from([0.005, 0.032]),
    ),
)
def test_equals_the_loop_at_any_block_size(samples, size, chosen):
    found = spans("silence", samples, 1000, block_frames=size, **chosen.values())
    assert found == reference.silence(samples, 1000, chosen)


@pytest.mark.parametrize("peak", [0.9, 0.001])
def test_sound_is_what_lies_within_30_db_of_the_loudest_frame(peak):
    inside, outside = peak * 10 ** (-29 / 20), peak * 10 ** (-31 / 20)
    samples = bursts(16_000, 6, (1, 1.4, peak), (2, 2.4, inside), (3, 3.4, outside), (4, 4.1, peak))
    np.testing.assert_allclose(times_s("silence", samples, 16_000), [[1, 1.4], [2, 2.4]], atol=0.02)


def test_short_silences_are_bridged_before_short_sounds_are_dropped():
    samples = bursts(8000, 3, (1, 1.08, 0.5), (1.16, 1.24, 0.5), (2, 2.08, 0.5))
    assert spans("silence", samples, 8000) == []
    found = times_s("silence", samples, 8000, min_silence_s=0.1)
    np.testing.assert_allclose(found, [[1, 1.24]], atol=0.02)


def test_padding_stops_at_the_ends_of_the_recording():
    samples = bursts(8000, 3, (0.1, 0.5, 0.5), (2.5, 2.9, 0.5))
    (_, end), (start, _) = spans("silence", samples, 8000)
    assert spans("silence", samples, 8000, padding_s=0.25) == [
        (0, end + 2000),
        (start - 2000, 24_000),
    ]
