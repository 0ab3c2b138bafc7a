import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from coughlab.errors import CoughLabError
from coughlab.project.recordings import list_recordings
from coughlab.project.segmenting import automatic_set, run_segmenter
from coughlab.segmenters.learned import LearnedSettings
from coughlab.segmenters.learned.model import Calibration, Model
from coughlab.weights import load_model, model_path, save_model
from tests.support.models import constant_screen, loudness_weights, random_weights, write_model
from tests.support.projects import project_of_bursts


def refused(path, cause):
    with pytest.raises(CoughLabError, match=f"^{re.escape(str(path))}: {cause}"):
        load_model(str(path))


def test_the_shipped_model_is_small_plain_numbers():
    assert model_path("").stat().st_size < 2_000_000
    with np.load(model_path(""), allow_pickle=False) as archive:
        np.testing.assert_array_equal(archive["head"][0], load_model().networks[0]["head"])


def test_a_model_comes_back_as_saved_and_always_as_the_same_bytes(tmp_path):
    model = Model(
        [random_weights(0), random_weights(1)],
        about="Pièce <b>5</b>",
        screen=constant_screen(3),
        calibration=Calibration(1.5, -2, 0.5),
    )
    for name in ("a.npz", "b #2"):
        save_model(model, tmp_path / name)
    back = load_model(str(tmp_path / "b #2"))
    assert (back.about, back.calibration) == (model.about, model.calibration)
    assert back.digest == model.digest != replace(model, calibration=Calibration()).digest
    np.testing.assert_equal(back.screen, model.screen)
    np.testing.assert_equal(back.networks, model.networks)
    assert (tmp_path / "a.npz").read_bytes() == (tmp_path / "b #2").read_bytes()
    with pytest.raises(CoughLabError, match="already exists"):
        save_model(model, tmp_path / "a.npz")


@pytest.mark.parametrize(
    "change",
    [
        {"head": np.zeros((3, 3), "f4")},
        {"head": np.zeros((1, 64, 4), "f4")},
        {"head_bias": np.full((1, 4), np.nan, "f4")},
        {"head_bias": np.array([list("abcd")])},
        {"head_bias": np.array([{}, {}, {}, {}])},
        {"header": np.frombuffer(b"[1]", "u1")},
        {"header": np.frombuffer(b"\xff{", "u1")},
        {"header": np.frombuffer(b'{"format": 2, "about": "", "calibration": [0, 1]}', "u1")},
        {"header": np.frombuffer(b'{"format": 2, "about": "", "calibration": 7}', "u1")},
        {"screen_join": np.zeros((3, 3), "f4")},
        {"spare": np.zeros(1 << 21)},
    ],
)
def test_wrong_arrays_are_refused(tmp_path, change):
    with np.load(model_path("")) as archive:
        np.savez_compressed(tmp_path / "m.npz", **(dict(archive) | change))
    refused(tmp_path / "m.npz", "is not a CoughLab model")


def test_other_files_are_refused(tmp_path):
    path, whole = tmp_path / "m.npz", model_path("").read_bytes()
    refused(path, "no such model file")
    refused(tmp_path, "no such model file")
    for content in (b"", b"text", whole[:-999], whole[:9000] + b"!?" + whole[9002:]):
        path.write_bytes(content)
        refused(path, "is not a CoughLab model")
    np.savez(path, header=np.frombuffer(json.dumps({"format": 99}).encode(), "u1"))
    refused(path, "is a model for another version")


def test_settings_hold_a_model_from_any_folder(tmp_path, monkeypatch):
    path = write_model(tmp_path / "mine.npz", random_weights())
    monkeypatch.chdir(tmp_path)
    settings = LearnedSettings(model="mine.npz")
    monkeypatch.chdir(Path(tmp_path.anchor))
    assert settings == LearnedSettings(model=str(path))
    assert load_model(settings.model).about == "Made by a test."
    path.unlink()
    assert LearnedSettings.from_values(settings.values()) == settings


def test_a_file_that_is_trained_again_makes_another_set(tmp_path):
    project = project_of_bursts(tmp_path, 1)
    path = write_model(tmp_path / "mine.npz", loudness_weights())
    old = automatic_set(project, "learned", LearnedSettings(model=str(path)))
    assert automatic_set(project, "learned", LearnedSettings(model=str(path))) == old
    assert re.fullmatch(r"learned \(model mine [0-9a-f]{6}\)", old.name)
    assert run_segmenter(project, old, list_recordings(project)) == []
    write_model(path, loudness_weights(bias=1))
    assert automatic_set(project, "learned", LearnedSettings(model=str(path))).id != old.id
    [problem] = run_segmenter(project, old, list_recordings(project))
    assert "now holds another model" in problem
    project.close()
