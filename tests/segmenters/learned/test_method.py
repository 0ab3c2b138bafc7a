import subprocess
import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import soxr

from coughlab.audio.file import open_audio
from coughlab.progress import Cancelled
from coughlab.segmenters.learned import SEGMENTER, LearnedSettings, maybe_coughs
from coughlab.segmenters.learned.model import Calibration, Model
from coughlab.sound import ArraySound, Span
from coughlab.stats.scoring import Score, score
from coughlab.weights import save_model
from tests.support.models import loudness_weights, noise_bursts, write_model


@pytest.fixture
def by_loudness(tmp_path):
    return LearnedSettings(model=str(write_model(tmp_path / "loud.npz", loudness_weights())))


@pytest.fixture(scope="module")
def labelled(corpus):
    """Some recordings at 48 kHz, each with its coughs in seconds."""
    found = []
    for path in sorted((corpus / "coughvid/cough").glob("*.flac"))[:12]:
        with open_audio(path) as audio:
            coughs = np.loadtxt(path.with_suffix(".txt"), ndmin=2)[:, :2]
            found.append((audio.sound().read(0, audio.frames), coughs))
    return found


@pytest.mark.parametrize("rate_hz", [4000, 8000, 11_025, 44_100, 96_000])
def test_times_are_right_at_any_rate_and_at_both_ends(by_loudness, rate_hz):
    samples = noise_bursts(rate_hz, 4.008, (0, 0.4, 0.9), (2, 2.4, 0.9), (3.6, 4.008, 0.9))
    found = SEGMENTER.segment(ArraySound(samples, rate_hz), by_loudness)
    times_s = np.array([item[:2] for item in found]) / rate_hz
    np.testing.assert_allclose(times_s, [[0, 0.4], [2, 2.4], [3.6, 4]], atol=0.031)
    assert found[0].start == 0
    assert found[-1].end <= len(samples)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("samples", [[], [0.5], [0.5, -1], np.zeros(96_000), np.full(96_000, 0.25)])
def test_empty_silent_and_constant_signals_have_no_segments(samples):
    sound = ArraySound(np.array(samples, "f4"), 48_000)
    assert SEGMENTER.segment(sound, LearnedSettings()) == []
    assert len(SEGMENTER.trial(sound).curve(LearnedSettings()).values) <= 200


def test_steady_noise_holds_nothing_however_loud():
    sound = ArraySound(np.random.default_rng(0).uniform(-1, 1, 80_000), 8000)
    assert SEGMENTER.segment(sound, LearnedSettings()) == []


def test_the_block_size_changes_nothing(labelled):
    sound = ArraySound(np.concatenate([samples for samples, _ in labelled[:9]]), 48_000)
    assert sound.frames > 65 * 48_000
    settings = LearnedSettings(sensitivity=0.98)
    expected = SEGMENTER.segment(sound, settings)
    assert len(expected) > 25
    for size in (997, 1 << 23):
        assert SEGMENTER.segment(sound, settings, block_frames=size) == expected


@pytest.mark.parametrize(("rate_hz", "gain"), [(48_000, 1), (8000, 1), (22_050, 0.03)])
def test_the_shipped_model_finds_the_coughs_it_was_trained_on(labelled, rate_hz, gain):
    """Guards the weights and the front end. It says nothing of accuracy on new recordings."""
    total = Score()
    for samples, coughs_s in labelled:
        sound = ArraySound(soxr.resample(samples, 48_000, rate_hz) * gain, rate_hz)
        coughs = [Span(*pair) for pair in (coughs_s * rate_hz).astype(int).tolist()]
        found = [Span(*item[:2]) for item in SEGMENTER.segment(sound, LearnedSettings())]
        total += score(coughs, found, rate_hz)
    assert total.f1 > 0.9


def test_stretches_that_may_be_coughs_hold_every_segment_and_are_apart(labelled):
    sound = ArraySound(np.concatenate([samples for samples, _ in labelled[:3]]), 48_000)
    stretches = maybe_coughs(sound)
    found = SEGMENTER.segment(sound, LearnedSettings(sensitivity=0.8))
    assert found
    assert all(any(a < item.start and item.end < b for a, b in stretches) for item in found)
    assert (np.diff(np.ravel(stretches)) > 0).all()
    assert sum(end - start for start, end in stretches) < sound.frames / 2


def test_a_trial_reads_once_for_each_model_and_sensitivity_only_adds(by_loudness):
    reads = []

    class Watched(ArraySound):
        def read(self, start, end):
            reads.append(start)
            return super().read(start, end)

    samples = noise_bursts(8000, 3, (0.3, 0.6, 0.9), (1, 1.3, 0.5), (1.7, 2, 0.35))
    trial, counts, before = SEGMENTER.trial(Watched(samples, 8000)), [], set()
    assert not reads
    for sensitivity in (0.02, 0.2, 0.5, 0.8, 0.98):
        settings = replace(by_loudness, sensitivity=sensitivity)
        found, curve = trial.segment(settings), trial.curve(settings)
        assert found == SEGMENTER.segment(ArraySound(samples, 8000), settings)
        assert before <= (before := set(found))
        [level] = curve.thresholds[0].levels
        for start, end, confidence in found:
            assert curve.values[start // 80 : end // 80].max() + 1e-4 >= confidence >= level
        counts.append(len(found))
    assert counts[0] < counts[-1] == 3
    assert (len(curve.values), curve.first, curve.step) == (300, 40, 80)
    assert len(reads) == 1
    trial.segment(LearnedSettings())
    assert len(reads) == 2


def test_progress_rises_to_one_and_a_cancelled_trial_can_go_on(by_loudness):
    sound, shares = ArraySound(noise_bursts(8000, 70, (1, 2, 0.9)), 8000), []
    expected = SEGMENTER.segment(sound, by_loudness, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(share):
        if share > 0.5:
            raise Cancelled

    trial = SEGMENTER.trial(sound)
    with pytest.raises(Cancelled):
        trial.segment(by_loudness, progress=cancel)
    assert trial.segment(by_loudness) == expected


def test_memory_does_not_grow_with_the_recording(by_loudness):
    def peak_bytes(minutes):
        sound = ArraySound(np.tile(noise_bursts(8000, 60, (1, 1.5, 0.9)), minutes), 8000)
        tracemalloc.start()
        try:
            assert len(SEGMENTER.segment(sound, by_loudness)) == minutes
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak_bytes(1)
    assert peak_bytes(24) < 1.3 * peak_bytes(4)


def test_importing_is_light_and_running_needs_no_pytorch():
    code = (
        "import sys, numpy, coughlab.segmenters.learned as m, coughlab.sound as s;"
        "assert 'scipy' not in sys.modules;"
        "m.maybe_coughs(s.ArraySound(numpy.ones(8000), 8000));"
        "assert not {'torch', 'scipy.signal'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_curve_rises_in_a_bout_as_the_confidence_does(tmp_path):
    model = Model([loudness_weights()], calibration=Calibration(0.5, -3, 2))
    save_model(model, tmp_path / "bouts.npz")
    settings = LearnedSettings(model=str(tmp_path / "bouts.npz"), sensitivity=0.98)
    sound = ArraySound(noise_bursts(8000, 8, (1, 1.3, 0.9), (2, 2.3, 0.9), (7, 7.3, 0.9)), 8000)
    trial = SEGMENTER.trial(sound)
    found, curve = trial.segment(settings), trial.curve(settings).values
    in_bout, _, alone = confidences = [it.confidence for it in found]
    assert in_bout > alone + 0.1
    heights = [np.median(curve[start // 80 : end // 80]) for start, end, _ in found]
    assert heights == pytest.approx(confidences, abs=0.05)
