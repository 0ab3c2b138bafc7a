"""What CoughLab 0.1 and 0.2 stored. Expected segments and digests came from those versions."""

import json

import numpy as np
import pytest

from coughlab import ArraySound, open_audio, segment
from coughlab.project import sets
from coughlab.project.segmenting import automatic_set
from coughlab.segmenters.learned import LearnedSettings
from coughlab.weights import BUILT_IN, FIRST_BUILT_IN, load_model
from tests.support.models import noise_bursts, random_weights
from tests.support.projects import project_of_bursts


def write_released_model(path):
    """Two random networks, laid out as that version's `coughlab train` wrote them."""
    kernels = {"stage0": (4, 5, 2, 16), "stage1": (3, 3, 16, 16), "stage2": (3, 3, 16, 32)}
    kernels |= {"join": (160, 64), **{f"block{k}": (3, 64, 64) for k in range(8)}, "head": (64, 4)}
    shapes = kernels | {f"{name}_bias": shape[-1:] for name, shape in kernels.items()}
    rng = np.random.default_rng(3)
    arrays = {
        name: (rng.standard_normal((2, *shape)) / max(np.prod(shape[:-1]), 25) ** 0.5).astype("f4")
        for name, shape in shapes.items()
    }
    header = json.dumps({"format": 1, "about": "Trained."}).encode()
    np.savez(path, header=np.frombuffer(header, "u1"), **arrays)
    return str(path)


def bursts():
    return ArraySound(noise_bursts(16_000, 62, (1, 1.4, 0.9), (59.8, 60.3, 0.3)), 16_000)


def same(found, expected):
    assert [each[:2] for each in found] == [each[:2] for each in expected]
    assert [each[2] for each in found] == pytest.approx([each[2] for each in expected], abs=2e-4)


def test_a_model_trained_with_it_gives_the_same_segments(tmp_path):
    path = write_released_model(tmp_path / "ward.npz")
    found = segment(bursts(), "learned", model=f"{path}#45d3adcb800a", sensitivity=0.98)
    expected = [
        (6080, 11840, 0.4873), (11840, 16960, 0.4929), (16960, 20800, 0.4762),
        (20800, 24960, 0.4927), (24960, 31680, 0.4917), (947200, 952640, 0.4858),
        (952640, 958720, 0.4922), (958720, 963200, 0.4785), (963200, 967360, 0.4948),
        (967360, 974400, 0.4902),
    ]  # fmt: skip
    same(found, expected)


def test_its_built_in_model_gives_the_same_segments(corpus):
    with open_audio(corpus / "coughvid/cough/0029d048-898a-4c70-89c7-0815cdcf7391.flac") as audio:
        found = segment(audio.sound(), "learned", model=FIRST_BUILT_IN)
    expected = [
        (34560, 54720, 1.0), (74880, 97920, 0.9991), (122400, 137280, 0.9997),
        (168000, 180960, 0.9997), (238560, 254880, 0.9997),
    ]  # fmt: skip
    same(found, expected)


def test_a_model_of_format_2_gives_the_same_segments(tmp_path):
    header = json.dumps({"format": 2, "about": "", "calibration": [1.5, -0.5]}).encode()
    arrays = {name: array[None] for name, array in random_weights(3).items()}
    np.savez(path := tmp_path / "ward.npz", header=np.frombuffer(header, "u1"), **arrays)
    found = segment(bursts(), "learned", model=f"{path}#c139d7cfc92f", sensitivity=0.98)
    expected = [
        (7040, 8480, 0.9704), (8480, 21920, 0.9921), (21920, 26400, 0.9898),
        (26400, 31360, 0.9851), (947840, 949280, 0.9712), (949280, 955680, 0.9895),
        (955680, 957920, 0.9293), (957920, 960160, 0.8068), (960160, 962720, 0.8348),
        (962720, 968480, 0.9843), (968480, 973760, 0.9831),
    ]  # fmt: skip
    same(found, expected)


def test_the_second_built_in_model_gives_the_same_segments(corpus):
    with open_audio(corpus / "coughvid/cough/0029d048-898a-4c70-89c7-0815cdcf7391.flac") as audio:
        found = segment(audio.sound(), "learned", model="built-in:2")
    expected = [
        (34560, 54240, 1.0), (74880, 91200, 0.9982), (122400, 136800, 0.9988),
        (168000, 181440, 0.9999), (238560, 252960, 0.9993),
    ]  # fmt: skip
    same(found, expected)


def test_an_edition_always_means_the_same_weights():
    """Stored sets name it. Once released, other weights need the next number."""
    digests = [load_model(f"built-in:{edition}").digest for edition in (1, 2, 3)]
    assert (digests, BUILT_IN) == (["37a436b64b08", "c92437405e13", "13cf58673863"], "built-in:3")


def test_a_set_that_it_made_names_its_model_and_takes_nothing_from_the_new_one(tmp_path):
    project = project_of_bursts(tmp_path, 1)
    stored = {"model": "", "sensitivity": 0.3}
    old = sets.create_set(project, "learned", "automatic", method="learned", settings=stored)
    new = automatic_set(project, "learned", LearnedSettings(model=""))
    assert "model = built-in:1" in old.describe()
    assert "model = built-in:3" in new.describe()
    assert automatic_set(project, "learned", LearnedSettings(model=FIRST_BUILT_IN)) == old
    project.close()
