import json

import numpy as np
import soundfile


def test_json_describes_the_recording(cli, tmp_path):
    path = tmp_path / "a.flac"
    soundfile.write(path, np.full((33_075, 2), 0.1), 22_050)
    status, out, err = cli("info", path, "--json")
    facts = json.loads(out)
    assert (status, err, facts["file"]) == (0, "", str(path))
    assert (facts["duration_s"], facts["sample_rate"], facts["channels"]) == (1.5, 22_050, 2)


def test_text_is_the_default_and_silence_is_a_warning(cli, tmp_path):
    soundfile.write(tmp_path / "a.wav", np.zeros(4000), 8000)
    status, out, err = cli("info", tmp_path / "a.wav")
    assert status == 0
    assert "0.500 s" in out
    assert err == f"coughlab: warning: {tmp_path / 'a.wav'}: is silent: every sample is 0\n"


def test_warnings_stay_out_of_the_way_of_the_json(cli, tmp_path):
    path = tmp_path / "a.wav"
    soundfile.write(path, np.full(8000, 0.1), 8000)
    path.write_bytes(path.read_bytes()[:-8000])
    status, out, err = cli("info", path, "--json")
    assert (status, json.loads(out)["duration_s"]) == (0, 0.5)
    assert "is cut short" in err


def test_bad_input_is_one_line(cli, tmp_path):
    assert cli("info", tmp_path / "a.wav") == (
        1,
        "",
        f"coughlab: {tmp_path / 'a.wav'}: no such file\n",
    )
