import pytest

from coughlab.stats.summaries import Summary, summarise


def test_a_summary_leaves_out_what_is_missing():
    found = summarise([-2, None, -4, -9])
    assert found == pytest.approx((3, -5, 13**0.5, -8.5, -4, -2.2))
    assert found.relative_sd == pytest.approx(13**0.5 / 5)


def test_too_few_values_give_no_figure():
    assert summarise([None]) == Summary(0)
    assert summarise([3]).sd is None
    assert summarise([3]).relative_sd is None
    assert summarise([-1, 1]).relative_sd is None
