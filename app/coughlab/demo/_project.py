"""The demo project: synthetic recordings, real segmenters, simulated raters."""

import shutil
import wave
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from coughlab.demo._synthesis import RATE_HZ, Event, Scene, render
from coughlab.errors import CoughLabError, explain
from coughlab.progress import Progress, part, unwatched
from coughlab.project import groups, scoring, segmenting, sets
from coughlab.project.recordings import add_recordings, list_recordings
from coughlab.project.reduction.reducing import ReductionOptions, reduce_recordings
from coughlab.project.segments import Segment, add_segments
from coughlab.project.store.database import SUFFIX, Project
from coughlab.project.store.opening import unused_path
from coughlab.project.studies.answers import Answer, Kind, store_answer
from coughlab.project.studies.clips import Clip, list_clips, practice_clip, repeated_ids
from coughlab.project.studies.design import create_study
from coughlab.project.studies.sampling import PracticeClip, list_candidates
from coughlab.segmenters.registry import segmenter
from coughlab.settings import Value

_NAME = "Synthetic demo"
_SEED = 1
_REPEAT_SHARE = 0.15
_HIGHER_VOICE_HZ = 290
_METHODS: dict[str, dict[str, Value]] = {
    "hysteresis": {},
    "rms": {},
    "silence": {},
    "learned": {"model": "built-in:1"},  # Later models do not take these sounds for coughs.
}
_SLIPS = {"Simulated rater A": 0.02, "Simulated rater B": 0.04, "Simulated rater C": 0.07}
"""How often each rater presses the wrong key."""


def _coughs(level: float, *starts_s: float) -> list[tuple[str, float, float]]:
    """Coughs that grow weaker, as they do in a bout."""
    return [("cough", start_s, level * 0.88**place) for place, start_s in enumerate(starts_s)]


_SCENES = (
    Scene(
        "coughs and a bout", 10, 310, 0.001,
        [*_coughs(0.85, 0.7, 2.3), *_coughs(0.85, 4.0, 4.3, 4.7), ("speech", 6.4, 0.3),
         *_coughs(0.7, 8.4)],
    ),
    Scene("single coughs", 9, 240, 0.001, _coughs(0.85, 0.6, 2.0, 3.5, 5.1, 6.4, 7.9)),
    Scene(
        "bouts", 10, 280, 0.002,
        [*_coughs(0.85, 0.6, 0.89, 1.18, 1.47), *_coughs(0.8, 3.6, 4.15, 4.7),
         *_coughs(0.8, 6.4, 6.69), *_coughs(0.7, 8.7)],
    ),
    Scene(
        "loud and faint coughs", 9, 360, 0.001,
        [*_coughs(0.9, 0.8), *_coughs(0.12, 2.4, 3.6), *_coughs(0.8, 5.0), *_coughs(0.3, 6.5, 7.8)],
    ),
    Scene(
        "noisy room", 10, 260, 0.008,
        [*_coughs(0.8, 0.9, 2.2), ("knock", 3.7, 0.7), *_coughs(0.8, 5.2, 5.49),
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
                truth = _record(project, part(progress, 0, 3))
                _segment(project, part(progress, 1, 3))
                _reduce(project, part(progress, 2, 3))
                _group(project)
                _rate(project, truth)
        except BaseException:
            shutil.rmtree(home, ignore_errors=True)
            raise
    except OSError as error:
        raise CoughLabError(f"The demo cannot be made: {explain(error)}") from error
    return path


def _new_folder(parent: Path) -> Path:
    home = unused_path(parent, _NAME)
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
        scoring.choose_reference(project, true_set.id)
    return truth


def _segment(project: Project, progress: Progress) -> None:
    recordings = list_recordings(project)
    for place, (method, values) in enumerate(_METHODS.items()):
        settings = segmenter(method).settings_type.from_values(values)
        target = segmenting.automatic_set(project, method, settings)
        step = part(progress, place, len(_METHODS))
        _insist(segmenting.run_segmenter(project, target, recordings, progress=step))


def _reduce(project: Project, progress: Progress) -> None:
    recordings = list_recordings(project)
    _insist(reduce_recordings(project, recordings, ReductionOptions(), progress=progress))


def _group(project: Project) -> None:
    """By the pitch that each recording was given, for Acoustics to find again."""
    voices = {
        recording.id: "higher" if scene.pitch_hz >= _HIGHER_VOICE_HZ else "lower"
        for recording, scene in zip(list_recordings(project), _SCENES, strict=True)
    }
    groups.assign(project, {"Synthetic voice": voices})


def _rate(project: Project, truth: Mapping[int, Sequence[Event]]) -> None:
    rng = np.random.default_rng(_SEED)
    with project.transaction():
        study = create_study(
            project,
            "Simulated ratings of synthetic coughs",
            repeat_share=_REPEAT_SHARE,
            practice=_practice(project, truth),
            seed=_SEED,
        )
        clips, repeated = list_clips(project, study), repeated_ids(project, study)
        hearings: list[tuple[Clip, Kind]] = [(clip, "main") for clip in clips]
        hearings += [(clip, "repeat") for clip in clips if clip.id in repeated]
        for rater, slips in _SLIPS.items():
            for clip, kind in hearings:
                most, second = _coughs_held(clip.start, clip.end, truth[clip.recording_id])
                single = (rng.random() < _sounds_single(most, second)) != (rng.random() < slips)
                reason = None if single or rng.random() < 0.2 else _reason(most, second)
                answer = Answer(clip.id, int(single), reason=reason)
                store_answer(project, rater, answer, kind=kind)


def _practice(project: Project, truth: Mapping[int, Sequence[Event]]) -> list[PracticeClip]:
    """A clip of one whole cough, and one of a bout."""
    held = {
        clip: _coughs_held(clip.start, clip.end, truth[clip.recording_id])
        for clip in list_candidates(project)
    }
    single = next(clip for clip, shares in held.items() if shares == (1, 0))
    bout = max(held, key=lambda clip: held[clip][1])
    return [
        practice_clip(project, single, 1, "The voiced sound at the end belongs to the same cough."),
        practice_clip(project, bout, 0, "Each new burst is another cough."),
    ]


def _coughs_held(start: int, end: int, events: Sequence[Event]) -> tuple[float, float]:
    """The shares of the two coughs of which a clip holds most."""
    shares = [
        max(0, min(end, event.end) - max(start, event.start)) / (event.end - event.start)
        for event in events
        if event.kind == "cough"
    ]
    most, second, *_ = sorted([*shares, 0, 0], reverse=True)
    return most, second


def _sounds_single(most: float, second: float) -> float:
    """The chance that a careful listener hears one cough: most of one, and little of a second."""
    return float(np.interp(most, (0.4, 0.85), (0, 1)) * np.interp(second, (0.05, 0.4), (1, 0)))


def _reason(most: float, second: float) -> str:
    return "several" if second > 0.05 else "part" if most else "other"


def _insist(problems: Sequence[str]) -> None:
    if problems:
        raise CoughLabError(problems[0])
