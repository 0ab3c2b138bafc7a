"""Day-long WAV files that take no time to write: silence, with a few sounds in it."""

import struct

import numpy as np


def write_sparse(path, seconds, sounds=(), *, rate_hz=8000, channels=1):
    """16-bit; RF64 from 4 GB on. `sounds` are (first sample, samples [n] or [n, channels])."""
    frames, width = round(seconds * rate_hz), 2 * channels
    size = frames * width
    form = b"fmt " + struct.pack("<IHHIIHH", 16, 1, channels, rate_hz, rate_hz * width, width, 16)
    if size + 36 < 2**32:
        head = struct.pack("<4sI4s", b"RIFF", size + 36, b"WAVE") + form
        head += struct.pack("<4sI", b"data", size)
    else:
        head = struct.pack("<4sI4s", b"RF64", 2**32 - 1, b"WAVE")
        head += struct.pack("<4sIQQQI", b"ds64", 28, size + 72, size, frames, 0) + form
        head += struct.pack("<4sI", b"data", 2**32 - 1)
    with path.open("wb") as file:
        file.write(head)
        file.truncate(len(head) + size)
        for start, samples in sounds:
            block = np.broadcast_to(
                np.reshape(samples, (len(samples), -1)), (len(samples), channels)
            )
            file.seek(len(head) + start * width)
            file.write(np.rint(block * 32767).astype("<i2").tobytes())
    return path
