"""Threads that read a joined recording at once."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from coughlab.audio import joined
from coughlab.audio.placing import examine, place
from tests.support.recorders import RATE_HZ, cut, room

DAY = room(20)


@pytest.fixture
def audio(tmp_path):
    files = cut(tmp_path, DAY, [(second, second + 1) for second in range(20)])
    pieces = place([examine(path) for path in files]).pieces
    with joined.open_joined(tmp_path, pieces, rate_hz=RATE_HZ, channels=1, absent=[]) as audio:
        yield audio


def test_a_file_that_is_slow_to_open_holds_up_no_other(audio, monkeypatch):
    opening, go_on, real = threading.Event(), threading.Event(), joined.open_stored

    def slow(path, **rest):
        if path == audio.pieces[0].path:
            opening.set()
            assert go_on.wait(10)
        return real(path, **rest)

    monkeypatch.setattr(joined, "open_stored", slow)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(audio.read, 0, 100)
        assert opening.wait(10)
        assert np.array_equal(audio.read(RATE_HZ, len(DAY))[:, 0], DAY[RATE_HZ:])
        go_on.set()
        assert np.array_equal(first.result()[:, 0], DAY[:100])


def test_no_file_is_closed_under_a_reader_and_all_are_at_the_end(audio, monkeypatch):
    opened, real = [], joined.open_stored

    def noted(path, **rest):
        opened.append(file := real(path, **rest))
        return file

    def right(start):
        return np.array_equal(audio.read(start, start + 9000)[:, 0], DAY[start : start + 9000])

    monkeypatch.setattr(joined, "open_stored", noted)
    with ThreadPoolExecutor(12) as pool:
        assert all(pool.map(right, np.random.default_rng(0).integers(len(DAY) - 9000, size=300)))
    assert 0 < sum(file._reader is not None for file in opened) <= 6
    audio.close()
    assert not any(file._reader for file in opened)
