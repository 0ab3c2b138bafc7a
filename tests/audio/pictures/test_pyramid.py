import threading
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from coughlab.audio import cache
from coughlab.audio.pictures import pyramid as pyramids
from coughlab.audio.pictures.measures import DB_PER_CODE, Peaks, Spectra, bin_db, loudest_median_hz
from coughlab.audio.pictures.pixels import fit, resample, visible_columns
from coughlab.audio.pictures.pyramid import Pyramid
from coughlab.errors import CoughLabError
from coughlab.sound import ArraySound

RATE = 8000
LONG = 2 * pyramids.SHORT_FRAMES + 12345


class CoarsePeaks(Peaks):
    """Gives a few minutes of sound the tiles that only a day would otherwise need."""

    summary_columns = 64


class Watched:
    """Notes its reads; the worker's wait for `gate`; it cannot be read at `damaged`."""

    def __init__(self, samples, damaged=None):
        self.sound, self.damaged = ArraySound(samples, RATE), damaged
        self.rate_hz, self.frames = RATE, len(samples)
        self.reads, self.gate = [], threading.Event()
        self.gate.set()

    def read(self, start, end):
        if threading.current_thread() is not threading.main_thread():
            assert self.gate.wait(30)
        self.reads.append(end - start)
        if self.damaged is not None and start <= self.damaged < end:
            raise CoughLabError("a.flac: is damaged")
        return self.sound.read(start, end)


def noise(frames):
    return np.random.default_rng(frames).normal(0, 0.1, frames).astype(np.float32)


def settle(pyramid):
    if not pyramid.summary.complete:
        pyramid.look_at(pyramid.summary.step, 0, 1)
    deadline = time.monotonic() + 60
    while pyramid.busy:
        assert time.monotonic() < deadline
        time.sleep(0.002)
    return pyramid


def everything(pyramid, step):
    return pyramid.columns(step, 0, pyramid.sound.frames, wait=True).layers


def plain_maxima(values, size):
    return np.array([values[at : at + size].max(axis=0) for at in range(0, len(values), size)])


@given(st.integers(1, 5000), st.integers(0, 13), st.floats(0, 1), st.floats(0, 1))
def test_peaks_are_the_extremes_of_their_samples(frames, power, one, other):
    samples = noise(frames) + 0.5
    pyramid = Pyramid(ArraySound(samples, RATE), Peaks())
    start, end = sorted((one * frames, other * frames))
    step, first, (high, minus_low) = pyramid.columns(pyramid.step_for(2**power), start, end)
    assert first * step <= start
    assert (first + len(high)) * step >= end
    np.testing.assert_array_equal(high, plain_maxima(samples, step)[first:][: len(high)])
    np.testing.assert_array_equal(minus_low, plain_maxima(-samples, step)[first:][: len(high)])


@pytest.mark.parametrize("step", [16, 64, 128, 1024, 1 << 17])
def test_spectra_are_scipys_frames_pooled(step):
    samples = noise(3 << 17 if step > 100 else 1 << 15)
    hop, sound = min(step, 128), ArraySound(samples, RATE)
    padded = np.pad(samples.astype(float), (256 - hop) // 2)
    *_, power = signal.spectrogram(
        padded, window="hann", nperseg=256, noverlap=256 - hop, detrend=False, scaling="spectrum"
    )
    expected = plain_maxima(10 * np.log10(2 * power.T), step // hop)
    direct = Spectra(256).columns(sound, step, 0, len(expected))
    pooled = everything(Pyramid(sound, Spectra(256)), step)
    audible = expected > -110
    for levels, _ in (direct, pooled):
        assert np.abs(bin_db(levels) - expected)[audible].max() < DB_PER_CODE / 2 + 0.02


@pytest.mark.parametrize("step", [32, 256, 4096])
def test_a_burst_looks_the_same_wherever_a_tile_or_chunk_ends(step):
    pictures = []
    for at in (1 << 14, 1 << 16, 1 << 19):
        samples = np.zeros(600_000, np.float32)
        samples[at - 400 : at + 400] = noise(800)
        pyramid = Pyramid(ArraySound(samples, RATE), Spectra(512))
        pictures.append(pyramid.columns(step, at - 4096, at + 4096).layers[0])
    assert pictures[0].any()
    np.testing.assert_array_equal(pictures[0], pictures[1])
    np.testing.assert_array_equal(pictures[0], pictures[2])


def test_a_short_burst_keeps_its_level_and_median_at_every_zoom():
    samples = noise(LONG) / 1000
    samples[1_000_000:1_000_400] = 0.5 * np.sin(2 * np.pi * 1000 / RATE * np.arange(400))
    pyramid = settle(Pyramid(ArraySound(samples, RATE), Spectra(256)))
    for length in 1000 * 2.7 ** np.arange(8):
        start, end = 1_000_200 - length / 2, 1_000_200 + length / 2
        columns = visible_columns(pyramid, start, end, 300, wait=True)
        levels, loudest = fit(columns, length / 300).layers
        assert bin_db(levels.max()) == pytest.approx(-6, abs=0.5)
        assert loudest_median_hz(loudest, RATE)[loudest.argmax()] == pytest.approx(1000, abs=2)


@given(st.integers(1, 200), st.floats(1, 40), st.data())
def test_shrinking_loses_no_row(count, spacing, data):
    rows = np.zeros((round(count * spacing), 1), np.uint8)
    lit = data.draw(st.integers(0, len(rows) - 1))
    rows[lit] = 200
    out = resample(rows, 0, spacing, count)
    assert out.max() == 200
    assert abs(out.argmax() + 0.5 - (lit + 0.5) / spacing) <= 0.51


def test_stretching_interpolates():
    rows = np.array([[0], [200], [255]], np.uint8)
    assert resample(rows, 0, 0.5, 6).ravel().tolist() == [0, 50, 150, 214, 241, 255]


def test_a_long_sound_is_coarse_at_once_and_exact_later():
    samples = noise(4 * LONG)
    sound = Watched(samples)
    sound.gate.clear()
    pyramid = Pyramid(sound, CoarsePeaks())
    assert np.isinf(pyramid.columns(8192, 0, sound.frames).layers[0]).all()
    assert not sound.reads
    sound.gate.set()
    exact = plain_maxima(samples, 8192)
    coarse = settle(pyramid).columns(8192, 0, sound.frames).layers[0]
    np.testing.assert_array_equal(coarse, plain_maxima(exact, 32).repeat(32)[: len(exact)])
    pyramid.look_at(8192, 0, sound.frames)
    np.testing.assert_array_equal(settle(pyramid).columns(8192, 0, sound.frames).layers[0], exact)
    zoomed_out = pyramid.columns(16384, 0, sound.frames).layers[0]
    np.testing.assert_array_equal(zoomed_out, plain_maxima(exact, 2))
    assert max(sound.reads) <= 1 << 20


def test_only_one_chunk_is_measured_before_the_first_picture_is_painted():
    sound = Watched(noise(LONG))
    pyramid = Pyramid(sound, Peaks())
    pyramid.glimpse(30)
    assert (len(sound.reads), pyramid.busy) == (1, False)
    assert np.isfinite(pyramid.columns(8192, 0, 8192).layers[0]).all()
    assert settle(pyramid).summary.complete


def test_old_tiles_are_dropped(monkeypatch):
    monkeypatch.setattr(pyramids, "TILES_LIMIT_BYTES", 50_000)
    sound = Watched(noise(20_000))
    pyramid = Pyramid(sound, Peaks())
    everything(pyramid, 1)
    sound.reads.clear()
    pyramid.columns(1, 19_900, 20_000)
    assert not sound.reads
    pyramid.columns(1, 0, 100)
    assert sound.reads


@pytest.mark.parametrize("measure", [Peaks(), Spectra(256)])
def test_the_summary_is_kept_on_disk_and_rebuilt_if_damaged(measure, home):
    samples = noise(LONG)

    def opened(key):
        sound = Watched(samples)
        pyramid = settle(Pyramid(sound, measure, cache_key=key))
        return everything(pyramid, 4096), bool(sound.reads)

    built, _ = opened("a")
    np.testing.assert_equal(opened("a"), (built, False))
    (entry,) = (path for path in home.rglob("*") if path.is_file())
    entry.write_bytes(entry.read_bytes()[:-500])
    np.testing.assert_equal(opened("a"), (built, True))
    assert opened("b")[1]


def test_an_unfinished_summary_goes_on_from_where_it_was_kept(monkeypatch):
    monkeypatch.setattr("coughlab.audio.pictures.pyramid.SAVE_EVERY_S", 0)
    samples = noise(LONG)
    settle(Pyramid(Watched(samples, damaged=1_100_000), Peaks(), cache_key="a"))
    rest, whole = Watched(samples), Watched(samples)
    resumed = settle(Pyramid(rest, Peaks(), cache_key="a"))
    fresh = settle(Pyramid(whole, Peaks()))
    np.testing.assert_equal(everything(resumed, 4096), everything(fresh, 4096))
    assert (len(rest.reads), len(whole.reads)) == (3, 5)


def test_damage_leaves_a_gap_that_is_explained_and_not_kept():
    pyramid = settle(Pyramid(Watched(noise(LONG), damaged=600_000), Peaks(), cache_key="a"))
    assert pyramid.problem == "a.flac: is damaged"
    assert np.isinf(everything(pyramid, 1 << 19)[0]).tolist() == [False, True, False, False, False]
    assert cache.cache_size_bytes() == 0


def test_stop_ends_the_reading():
    sound = Watched(noise(LONG))
    sound.gate.clear()
    pyramid = Pyramid(sound, Peaks())
    pyramid.look_at(pyramid.summary.step, 0, 1)
    threading.Timer(0.3, sound.gate.set).start()
    pyramid.stop()
    pyramid.look_at(1, 0, 100)
    assert not pyramid.busy
    assert len(sound.reads) <= 1
