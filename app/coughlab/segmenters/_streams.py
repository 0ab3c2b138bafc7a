"""Streams of values that arrive in pieces: resampled audio, frame levels, and their runs."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from coughlab.progress import Progress, part
from coughlab.sound import Samples, Sound, Span, blocks

_KEPT_VALUES = 1 << 23  # 32 MB, which holds the RMS method's frames for 24 h


def two_passes(
    stream: Callable[[Progress], Iterator[Samples]], length: int, progress: Progress
) -> tuple[Iterable[Samples], Iterable[Samples]]:
    """A stream of `length` values, twice: kept if it is short, computed again if it is long."""
    if length <= _KEPT_VALUES:
        kept = list(stream(progress))
        return kept, kept
    return stream(part(progress, 0, 2)), stream(part(progress, 1, 2))


def resampled(
    sound: Sound, rate_hz: int, *, block_frames: int, progress: Progress
) -> Iterator[Samples]:
    """The whole sound at `rate_hz`, by soxr at high quality. Pieces can be empty."""
    pieces = blocks(sound, block_frames=block_frames, progress=progress)
    if rate_hz == sound.rate_hz:
        yield from pieces
        return
    resampler = soxr.ResampleStream(sound.rate_hz, rate_hz, 1, dtype="float32", quality="HQ")
    for piece in pieces:
        yield resampler.resample_chunk(piece)
    yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)


def frame_count(sound: Sound, hop: int) -> int:
    return sound.frames // hop + 1


def frame_rms(
    sound: Sound, frame: int, hop: int, *, block_frames: int, progress: Progress
) -> Iterator[Samples]:
    """The RMS of each frame. Frame k is centred on sample `k * hop`, with zeros beyond the ends."""
    total = frame_count(sound, hop)
    at_once = max(1, block_frames // hop)
    for first in range(0, total, at_once):
        progress(first / total)
        start = first * hop - frame // 2
        count = min(at_once, total - first)
        samples = sound.read(start, start + (count - 1) * hop + frame)
        frames = sliding_window_view(samples, frame)[::hop]
        yield np.sqrt(np.einsum("ij,ij->i", frames, frames) / frame)
    progress(1.0)


def is_constant(sound: Sound, *, progress: Progress) -> bool:
    """Whether all samples are equal. Reading stops at the first that differs."""
    value = sound.read(0, 1)[0]
    pieces = blocks(sound, block_frames=1 << 14, progress=lambda share: progress(0.0))
    return not any((piece != value).any() for piece in pieces)


def runs(masks: Iterable[NDArray[np.bool_]]) -> Iterator[Span]:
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
