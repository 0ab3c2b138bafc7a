from coughlab.wording import duration, timestamp


def test_rounding_carries_into_the_next_unit():
    assert [timestamp(s) for s in (4.25, 59.9996, 3724.25)] == ["4.250", "1:00.000", "1:02:04.250"]
    assert [duration(s) for s in (9.88, 59.99, 86_399)] == ["9.9 s", "1 min 00 s", "24 h 00 min"]
