"""Frame levels and their loud runs, which the RMS and silence methods share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from coughlab.analysis.spectra import decibels
from coughlab.progress import Progress, part, unwatched
from coughlab.segmenters._pooling import greatest_of_each, level_curve, pooling_step
from coughlab.segmenters._statistic import StatisticBlocks
from coughlab.segmenters.curve import Curve, Threshold
from coughlab.segmenters.protocol import Detection, Trial
from coughlab.settings import Settings
from coughlab.sound import BLOCK_FRAMES, Samples, Sound, Span, blocks

_KEPT_VALUES = 1 << 23  # 32 MB, which holds the RMS method's frames for 24 h

S = TypeVar("S", bound=Settings)


class Framing(NamedTuple):
    frame: int
    hop: int
    statistic_block_s: float


class FrameMethod(ABC, Generic[S]):
    """A segmenter that thresholds frames' RMS between the quietest and loudest of their block."""

    @abstractmethod
    def framing(self, settings: S, rate_hz: int) -> Framing: ...

    @abstractmethod
    def threshold(self, settings: S, quietest: float, loudest: float) -> float: ...

    @abstractmethod
    def detections(
        self, settings: S, runs: Iterable[Span], hop: int, sound: Sound
    ) -> list[Detection]:
        """Segments from runs of loud frames, which are counted in frames."""

    def segment(
        self,
        sound: Sound,
        settings: S,
        *,
        progress: Progress = unwatched,
        block_frames: int = BLOCK_FRAMES,
    ) -> list[Detection]:
        return _FrameTrial(self, sound, block_frames).segment(settings, progress=progress)

    def trial(self, sound: Sound) -> Trial:
        return _FrameTrial(self, sound, BLOCK_FRAMES)


class _FrameTrial(Generic[S]):
    def __init__(self, method: FrameMethod[S], sound: Sound, block_frames: int) -> None:
        self._method, self._sound, self._block_frames = method, sound, block_frames
        self._kept: dict[tuple[int, int], list[Samples]] = {}
        self._constant: bool | None = None

    def segment(self, settings: S, *, progress: Progress = unwatched) -> list[Detection]:
        if self._constant is None:
            self._constant = _is_constant(self._sound, progress=progress)
        if self._constant:
            # The zeros beyond its ends would make all other frames seem loud.
            progress(1.0)
            return []
        hop, parts, limits, levels = self._survey(settings, progress)
        runs = _runs(piece > limits[index] for index, piece in parts.split(levels))
        return self._method.detections(settings, runs, hop, self._sound)

    def curve(self, settings: S, *, progress: Progress = unwatched) -> Curve:
        hop, parts, limits, levels = self._survey(settings, progress)
        step = pooling_step(self._sound.frames // hop + 1)
        limits_db = decibels(np.square(limits, dtype=np.float32)).tolist()
        starts = [index * parts.length * hop for index in range(parts.count)]
        return level_curve(
            "Level",
            decibels(np.square(greatest_of_each(levels, step))),
            (step - 1) * hop / 2,
            step * hop,
            [Threshold("threshold", limits_db, starts)],
        )

    def _survey(
        self, settings: S, progress: Progress
    ) -> tuple[int, StatisticBlocks, NDArray[np.float64], Iterable[Samples]]:
        """The hop, the blocks, each block's threshold, and the frames' levels once more."""
        sound = self._sound
        frame, hop, block_s = self._method.framing(settings, sound.rate_hz)
        count = sound.frames // hop + 1

        def levels(progress: Progress) -> Iterator[Samples]:
            return _frame_rms(sound, frame, hop, block_frames=self._block_frames, progress=progress)

        first: Iterable[Samples]
        second: Iterable[Samples]
        if count > _KEPT_VALUES:
            first, second = levels(part(progress, 0, 2)), levels(part(progress, 1, 2))
        else:
            if (frame, hop) not in self._kept:
                self._kept = {(frame, hop): list(levels(progress))}
            first = second = self._kept[frame, hop]
        parts = StatisticBlocks.covering(count, block_s=block_s, rate_hz=sound.rate_hz / hop)
        extremes = zip(*(side.tolist() for side in parts.extremes(first)), strict=True)
        limits = np.array([self._method.threshold(settings, *pair) for pair in extremes])
        return hop, parts, limits, second


def _frame_rms(
    sound: Sound, frame: int, hop: int, *, block_frames: int, progress: Progress
) -> Iterator[Samples]:
    """The RMS of each frame. Frame k is centred on sample `k * hop`, with zeros beyond the ends."""
    total = sound.frames // hop + 1
    at_once = max(1, block_frames // hop)
    for first in range(0, total, at_once):
        progress(first / total)
        start = first * hop - frame // 2
        count = min(at_once, total - first)
        samples = sound.read(start, start + (count - 1) * hop + frame)
        frames = sliding_window_view(samples, frame)[::hop]
        yield np.sqrt(np.einsum("ij,ij->i", frames, frames) / frame)
    progress(1.0)


def _is_constant(sound: Sound, *, progress: Progress) -> bool:
    """Whether all samples are equal. Reading stops at the first that differs."""
    value = sound.read(0, 1)[0]
    pieces = blocks(sound, block_frames=1 << 14, progress=lambda share: progress(0.0))
    return not any((piece != value).any() for piece in pieces)


def _runs(masks: Iterable[NDArray[np.bool_]]) -> Iterator[Span]:
    """Each unbroken run of true values, wherever the stream was cut into pieces."""
    position, start = 0, None
    for mask in masks:
        changes = np.flatnonzero(np.diff(mask, prepend=start is not None))
        for change in (changes + position).tolist():
            if start is None:
                start = change
            else:
                yield Span(start, change)
                start = None
        position += len(mask)
    if start is not None:
        yield Span(start, position)
