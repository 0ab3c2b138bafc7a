"""The demo project: synthetic recordings, real segmenters, simulated raters."""

import shutil
import wave
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

import numpy as np

from coughlab.demo._synthesis import RATE_HZ, Event, Scene, render
from coughlab.errors import CoughLabError, explain
from coughlab.progress import Progress, part, unwatched
from coughlab.project import segmenting, sets
from coughlab.project.database import SUFFIX, Project
from coughlab.project.recordings import add_recordings, list_recordings
from coughlab.project.segments import Segment, add_segments
from coughlab.project.studies.answers import Answer, store_answer
from coughlab.project.studies.clips import Clip, list_clips
from coughlab.project.studies.design import create_study
from coughlab.segmenters.registry import segmenter

_NAME = "Synthetic demo"
_SEED = 1
_METHODS = ("hysteresis", "rms", "silence")
_SLIPS = {"Simulated rater A": 0.02, "Simulated rater B": 0.04, "Simulated rater C": 0.07}
"""How often each rater presses the wrong key."""


def _coughs(level: float, *starts_s: float) -> list[tuple[str, float, float]]:
    """Coughs that grow weaker, as they do in a bout."""
    return [("cough", start_s, level * 0.88**place) for place, start_s in enumerate(starts_s)]


_SCENES = (
    Scene(
        "coughs and a bout", 10, 310, 0.001,
        [*_coughs(0.85, 0.7, 2.3), *_coughs(0.85, 4.0, 4.4, 4.8), ("speech", 6.4, 0.3),
         *_coughs(0.7, 8.4)],
    ),
    Scene("single coughs", 9, 240, 0.001, _coughs(0.85, 0.6, 2.0, 3.5, 5.1, 6.4, 7.9)),
    Scene(
        "bouts", 10, 280, 0.002,
        [*_coughs(0.85, 0.6, 1.0, 1.4, 1.8), *_coughs(0.8, 3.6, 4.15, 4.7),
         *_coughs(0.8, 6.4, 6.8), *_coughs(0.7, 8.7)],
    ),
    Scene(
        "loud and faint coughs", 9, 360, 0.001,
        [*_coughs(0.9, 0.8), *_coughs(0.12, 2.4, 3.6), *_coughs(0.8, 5.0), *_coughs(0.3, 6.5, 7.8)],
    ),
    Scene(
        "noisy room", 10, 260, 0.008,
        [*_coughs(0.8, 0.9, 2.2), ("knock", 3.7, 0.7), *_coughs(0.8, 5.2, 5.6),
         ("speech", 7.0, 0.35), *_coughs(0.7, 8.8)],
    ),
    Scene("no cough", 6, 300, 0.002, [("knock", 1.0, 0.6), ("speech", 3.0, 0.35)]),
)  # fmt: skip


def create_demo(folder: Path, *, progress: Progress = unwatched) -> Path:
    """Make the demo in a new folder inside `folder`, and give its project file.

    An earlier demo may hold the user's own answers, so it is left alone.
    """
    try:
        home = _new_folder(folder)
        try:
            path = home / f"{home.name}{SUFFIX}"
            with Project.create(path) as project:
                truth = _record(project, part(progress, 0, 2))
                _segment(project, part(progress, 1, 2))
                _rate(project, truth)
        except BaseException:
            shutil.rmtree(home, ignore_errors=True)
            raise
    except OSError as error:
        raise CoughLabError(f"The demo cannot be made: {explain(error)}") from error
    return path


def _new_folder(parent: Path) -> Path:
    names = (_NAME if number == 1 else f"{_NAME} {number}" for number in count(1))
    home = next(parent / name for name in names if not (parent / name).exists())
    home.mkdir(parents=True)
    return home


def _record(project: Project, progress: Progress) -> dict[int, list[Event]]:
    """Write the recordings and store their true spans. Gives each one's events, by its id."""
    rng, events = np.random.default_rng(_SEED), {}
    for place, scene in enumerate(_SCENES):
        progress(place / len(_SCENES))
        path = project.path.with_name(f"synthetic {place + 1} {scene.title}.wav")
        samples, events[path] = render(scene, rng)
        with wave.open(str(path), "wb") as file:
            file.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
            file.writeframes(np.round(samples.clip(-1, 1) * 32767).astype(np.int16).tobytes())
    _insist(add_recordings(project, events).problems)
    truth = {item.id: events[Path(item.path)] for item in list_recordings(project)}
    with project.transaction():
        true_set = sets.create_set(project, "synthetic truth", "manual", author="CoughLab demo")
        for recording_id, found in truth.items():
            add_segments(
                project,
                (
                    Segment(true_set.id, recording_id, start, end, kind, voiced=voiced)
                    for kind, start, end, voiced in found
                    if kind == "cough"
                ),
            )
            sets.mark_covered(project, true_set.id, recording_id)
    return truth


def _segment(project: Project, progress: Progress) -> None:
    recordings = list_recordings(project)
    for place, method in enumerate(_METHODS):
        target = segmenting.automatic_set(project, method, segmenter(method).settings_type())
        step = part(progress, place, len(_METHODS))
        _insist(segmenting.run_segmenter(project, target, recordings, progress=step))


def _rate(project: Project, truth: Mapping[int, Sequence[Event]]) -> None:
    rng = np.random.default_rng(_SEED)
    with project.transaction():
        study = create_study(project, "Simulated ratings of synthetic coughs", seed=_SEED)
        clips = list_clips(project, study)
        for rater, slips in _SLIPS.items():
            for clip in clips:
                single = rng.random() < _sounds_single(clip, truth[clip.recording_id])
                store_answer(project, rater, Answer(clip.id, int(single != (rng.random() < slips))))


def _sounds_single(clip: Clip, events: Sequence[Event]) -> float:
    """The chance that a careful listener hears one cough: most of one, and little of a second."""
    shares = [
        max(0, min(clip.end, event.end) - max(clip.start, event.start)) / (event.end - event.start)
        for event in events
        if event.kind == "cough"
    ]
    most, second, *_ = sorted([*shares, 0, 0], reverse=True)
    return float(np.interp(most, (0.4, 0.85), (0, 1)) * np.interp(second, (0.05, 0.4), (1, 0)))


def _insist(problems: Sequence[str]) -> None:
    if problems:
        raise CoughLabError(problems[0])
