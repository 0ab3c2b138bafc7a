"""What training is given. None of this needs PyTorch."""

from contextlib import nullcontext

import numpy as np
import pytest

from coughlab.progress import unwatched
from coughlab.project import sets
from coughlab.project.segments import Segment, add_segments
from coughlab.sound import ArraySound, Span
from coughlab.training import _scenes, excerpts
from coughlab.training._scenes import Scenes
from coughlab.training.excerpts import cut_excerpts
from coughlab.training.recipe import split
from coughlab.training.sources import Labelled, Source, folder_sources, project_sources
from tests.support.models import noise_bursts
from tests.support.projects import project_of_bursts, write_bursts


def source(seconds, coughs_s, others_s=(), rate_hz=16_000):
    samples = noise_bursts(rate_hz, seconds, *((*times, 0.9) for times in (*coughs_s, *others_s)))
    coughs = [Span(round(start * rate_hz), round(end * rate_hz)) for start, end in coughs_s]
    return Source("made", lambda: nullcontext(ArraySound(samples, rate_hz)), coughs)


def test_only_a_folder_with_no_label_files_is_taken_to_hold_no_coughs(tmp_path):
    for name in ("ward/a", "ward/empty", "ward/not yet", "ward/point", "talk/b"):
        write_bursts(tmp_path / f"{name}.wav")
    (tmp_path / "ward/a.txt").write_text("0.5\t0.9\tcough\n1.5\t1.9\tspeech\n")
    (tmp_path / "ward/empty.txt").write_text("")
    (tmp_path / "ward/point.txt").write_text("0.5\t0.5\tcough\n")
    (tmp_path / "talk/broken.wav").write_text("no audio")
    found = folder_sources(tmp_path)
    assert {item.name: item.coughs for item in found.sources} == {
        str(tmp_path / "talk/b.wav"): [],
        str(tmp_path / "ward/a.wav"): [(8000, 14_400)],
        str(tmp_path / "ward/empty.wav"): [],
    }
    assert "1 recording without a label file left out" in found.warnings[0]
    assert "not yet.wav" in found.warnings[0]
    assert "broken.wav" in found.failures[0]
    assert "point.txt: marks points" in found.failures[1]
    assert len(folder_sources(tmp_path, unlabelled_empty=True).sources) == 4


def test_a_project_gives_the_coughs_of_its_finished_recordings(tmp_path):
    project = project_of_bursts(tmp_path, 3)
    marked = [Segment(1, 1, 10, 900), Segment(1, 1, 2000, 3000, "sneeze"), Segment(1, 2, 10, 900)]
    with project.transaction():
        add_segments(project, marked)
        for recording_id in (1, 3):
            sets.mark_covered(project, 1, recording_id)
    found = project_sources(project, 1)
    assert [item.coughs for item in found] == [[(10, 900)], []]
    with found[0].open() as sound:
        assert sound.frames == 64_000
    project.close()


def test_a_long_recording_is_cut_between_coughs_and_nothing_is_lost():
    coughs_s = [(1, 1.5), (9.75, 10.25), (10.25, 10.5), (20, 20.5), (43.5, 44)]
    found = cut_excerpts([source(44, coughs_s)], seed=0, progress=unwatched)
    assert [len(each.samples) / 16_000 for each in found] == [10.25, 10.25, 10, 13.5]
    assert [len(each.coughs) for each in found] == [2, 2, 0, 1]
    for each in found:
        inside = np.zeros(len(each.samples), bool)
        for start, end in each.coughs:
            inside[start:end] = True
        assert (each.samples[~inside] != 0).sum() < 20
        assert not each.coughs or each.samples[inside].std() > 10_000


def test_of_too_many_excerpts_the_eventful_ones_are_kept(monkeypatch):
    monkeypatch.setattr(excerpts, "_MOST_OTHER_S", 45)
    long = source(300, [(3, 3.5)], [(at, at + 1) for at in range(52, 300, 40)], rate_hz=8000)
    found = cut_excerpts([long], seed=1, progress=unwatched)
    assert [len(each.coughs) for each in found] == [1, 0, 0, 0, 0]
    assert sum(each.samples.any() for each in found) >= 4  # Of all, three in four are silent.


@pytest.mark.parametrize("folds", [2, 5])
def test_folds_leave_each_recording_out_once_and_share_the_kinds_evenly(folds):
    sources = [Source("", None, [Span(0, 1)] * (index % 3 == 0)) for index in range(30)]
    parts = split(sources, folds, seed=1)
    assert sorted(index for part in parts for index in part) == list(range(30))
    assert {sum(index % 3 == 0 for index in part) for part in parts} == {10 // folds}
    assert parts == split(sources, folds, seed=1) != split(sources, folds, seed=2)


def test_untimed_recordings_are_never_taken_to_hold_no_coughs_nor_scored(tmp_path):
    for name in ("talk/a", "clips/b", "clips/c"):
        write_bursts(tmp_path / f"{name}.wav")
    found = folder_sources(tmp_path, untimed=tmp_path / "talk/../clips").sources
    assert [each.labelled for each in found] == [Labelled.WHOLLY, *[Labelled.UNTIMED] * 2]
    assert split(found, 2, seed=0) == [{0}, set()]


def scenes(*sources):
    return Scenes(cut_excerpts(sources, seed=0, progress=unwatched), np.random.default_rng(0))


@pytest.mark.filterwarnings("error")
def test_the_answers_stay_with_the_sound_through_every_variation():
    sources = [source(6, [(1, 1.4), (3, 3.3)]), source(0.001, []), source(0.04, []), source(2, [])]
    batch = scenes(*sources).batch(20)
    assert np.isfinite(batch.features).all()
    np.testing.assert_equal(scenes(*sources).batch(20).features, batch.features)
    level, lags = batch.features[..., 0].mean(axis=2), []
    for scene, frame in np.argwhere(batch.answers[:, 10:-10, 1] > 0.97):
        assert batch.answers[scene, frame + 13, 0] == 1
        lags.append(np.diff(level[scene, frame : frame + 21]).argmax() - 10)
    assert len(lags) > 20
    assert -2 <= np.median(lags) <= 0  # The window meets a sound before its middle does.


def test_an_untimed_cough_at_first_teaches_neither_an_onset_nor_a_gap():
    untimed = source(3, [], [(1, 1.3), (1.35, 1.6)])._replace(labelled=Labelled.UNTIMED)
    made = scenes(source(2, [(1, 1.4)]), untimed)
    made.materials[1].likely[100:130] = True
    batch = made.batch(8)
    assert len(batch.untimed) > 10
    for scene, frames, _, origin in batch.untimed:
        answers, weights = batch.answers[scene, frames], batch.weights[scene, frames]
        assert not weights[(origin >= 100) & (origin < 160), 1].any()
        assert not weights[(origin >= 130) & (origin < 160)].any()
        assert ((origin[answers[:, 0] > 0] - 100) // 30 == 0).all()
        assert weights[origin < 80].all()


def test_an_untimed_cough_teaches_the_networks_own_doubt_about_an_onset():
    untimed = source(3, [], [(1, 1.6)])._replace(labelled=Labelled.UNTIMED)
    made = scenes(source(2, [(1, 1.4)]), untimed)
    made.materials[1].likely[100:160] = True
    made.materials[1].onsets = np.where(abs(np.arange(300) - 130) < 3, 0.3, 0).astype("f4")
    batch = made.batch(8)
    taught = set()
    for scene, frames, _, origin in batch.untimed:
        inside = (origin >= 100) & (origin < 159)
        assert batch.weights[scene, frames, 1][inside].all()
        taught |= {round(float(it), 3) for it in batch.answers[scene, frames, 1][inside]}
    assert taught == {0, 0.3}


def test_of_a_partly_labelled_recording_only_the_marks_teach():
    day = source(60, [(1, 1.4)], [(2, 2.4), (31, 31.4), (32, 32.4), (50, 51)])
    made = scenes(day._replace(labelled=Labelled.PARTLY, rejected=[Span(496_000, 502_400)]))
    assert len(made.materials) == 2
    batch = made.batch(30)
    assert batch.others
    for scene, frames, _, origin in batch.others:
        known = origin[batch.weights[scene, frames, 0] > 0]
        assert ((known >= 99) & (known <= 140)).all()
        assert not batch.answers[scene, frames].any()


def test_a_sound_that_was_taken_for_a_cough_comes_back_more_often(monkeypatch):
    monkeypatch.setattr(_scenes, "_HARD_ENOUGH", 1)
    made = scenes(source(2, [(1, 1.4)]), *[source(1, [], [(0.3, 0.6)])] * 20)
    batch = made.batch(1)
    inside, mistaken = np.zeros(batch.loud.shape), batch.others[0]
    inside[mistaken.scene, mistaken.frames] = 0.9
    made.learn_from(batch, inside)
    heard = [take.material for take in made.batch(30).others]
    assert 0.2 < heard.count(mistaken.material) / len(heard) < 0.5
