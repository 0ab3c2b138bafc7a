import numpy as np
import pytest
import soxr
from hypothesis import given
from hypothesis import strategies as st

from coughlab.analysis.reduction.reducer import Previewer, reduce_sound
from coughlab.analysis.reduction.settings import ReductionSettings
from coughlab.analysis.reduction.stretches import between, holds, joined, total, within
from coughlab.audio.file import open_audio
from coughlab.progress import Cancelled
from coughlab.sound import ArraySound, Span
from tests.support.days import built_day

DEFAULT = ReductionSettings()


def plain_curves(samples, rate_hz):
    """Power and median frequency of every frame, from a full STFT in double precision."""
    count = -(-len(samples) * 500 // rate_hz)
    padded = np.pad(samples, rate_hz)
    at_8_khz = padded if rate_hz == 8000 else soxr.resample(padded, rate_hz, 8000)
    frames = at_8_khz[8000 - 256 + 16 * np.arange(count)[:, None] + np.arange(512)]
    spectra = np.abs(np.fft.rfft(frames * np.sin(np.pi * np.arange(512) / 512) ** 2)) ** 2
    spectra[:, [0, -1]] /= 2
    edges_hz = np.r_[0, (np.arange(256) + 0.5) * 8000 / 512, 4000]
    below = np.pad(spectra.cumsum(axis=1), ((0, 0), (1, 0)))
    return below[:, -1], np.array([np.interp(row[-1] / 2, row, edges_hz) for row in below])


def plain_reduction(samples, rate_hz, settings):
    power, median_hz = plain_curves(samples, rate_hz)
    count = len(power)
    blocks = int(np.ceil(count / (settings.block_min * 30_000)))
    keep = np.zeros(count, bool)
    before, after, gap = (
        round(500 * s) for s in (settings.before_s, settings.after_s, settings.gap_s)
    )
    for block in range(blocks):
        first, last = count * block // blocks, count * (block + 1) // blocks
        floor = np.percentile(power[first:last], settings.background_percentile, method="lower")
        for k in range(first, last):
            loud = power[k] > floor * 10 ** (settings.power_db / 10)
            if loud and median_hz[k] > settings.median_hz:
                keep[max(k - before, 0) : k + after + 1] = True
    edges = np.flatnonzero(np.diff(keep, prepend=False, append=False))
    for end, start in edges[1:-1].reshape(-1, 2):
        keep[end:start] = start - end < gap
    edges = np.flatnonzero(np.diff(keep, prepend=False, append=False)) * rate_hz // 500
    return [Span(*pair) for pair in np.minimum(edges, len(samples)).reshape(-1, 2).tolist()]


def scene(seed, rate_hz=8000, seconds=13.37):
    """Rumble that grows louder, with bursts of noise and low hums, one at either end."""
    rng = np.random.default_rng(seed)
    count = round(seconds * rate_hz)
    rumble = np.convolve(rng.standard_normal(count), np.ones(rate_hz // 200), "same")
    samples = rumble / rumble.std() * np.linspace(1e-3, 4e-3, count)
    for start in (0, count - rate_hz // 20, *rng.integers(count, size=14)):
        length = len(samples[start : start + round(rng.uniform(0.005, 0.5) * rate_hz)])
        hum = np.sin(2 * np.pi * rng.uniform(60, 300) * np.arange(length) / rate_hz)
        burst = hum if rng.random() < 0.4 else rng.standard_normal(length)
        samples[start : start + length] += burst * 10 ** rng.uniform(-2.7, -0.7)
    return samples.astype(np.float32)


@pytest.mark.parametrize(
    ("rate_hz", "changes"),
    [
        (8000, {}),
        (8000, {"block_min": 0.1, "gap_s": 0.5}),
        (8000, {"before_s": 0, "after_s": 0, "gap_s": 0, "median_hz": 1900}),
        (8000, {"before_s": 0.002, "after_s": 0.01, "gap_s": 0.02, "power_db": 0}),
        (4000, {"background_percentile": 50}),
        (11_025, {"block_min": 0.1}),
        (44_100, {"block_min": 0.1}),
        (48_000, {}),
    ],
)
def test_it_gives_the_answer_of_a_plain_stft(rate_hz, changes):
    samples, settings = scene(rate_hz + len(changes), rate_hz), ReductionSettings(**changes)
    expected = plain_reduction(samples, rate_hz, settings)
    assert len(expected) > 3
    for read_frames in (997, 1 << 20):
        sound = ArraySound(samples, rate_hz)
        assert reduce_sound(sound, settings, read_frames=read_frames) == expected


def test_curves_are_those_of_a_plain_stft():
    samples = scene(1, seconds=6)
    power, median_hz = plain_curves(samples, 8000)
    sound = ArraySound(samples, 8000)
    curves = Previewer(sound).preview(Span(0, sound.frames), DEFAULT, points=10**6).curves
    assert curves.samples.tolist() == list(range(0, sound.frames, 16))
    floor = np.percentile(power, 20, method="lower")
    np.testing.assert_allclose(curves.power_db, 10 * np.log10(power / floor), atol=1e-3)
    np.testing.assert_allclose(curves.median_hz, median_hz, atol=0.1)


def test_a_preview_is_exactly_that_part_of_the_whole():
    sound, rng = ArraySound(scene(2, 22_050, 30), 22_050), np.random.default_rng(0)
    previewer = Previewer(sound)
    for settings in (DEFAULT, ReductionSettings(block_min=0.1, gap_s=1.5, before_s=0.7)):
        whole = reduce_sound(sound, settings)
        for start in rng.integers(sound.frames, size=25).tolist():
            span = Span(start, min(start + int(rng.integers(1, 60_000)), sound.frames))
            assert previewer.preview(span, settings, points=50).kept == within(whole, span)


def test_a_loud_hum_goes_and_a_quiet_hiss_stays_at_any_level():
    rng = np.random.default_rng(0)
    samples = 1e-4 * rng.standard_normal(80_000)
    samples[8000:16_000] += 0.5 * np.hanning(8000) * np.sin(2 * np.pi * np.arange(8000) / 80)
    samples[40_000:44_000] += 1e-3 * rng.standard_normal(4000)
    for gain in (1, 1e-2):
        [(start, end)] = reduce_sound(ArraySound(samples * gain, 8000), DEFAULT)
        assert start / 8000 == pytest.approx(5 - DEFAULT.before_s, abs=0.032)
        assert end / 8000 == pytest.approx(5.5 + DEFAULT.after_s, abs=0.032)


@pytest.mark.parametrize("rate_hz", [300, 8000, 44_100])
@pytest.mark.parametrize("frames", [0, 1, 17, 9000])
def test_silence_keeps_nothing(frames, rate_hz):
    assert reduce_sound(ArraySound(np.zeros(frames), rate_hz), DEFAULT) == []


def test_it_can_be_cancelled():
    def progress(share):
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        reduce_sound(ArraySound(scene(0), 8000), DEFAULT, progress=progress)


SPANS = st.tuples(st.integers(0, 40), st.integers(0, 40)).map(Span._make)


@given(st.lists(SPANS, max_size=6), SPANS)
def test_stretches_agree_with_sets(spans, window):
    def samples(some):
        return [sample for span in some for sample in range(*span)]

    stretches, covered = joined(spans), set(samples(spans))
    assert samples(stretches) == sorted(covered)
    assert total(stretches) == len(covered)
    assert samples(between(stretches, 40)) == sorted(set(range(40)) - covered)
    assert samples(within(stretches, window)) == sorted(covered & set(range(*window)))
    assert np.flatnonzero(holds(stretches, range(41))).tolist() == sorted(covered)


def onsets_kept(path):
    onsets_s = np.loadtxt(path.with_suffix(".txt"), usecols=0, ndmin=1)
    with open_audio(path) as audio:
        kept = reduce_sound(audio.sound(), DEFAULT)
    return holds(kept, onsets_s * audio.rate_hz), total(kept) / audio.frames


def test_it_keeps_the_onsets_of_untouched_recordings(corpus):
    paths = sorted((corpus / "coughvid" / "cough").glob("*.flac"))
    assert np.concatenate([onsets_kept(path)[0] for path in paths]).mean() >= 0.99


def test_it_keeps_the_onsets_of_a_built_day_in_a_twentieth_of_it(corpus):
    found, share = onsets_kept(built_day(corpus, 2.4))
    assert found.mean() >= 0.995
    assert share <= 0.05
