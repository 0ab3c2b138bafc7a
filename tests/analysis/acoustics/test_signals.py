import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from coughlab.analysis.acoustics._signals import butterworth, fast_size


@pytest.mark.parametrize(
    ("order", "corner", "kind"),
    [
        (9, 1000 / 22_050, "low"),
        (9, 3900 / 8000, "low"),
        (4, 10 / 48_000, "high"),
        (4, 0.25, "high"),
    ],
)
@pytest.mark.parametrize("length", [1, 1000, 7777])
def test_the_filter_equals_scipys(order, corner, kind, length):
    noise = np.random.default_rng(0).standard_normal((2, length))
    expected = sosfilt(butter(order, corner, kind, fs=1, output="sos"), noise)
    assert np.abs(butterworth(noise, order, corner, high=kind == "high") - expected).max() < 1e-8


def test_a_fast_size_is_large_enough_and_wastes_little():
    assert all(least <= fast_size(least) <= 4 * least / 3 for least in range(4, 5000))
