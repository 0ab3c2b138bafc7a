"""A sound at another sample rate, as a stream."""

from collections.abc import Iterator

import numpy as np
import soxr

from coughlab.progress import Progress
from coughlab.sound import Samples, Sound, blocks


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
