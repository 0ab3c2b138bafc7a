"""Random access to samples, and the reader of plain PCM."""

from dataclasses import dataclass
from io import FileIO
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Precision = type[np.float32] | type[np.float64]

# Encodings go by libsndfile's names. Each has its bytes per sample and numpy's type.
ENCODINGS = {
    "PCM_U8": (1, "u1"),
    "PCM_16": (2, "<i2"),
    "PCM_24": (3, "<i4"),
    "PCM_32": (4, "<i4"),
    "FLOAT": (4, "<f4"),
    "DOUBLE": (8, "<f8"),
}
FLOATING = ("FLOAT", "DOUBLE")


class Unreadable(Exception):
    """Why a file gives no audio, in words that can follow its name."""


@dataclass(frozen=True, kw_only=True)
class Layout:
    """What a file holds. `remarks` are warnings in words that can follow its name.

    `delay_frames` is how long a video has run before the first of these `frames`. With
    `lacks_silence`, such a wait or a recorder's pauses are left out, as a project stored it.
    """

    rate_hz: int
    channels: int
    frames: int
    encoding: str
    offset_bytes: int = 0
    delay_frames: int = 0
    remarks: tuple[str, ...] = ()
    lacks_silence: bool = False

    @property
    def frame_bytes(self) -> int:
        return self.channels * ENCODINGS[self.encoding][0]


class Reader(Protocol):
    """Only within the recording, and one thread at a time unless it has a true `thread_safe`.

    `damaged_from` is the start of the first damage that a read has met and replaced by silence.
    """

    layout: Layout
    damaged_from: int | None

    def read(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        """A new array, [frames, channels], with full scale at 1."""

    def close(self) -> None: ...


class PcmReader:
    """Interleaved little-endian samples at a known place in a file."""

    def __init__(self, file: FileIO, layout: Layout) -> None:
        self._file = file
        self.layout = layout
        self.damaged_from: int | None = None

    def read(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        layout = self.layout
        width, kind = ENCODINGS[layout.encoding]
        count = (end - start) * layout.channels
        # A 24-bit sample is read as the top of a 32-bit one, which needs a spare byte in front.
        spare = int(width == 3)
        raw = np.empty(spare + count * width, np.uint8)
        self._fill(raw[spare:].data, layout.offset_bytes + start * layout.frame_bytes)
        values: NDArray[Any] = np.ndarray(count, kind, raw, strides=width)
        if layout.encoding in FLOATING:
            with np.errstate(over="ignore", invalid="ignore"):
                return values.astype(precision, copy=False).reshape(-1, layout.channels)
        samples: NDArray[Any] = (values & -256 if spare else values).astype(precision)
        if width == 1:
            samples -= 128
        samples *= 2.0 ** (1 - 8 * values.itemsize)
        return samples.reshape(-1, layout.channels)

    def _fill(self, space: memoryview, offset_bytes: int) -> None:
        self._file.seek(offset_bytes)
        while space:
            got = self._file.readinto(space)
            if not got:
                raise Unreadable("has become shorter since it was opened")
            space = space[got:]

    def close(self) -> None:
        self._file.close()


def cut_short(held_s: float, stated_s: float | None = None) -> str:
    """The remark on a file that ends before its header says."""
    stated = f"the {stated_s:.2f} s that its header states" if stated_s else "its header states"
    return f"is cut short: it holds {held_s:.2f} s, less than {stated}"


def damaged(first_s: float) -> str:
    """The remark on damage that leaves all other times exact."""
    return f"is damaged, first at {first_s:.2f} s; the damaged parts are read as silence"
