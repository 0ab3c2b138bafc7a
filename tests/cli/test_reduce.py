import csv

import numpy as np
import pytest
import soundfile

from tests.support.projects import BURSTS_S, write_bursts


def times(out):
    return [(float(r["start_s"]), float(r["end_s"])) for r in csv.DictReader(out.splitlines())]


def test_it_prints_what_is_kept_and_the_times_part_the_audio_as_the_records_do(cli, tmp_path):
    path = write_bursts(tmp_path / "a, b.wav", rate_hz=44_100)
    status, out, err = cli("reduce", path, "--out", tmp_path / "out")
    assert status == 0
    assert out.startswith(f'file,start_s,end_s\n"{path}",')
    assert "3 stretches" in err
    np.testing.assert_allclose(times(out), np.add(BURSTS_S, [-0.23, 0.23]), atol=0.01)
    samples = soundfile.read(path)[0]
    keep = np.zeros(len(samples), bool)
    for start_s, end_s in times(out):
        keep[round(start_s * 44_100) : round(end_s * 44_100)] = True
    for name, mask in (("positive", keep), ("negative", ~keep)):
        assert np.array_equal(
            soundfile.read(tmp_path / "out" / f"a, b_{name}.wav")[0], samples[mask]
        )
    status, _, err = cli("reduce", path, "--out", tmp_path / "out")
    assert (status, "--overwrite" in err) == (1, True)
    assert cli("reduce", path, "--out", tmp_path / "out", "--overwrite")[0] == 0


def test_settings_and_channel(cli, tmp_path):
    left = soundfile.read(write_bursts(tmp_path / "a.wav"))[0]
    soundfile.write(tmp_path / "a.wav", np.c_[left, 0 * left], 16_000)
    assert len(times(cli("reduce", tmp_path / "a.wav", "--set", "gap_s=2")[1])) == 1
    _, out, err = cli("reduce", tmp_path / "a.wav", "--channel", 2)
    assert (times(out), "silent" in err) == ([], True)


def test_a_bad_file_is_named_and_the_others_are_done(cli, tmp_path):
    status, out, err = cli("reduce", tmp_path / "gone.wav", write_bursts(tmp_path / "a.wav"))
    assert (status, len(times(out))) == (1, 3)
    assert err.splitlines()[0] == f"coughlab: {tmp_path / 'gone.wav'}: no such file"


@pytest.mark.parametrize("other", ["ward/a.wav", "a_positive.wav"])
def test_records_never_land_on_other_records_or_recordings(cli, tmp_path, other):
    paths = [write_bursts(tmp_path / name) for name in ("a.wav", other)]
    status, _, err = cli("reduce", *paths, "--out", tmp_path, "--overwrite")
    assert (status, err.count("\n")) == (1, 1)
    assert not (tmp_path / "a_negative.wav").exists()


def test_the_learned_segmenter_keeps_coughs_and_less_of_other_sounds(cli, corpus):
    def kept_s(*words):
        status, out, _ = cli("reduce", *sorted(corpus.glob("coughvid/other/*.flac"))[:12], *words)
        assert status == 0
        return sum(end - start for start, end in times(out))

    assert kept_s("--learned") < 0.7 * kept_s()
    path = min(corpus.glob("coughvid/cough/*.flac"))
    kept = times(cli("reduce", path, "--learned")[1])
    for onset_s in np.loadtxt(path.with_suffix(".txt"), usecols=0, ndmin=1):
        assert any(start <= onset_s < end for start, end in kept)
