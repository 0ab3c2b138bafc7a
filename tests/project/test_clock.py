from datetime import date, datetime

import pytest

from coughlab.errors import CoughLabError
from coughlab.project.clock import parse_place, parse_start, parse_stretches
from coughlab.project.recordings import Recording

RATE, HOUR = 8000, 3600 * 8000


def day(start=None, hours=24):
    return Recording(1, "day.wav", "day.wav", None, "", RATE, hours * HOUR, 1, None, start)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *(("90", 90), (" 2:03.5 ", 123.5), ("2:03,500", 123.5), ("23:00:00.125", 82800.125)),
        *(("1h 30m", 5400), ("1.5 H", 5400), ("90 min", 5400), ("4,25s", 4.25), ("90:00", 5400)),
        *(("+1:00:00", 3600), ("24:00:00", 86400), ("0", 0)),
    ],
)
def test_time_from_the_start(text, seconds):
    assert parse_place(day(), text) == seconds * RATE


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        *(("09:30", 0), ("23:00", 13.5), ("8:30:00", 23), ("11 pm", 13.5), ("12:30AM", 15)),
        *(("24:00", 14.5), ("2026-03-05 09:30", 24), ("+2:00:00", 2), ("23h", 23)),
    ],
)
def test_clock_time(text, hours):
    assert parse_place(day("2026-03-04T09:30:00"), text) == hours * HOUR


@pytest.mark.parametrize("start", [None, "2026-03-04T09:30:00"])
@pytest.mark.parametrize(
    "text", ["", "noon", "-5", "nan", "1e9", "1:75", "1:75:00", "25h", "1,200", "13 pm", "9" * 400]
)
def test_what_is_no_time_in_the_recording_is_refused(start, text):
    with pytest.raises(CoughLabError):
        parse_place(day(start), text)


@pytest.mark.parametrize(
    ("start", "hours", "texts", "expected_h"),
    [
        ("2026-03-04T09:00", 24, ("23:00", "07:00"), [(14, 22)]),
        ("2026-03-04T02:00", 24, ("23:00", "07:00"), [(0, 5), (21, 24)]),
        ("2026-03-04T09:00", 48, ("23:00", "07:00"), [(14, 22), (38, 46)]),
        ("2026-03-04T09:00", 48, ("2026-03-05 23:00", "07:00"), [(38, 46)]),
        ("2026-03-04T09:00", 48, ("23:00", "2026-03-06 07:00"), [(38, 46)]),
        (None, 24, ("20h", "30:00:00"), [(20, 24)]),
    ],
)
def test_stretches(start, hours, texts, expected_h):
    found = parse_stretches(day(start, hours), *texts)
    assert [(a / HOUR, b / HOUR) for a, b in found] == expected_h


@pytest.mark.parametrize(
    ("start", "texts", "cause"),
    [
        (None, ("2h", "1h"), "end after"),
        ("2026-03-04T09:00", ("10:00", "10:00"), "end after"),
        ("2026-03-04T09:00", ("23:00", "07:00"), "runs from Wed 09:00:00 to Wed 12:00:00"),
    ],
)
def test_empty_stretches_are_refused(start, texts, cause):
    with pytest.raises(CoughLabError, match=cause):
        parse_stretches(day(start, 3), *texts)


def test_a_start_is_a_time_with_or_without_its_date():
    assert parse_start("2026-03-04T09:30:05") == datetime(2026, 3, 4, 9, 30, 5)
    assert parse_start("9:30 pm", day=date(2026, 1, 2)) == datetime(2026, 1, 2, 21, 30)
    for text in ("2026-02-30 09:30", "04/03/2026 09:30", "9999-12-31 23:00", "2026-03-04"):
        with pytest.raises(CoughLabError, match="not a start"):
            parse_start(text)
