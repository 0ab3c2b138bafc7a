"""Frame levels and their loud runs, which the RMS and silence methods share."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from coughlab.progress import Progress, part
from coughlab.segmenters._statistic import StatisticBlocks
from coughlab.sound import Samples, Sound, Span, blocks

_KEPT_VALUES = 1 << 23  # 32 MB, which holds the RMS method's frames for 24 h


def loud_runs(
    sound: Sound,
    threshold: Callable[[float, float], float],
    *,
    frame: int,
    hop: int,
    statistic_block_s: float,
    block_frames: int,
    progress: Progress,
) -> Iterator[Span]:
    """Runs of frames whose RMS is above `threshold(quietest, loudest)` of their block."""
    if _is_constant(sound, progress=progress):
        # The zeros beyond its ends would make all other frames seem loud.
        progress(1.0)
        return

    def levels(progress: Progress) -> Iterator[Samples]:
        return _frame_rms(sound, frame, hop, block_frames=block_frames, progress=progress)

    count = sound.frames // hop + 1
    first, second = _two_passes(levels, count, progress)
    parts = StatisticBlocks.covering(count, block_s=statistic_block_s, rate_hz=sound.rate_hz / hop)
    least, greatest = parts.extremes(first)
    limits = np.array(list(map(threshold, least.tolist(), greatest.tolist())))
    yield from _runs(piece > limits[index] for index, piece in parts.split(second))


def _two_passes(
    stream: Callable[[Progress], Iterator[Samples]], length: int, progress: Progress
) -> tuple[Iterable[Samples], Iterable[Samples]]:
    """A stream of `length` values, twice: kept if it is short, computed again if it is long."""
    if length <= _KEPT_VALUES:
        kept = list(stream(progress))
        return kept, kept
    return stream(part(progress, 0, 2)), stream(part(progress, 1, 2))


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
