import pytest

from coughlab.progress import Cancelled
from coughlab.project import sets
from coughlab.project.recordings import list_recordings
from coughlab.project.segmenting import automatic_set, run_segmenter, store_detections
from coughlab.project.segments import list_segments
from coughlab.project.studies.design import create_study
from coughlab.project.studies.sitting import Sitting
from coughlab.segmenters.protocol import Detection
from coughlab.segmenters.rms import RmsSettings
from coughlab.version import __version__
from tests.support.projects import BURSTS_S, RATE_HZ


def run(project, **changes):
    target = automatic_set(project, "rms", RmsSettings(**changes))
    return target, run_segmenter(project, target, list_recordings(project))


def test_a_set_holds_the_bursts_and_how_they_were_found(project):
    target, problems = run(project)
    found = list_segments(project, set_id=target.id, recording_id=1)
    assert [edge / RATE_HZ for item in found for edge in item.span] == pytest.approx(
        [edge for burst in BURSTS_S for edge in burst], abs=0.07
    )
    assert (target.method, target.settings["threshold"]) == ("rms", 0.09)
    assert (target.program_version, problems) == (__version__, [])


def test_running_again_changes_nothing_and_other_settings_stand_beside(project):
    first, _ = run(project)
    before = list_segments(project)
    assert run(project)[0] == first
    assert list_segments(project) == before
    second, _ = run(project, threshold=0.5)
    assert second.name == "rms (threshold 0.5)"
    assert list_segments(project, set_id=first.id) == before


def test_segments_with_ratings_outlive_a_run_that_no_longer_finds_them(project):
    target, _ = run(project)
    sitting = Sitting(project, create_study(project), "Rater A")
    sitting.answer(1, response_s=1.0, replays=0)
    (rated,) = project.rows("SELECT id FROM rated_segments")
    for recording_id in (1, 2):
        store_detections(project, target.id, recording_id, [Detection(1, 2)])
    assert [item.id for item in list_segments(project) if item.span != (1, 2)] == list(rated)


def test_missing_audio_does_not_stop_the_rest(project, tmp_path):
    (tmp_path / "audio" / "0.wav").unlink()
    target, (problem,) = run(project)
    assert "0.wav" in problem
    assert sets.covered(project, target.id) == {2}


def test_cancelling_keeps_what_was_finished(project):
    def stop_after_one(share):
        if sets.covered(project, target.id):
            raise Cancelled

    target = automatic_set(project, "rms", RmsSettings())
    with pytest.raises(Cancelled):
        run_segmenter(project, target, list_recordings(project), progress=stop_after_one)
    assert len(list_segments(project, recording_id=1)) == len(BURSTS_S)
