from datetime import datetime

import numpy as np
import pytest
import soundfile

from coughlab.project.clock import exact_place, set_start
from coughlab.project.segments import Segment, add_segments
from coughlab.sound import Span
from coughlab.ui.inspect.tally import Tally
from coughlab.ui.kit.theme import current_theme

RATE = 8000
START = datetime(2026, 3, 4, 23, 49, 30)


def cough(at_s, set_id=1, **more):
    return Segment(set_id, 1, at_s * RATE, at_s * RATE + 2000, **more)


@pytest.fixture
def night(user, tmp_path):
    """32 synthetic minutes at −40 dB, with one sample at −6 dB and three coughs."""
    samples = np.full(32 * 60 * RATE, 0.01, np.float32)
    samples[1000 * RATE] = 0.5
    soundfile.write(tmp_path / "night.wav", samples, RATE)
    user.open(tmp_path / "night.wav")
    session, own = user.window.session, user.state.ensure_own_set().id
    states = {700: "confirmed", 710: "proposed", 755: "proposed"}
    add_segments(session.project, [cough(at, own, state=state) for at, state in states.items()])
    user.settle()
    set_start(session.history, 1, START)
    user.settle()
    user.wait(lambda: user.state.sound and user.inspect.timeline.settled)
    return user


def test_bars_start_on_the_clock_and_count_only_counted_coughs():
    segments = [cough(10), cough(29), cough(30), cough(40, label="sneeze"), cough(700)]
    tally = Tally(segments, [Span(690 * RATE, 710 * RATE)])
    bars = tally.bars(0, 86400 * RATE, RATE, START)
    assert (bars.minutes, bars.edges[1], bars.edges[2]) == (10, 30 * RATE, 630 * RATE)
    assert (bars.coughs[:3].tolist(), bars.coughs.sum()) == ([2, 1, 0], 3)


def test_from_afar_level_and_coughs_stand_in_for_the_sound(night):
    timeline = night.inspect.timeline
    assert timeline.spectrogram.value_title() == "Coughs per 1 min"
    assert timeline.spectrogram.readout(695 * RATE, 0) == "manual: 2 coughs in 1 min, 1 reviewed"
    assert timeline.waveform.readout(1000 * RATE, 0) == "loudest −6 dB  ·  usual −40 dB"
    picture = timeline.viewport().grab().toImage()
    solid, pale, clear = (
        picture.pixelColor(timeline.point_at(timeline.spectrogram, 720 * RATE, count))
        for count in (0.5, 1.5, 2.5)
    )
    assert solid.name() == night.lane("manual").colour.lower()
    assert solid.lightness() < pale.lightness() < clear.lightness()
    night.inspect.view.zoom(2, 0)
    assert timeline.spectrogram.value_title() == "Frequency (Hz)"


def test_the_table_gives_clock_time_as_soon_as_there_is_a_start(night):
    model, recording = night.inspect.segments.table.model(), night.state.recording
    assert model.index(0, 0).data() == "00:01:10.000"
    assert (
        exact_place(recording, 1, START.replace(second=59, microsecond=999_600)) == "23:50:00.000"
    )
    set_start(night.window.session.history, 1, None)
    night.settle()
    assert model.index(0, 0).data() == "11:40.000"


def test_before_there_are_coughs_no_stripes_are_drawn_from_afar(night):
    timeline = night.inspect.timeline
    night.press("Ctrl+A", "Del")
    night.settle()
    assert not night.state.segments
    picture = timeline.viewport().grab().toImage()
    places = (timeline.point_at(timeline.spectrogram, at_s * RATE, 0.1) for at_s in (500, 1000))
    assert {picture.pixelColor(at).name() for at in places} == {current_theme().background}
