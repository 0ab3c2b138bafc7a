"""The learned method's settings, and what it finds with a given model."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from coughlab.progress import Progress, unwatched
from coughlab.segmenters.curve import Curve, Threshold
from coughlab.segmenters.learned._decode import FAINTEST, Candidate, candidates, likely_runs
from coughlab.segmenters.learned._scan import scan
from coughlab.segmenters.learned.features import FRAMES_PER_S
from coughlab.segmenters.learned.model import Calibration, Model
from coughlab.segmenters.protocol import Detection
from coughlab.settings import Settings, Spec, Value, setting
from coughlab.sound import BLOCK_FRAMES, Samples, Sound, Span
from coughlab.weights import BUILT_IN, load_model, model_name, pinned

DEFAULT_SENSITIVITY = 0.3

# By the model's format.
_MAYBE_PROBABILITY = {1: 0.05, 2: 0.08, 3: 0.08}
_MAYBE_MARGIN = {1: 20, 2: 30, 3: 30}  # frames


class _ModelSpec(Spec):
    """A file's path becomes a reference to what the file holds now."""

    def parse(self, name: str, given: object) -> Value:
        return pinned(str(given))

    def show(self, value: Value) -> str:
        return model_name(str(value))


_MODEL = _ModelSpec(
    BUILT_IN,
    "Model",
    "A file made by `coughlab train`. Empty means the model that comes with CoughLab.",
    hidden=True,
)


@dataclass(frozen=True, kw_only=True)
class LearnedSettings(Settings):
    sensitivity: float = setting(
        DEFAULT_SENSITIVITY,
        "Sensitivity",
        "Segments are kept if their confidence is at least 1 minus this. "
        "Raise it to miss fewer coughs; lower it to mark fewer other sounds.",
        minimum=FAINTEST,
        maximum=1 - FAINTEST,
        step=0.05,
    )
    model: str = field(default=BUILT_IN, metadata={"spec": _MODEL})


def detect(
    sound: Sound,
    model: Model,
    *,
    sensitivity: float = DEFAULT_SENSITIVITY,
    progress: Progress = unwatched,
    block_frames: int = BLOCK_FRAMES,
) -> list[Detection]:
    """The coughs, in order and never overlapping. More sensitivity only adds to them."""
    answers = scan(sound, model, block_frames=block_frames, progress=progress)
    return _kept(sound, candidates(answers, model), sensitivity)


def hear(sound: Sound, model: Model) -> list[tuple[Span, Candidate]]:
    """Every candidate, however faint, with its place in samples."""
    answers = scan(sound, model, block_frames=BLOCK_FRAMES, progress=unwatched)
    return [(_span(sound, it.start, it.end), it) for it in candidates(answers, model)]


def maybe_coughs(sound: Sound, *, model: str = "", progress: Progress = unwatched) -> list[Span]:
    """Whatever may be a cough, with a margin: in order, and neither overlapping nor touching."""
    loaded = load_model(model)
    margin = _MAYBE_MARGIN[loaded.format]
    answers = scan(sound, loaded, block_frames=BLOCK_FRAMES, progress=progress)
    stretches: list[Span] = []
    for first, run in likely_runs(answers, _MAYBE_PROBABILITY[loaded.format]):
        start, end = _span(sound, first - margin, first + len(run) + margin)
        if stretches and start <= stretches[-1].end:
            start = stretches.pop().start
        stretches.append(Span(start, end))
    return stretches


def _kept(sound: Sound, found: Iterable[Candidate], sensitivity: float) -> list[Detection]:
    return [
        Detection(*_span(sound, start, end), round(confidence, 4))
        for start, end, confidence, *_ in found
        if confidence >= 1 - sensitivity
    ]


def _span(sound: Sound, first: int, last: int) -> Span:
    """Frames as samples of the sound."""
    start, end = (frame * sound.rate_hz // FRAMES_PER_S for frame in (first, last))
    return Span(max(0, start), min(sound.frames, end))


@dataclass(frozen=True, eq=False)
class _Heard:
    model: str
    candidates: list[Candidate]
    inside: Samples  # 35 MB for 24 h


class _Trial:
    def __init__(self, sound: Sound) -> None:
        self._sound = sound
        self._heard: _Heard | None = None

    def segment(
        self, settings: LearnedSettings, *, progress: Progress = unwatched
    ) -> list[Detection]:
        found = self._hear(settings.model, progress).candidates
        return _kept(self._sound, found, settings.sensitivity)

    def curve(self, settings: LearnedSettings, *, progress: Progress = unwatched) -> Curve:
        step = self._sound.rate_hz / FRAMES_PER_S
        return Curve(
            title="Probability",
            unit="",
            values=self._hear(settings.model, progress).inside,
            first=step / 2,
            step=step,
            low=0,
            high=1,
            thresholds=[Threshold("Least confidence", [1 - settings.sensitivity])],
        )

    def _hear(self, model: str, progress: Progress) -> _Heard:
        if self._heard is None or self._heard.model != model:
            loaded = load_model(model)
            inside = [np.zeros(0, np.float32)]

            def answers() -> Iterator[Samples]:
                for piece in scan(
                    self._sound, loaded, block_frames=BLOCK_FRAMES, progress=progress
                ):
                    inside.append(piece[:, 0].copy())
                    yield piece

            found = list(candidates(answers(), loaded))
            curve = np.concatenate(inside)
            inside.clear()
            _calibrate(curve, found, loaded.calibration)
            self._heard = _Heard(model, found, curve)
        progress(1.0)
        return self._heard


def _calibrate(levels: Samples, found: Sequence[Candidate], calibration: Calibration) -> None:
    """In place, for a day's curve is large."""
    in_bouts = [calibration.confidence(levels[it.start : it.end], it.beside) for it in found]
    for piece in np.array_split(levels, 1 + len(levels) // BLOCK_FRAMES):
        piece[:] = calibration.confidence(piece)
    for it, confidences in zip(found, in_bouts, strict=True):
        levels[it.start : it.end] = confidences


class _Learned:
    name = "learned"
    title = "Learned"
    summary = (
        "A small neural network, trained on labelled coughs; "
        "it separates the coughs of a bout and ignores most other sounds."
    )
    settings_type = LearnedSettings

    def segment(
        self,
        sound: Sound,
        settings: LearnedSettings,
        *,
        progress: Progress = unwatched,
        block_frames: int = BLOCK_FRAMES,
    ) -> list[Detection]:
        return detect(
            sound,
            load_model(settings.model),
            sensitivity=settings.sensitivity,
            progress=progress,
            block_frames=block_frames,
        )

    def trial(self, sound: Sound) -> _Trial:
        return _Trial(sound)


SEGMENTER = _Learned()
