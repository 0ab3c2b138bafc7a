"""Find what to keep: in a whole recording, or quickly in one part of it."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from coughlab.analysis.reduction._block import FRAMES_PER_S, Block, block_frames
from coughlab.analysis.reduction._mask import passing_runs, reach, sample_of, widened
from coughlab.analysis.reduction.settings import ReductionSettings
from coughlab.analysis.reduction.stretches import within
from coughlab.analysis.spectra import decibels
from coughlab.progress import Progress, part, unwatched
from coughlab.sound import Sound, Span

_READ_FRAMES = 1 << 16
_OUTLINE_STEP = FRAMES_PER_S // 2
_BLOCKS_HELD_MIN = 45


class Curves(NamedTuple):
    """What the thresholds are compared with, at some frames. `power_db` is over the background."""

    samples: NDArray[np.float64]
    median_hz: NDArray[np.float64]
    power_db: NDArray[np.float64]

    @classmethod
    def chained(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([np.empty(0), *(p[i] for p in parts)]) for i in range(3)))


class Part(NamedTuple):
    """The result inside `span`."""

    span: Span
    kept: list[Span]
    curves: Curves


def reduce_sound(
    sound: Sound,
    settings: ReductionSettings,
    *,
    progress: Progress = unwatched,
    so_far: Callable[[Part], object] | None = None,
    read_frames: int = _READ_FRAMES,
) -> list[Span]:
    """The stretches to keep, in order, in the sound's own samples (Barton 2012).

    One block is in memory at a time. After each, `so_far` is given the result up to there.
    `read_frames` does not change the answer.
    """
    blocks = block_frames(sound, settings.block_min)
    runs: list[Span] = []
    outline: list[Curves] = []
    for index, frames in enumerate(blocks):
        step = part(progress, index, len(blocks))
        block = Block(sound, frames, read_frames, part(step, 0, 2))
        background = block.background(settings.background_percentile)
        runs += passing_runs(block, frames, background, settings, part(step, 1, 2))
        if so_far:
            outline.append(_curves(block, frames, _OUTLINE_STEP, background, sound))
            done = Span(0, sample_of(frames.stop, sound))
            kept = within(widened(runs, sound, settings), done)
            so_far(Part(done, kept, Curves.chained(outline)))
        del block
    progress(1.0)
    return widened(runs, sound, settings)


class Previewer:
    """Gives exactly what `reduce_sound` gives inside a span, and holds the last blocks it read."""

    def __init__(self, sound: Sound) -> None:
        self._sound = sound
        self._blocks: dict[range, Block] = {}
        self._lock = threading.Lock()

    def preview(
        self,
        span: Span,
        settings: ReductionSettings,
        *,
        points: int,
        progress: Progress = unwatched,
    ) -> Part:
        """The curves have about `points` values at most: the loudest of each group of frames."""
        sound = self._sound
        first, last = (edge * FRAMES_PER_S // sound.rate_hz for edge in span)
        margin, step = reach(settings) + 2, max((last - first) // points, 1)
        runs, curves = [], []
        for frames in block_frames(sound, settings.block_min):
            wanted = range(max(first - margin, frames.start), min(last + margin, frames.stop))
            if wanted:
                block = self._block(frames, progress)
                background = block.background(settings.background_percentile)
                runs += passing_runs(block, wanted, background, settings, progress)
                curves.append(_curves(block, wanted, step, background, sound))
        return Part(span, within(widened(runs, sound, settings), span), Curves.chained(curves))

    def _block(self, frames: range, progress: Progress) -> Block:
        with self._lock:
            block = self._blocks.pop(frames, None)
            room = _BLOCKS_HELD_MIN * 60 * FRAMES_PER_S - len(frames)
            while sum(map(len, self._blocks)) > room:
                del self._blocks[next(iter(self._blocks))]
            self._blocks[frames] = block or Block(self._sound, frames, _READ_FRAMES, progress)
            return self._blocks[frames]


def _curves(block: Block, frames: range, step: int, background: float, sound: Sound) -> Curves:
    """The loudest frame of every `step`. Groups count from the block's first, wherever we look."""
    first = (frames.start - block.frames.start) // step * step
    power = block.power[first : frames.stop - block.frames.start]
    groups = np.pad(power, (0, -len(power) % step), constant_values=-1).reshape(-1, step)
    loudest = first + step * np.arange(len(groups)) + groups.argmax(axis=1)
    return Curves(
        (loudest + block.frames.start) * (sound.rate_hz / FRAMES_PER_S),
        block.median_hz(loudest),
        (decibels(block.power[loudest]) - decibels(background)).astype(float),
    )
