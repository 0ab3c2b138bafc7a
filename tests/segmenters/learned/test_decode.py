import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coughlab.segmenters.learned._decode import candidates
from coughlab.segmenters.learned.model import Calibration, Model


def answers(*levels, onsets=()):
    """``levels`` are (frames, probability), one after another."""
    inside = np.concatenate([np.full(frames, level) for frames, level in levels])
    both = np.stack([inside, np.zeros_like(inside)], axis=1).astype("f4")
    for frame, level in onsets:
        both[frame, 1] = level
    return both


def found(*pieces, **line):
    model = Model([], calibration=Calibration(**line))
    return [(start, end, round(level, 3)) for start, end, level, *_ in candidates(pieces, model)]


def test_an_onset_parts_a_bout_that_has_no_gap():
    bout = answers((10, 0), (30, 0.9), (30, 0.7), (10, 0), onsets=[(10, 0.9), (40, 0.8), (44, 0.7)])
    assert found(bout) == [(10, 40, 0.9), (40, 70, 0.7)]


def test_a_faint_onset_parts_nothing():
    assert found(answers((60, 0.9), onsets=[(30, 0.1)])) == [(0, 60, 0.9)]


@pytest.mark.parametrize(("model_format", "coughs"), [(1, 2), (2, 1), (3, 2)])
def test_each_format_keeps_its_own_least_onset(model_format, coughs):
    bout = answers((60, 0.9), onsets=[(30, 0.6)])
    assert len(list(candidates([bout], Model([], format=model_format)))) == coughs


def test_confidence_must_be_held_and_faint_ends_are_trimmed():
    blip = answers((9, 0.03), (10, 0.4), (3, 1.0), (10, 0.4), (9, 0.03))
    assert found(blip) == [(9, 32, 0.4)]


@pytest.mark.parametrize("levels", [[(7, 1.0)], [(100, 0.01)]])
def test_too_short_or_too_faint_is_nothing(levels):
    assert found(answers(*levels)) == []


def test_two_coughs_that_a_faint_stretch_joins_are_both_found_without_an_onset():
    assert found(answers((30, 0.8), (20, 0.05), (30, 0.9))) == [(0, 30, 0.8), (50, 80, 0.9)]


@pytest.mark.filterwarnings("error")
def test_a_calibration_changes_the_confidence_and_moves_nothing():
    """Odds of 3 become 3 * 3 / 9."""
    two = answers((30, 0.75), (20, 0), (30, 1))
    assert found(two, slope=2, offset=-np.log(9)) == [(0, 30, 0.5), (50, 80, 1)]


def test_a_sure_cough_within_2_s_raises_the_odds_of_a_sound_but_never_its_own():
    """Odds of 1 become 9; those of 0.25 become 0.25 * 3 beside a level of 0.5."""
    near = answers((30, 0.5), (199, 0), (30, 1), (200, 0), (30, 0.5), (20, 0), (30, 0.2))
    assert found(near, bout=np.log(9)) == [
        (0, 30, 0.9),
        (229, 259, 1),
        (459, 489, pytest.approx(9**0.2 / (1 + 9**0.2), abs=1e-3)),
        (509, 539, 0.429),
    ]
    assert found(answers((30, 0.5)), bout=np.log(9)) == [(0, 30, 0.5)]


@given(
    st.lists(st.tuples(st.integers(1, 30), st.sampled_from([0, 0.05, 0.5, 1])), min_size=1),
    st.lists(st.integers(0, 300)),
)
def test_where_the_stream_is_cut_changes_nothing(levels, cuts):
    whole = answers(*levels)
    whole[::23, 1] = 0.9
    expected = found(whole)
    assert found(*np.split(whole, sorted(cuts))) == expected
    edges = [edge for start, end, _ in expected for edge in (start, end)]
    assert edges == sorted(edges)
