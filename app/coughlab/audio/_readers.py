"""Random access to samples: plain PCM through numpy, other lossless files through libsndfile."""

import os
import re
import sys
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

_SAME_VALUES = {"PCM_S8": "PCM_U8", "ULAW": "PCM_16", "ALAW": "PCM_16"}
_SHORT_CHUNK = re.compile(r"^\s*(?:SSND|data|Data Size|riff)\s*: (\d+) \(should be (\d+)", re.M)


class Unreadable(Exception):
    """Why a file gives no audio, in words that can follow its name."""


@dataclass(frozen=True, kw_only=True)
class Layout:
    """What a file holds. `remarks` are warnings in words that can follow its name."""

    rate_hz: int
    channels: int
    frames: int
    encoding: str
    offset_bytes: int = 0
    remarks: tuple[str, ...] = ()

    @property
    def frame_bytes(self) -> int:
        return self.channels * ENCODINGS[self.encoding][0]


class Reader(Protocol):
    """One thread at a time, and only within the recording."""

    layout: Layout

    def read(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        """A new array, [frames, channels], with full scale at 1."""

    def close(self) -> None: ...


class PcmReader:
    """Interleaved little-endian samples at a known place in a file."""

    def __init__(self, file: FileIO, layout: Layout) -> None:
        self._file = file
        self.layout = layout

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


class SndfileReader:
    """FLAC, AIFF and their like, whose seeks are exact."""

    def __init__(self, file: FileIO) -> None:
        """Raises `Unreadable` unless the file is lossless and its stated end can be reached."""
        import soundfile

        self._file = file
        try:
            self._sound = sound = _open_sndfile(file)
        except (soundfile.SoundFileError, TypeError) as error:  # TypeError: named `.raw`.
            raise Unreadable("is damaged") from error
        encoding = _SAME_VALUES.get(sound.subtype, sound.subtype)
        short = any(int(said) > int(has) for said, has in _SHORT_CHUNK.findall(sound.extra_info))
        self.layout = Layout(
            rate_hz=sound.samplerate,
            channels=sound.channels,
            frames=sound.frames,
            encoding=encoding,
            remarks=(cut_short(sound.frames / sound.samplerate),) if short else (),
        )
        self._position: int | None = None
        try:
            if encoding not in ENCODINGS or not sound.frames:
                raise Unreadable("has no exact seeks")
            self.read(sound.frames - 1, sound.frames, np.float32)
        except Unreadable:
            sound.close()
            raise

    def read(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        import soundfile

        position, self._position = self._position, None
        try:
            if position is None:
                # One failed read or seek leaves libsndfile's FLAC decoder failing for good.
                self._sound.close()
                self._sound = _open_sndfile(self._file)
            if start != position:
                self._sound.seek(start)
            samples: NDArray[Any] = self._sound.read(end - start, precision.__name__, True)
        except soundfile.SoundFileError:
            samples = np.empty(0)
        if len(samples) < end - start:
            rate_hz = self.layout.rate_hz
            raise Unreadable(f"is damaged between {start / rate_hz:.2f} and {end / rate_hz:.2f} s")
        self._position = end
        return samples

    def close(self) -> None:
        self._sound.close()
        self._file.close()


def _open_sndfile(file: FileIO) -> Any:
    """Let libsndfile do its own reading: through a Python file it would queue for Python's lock."""
    import soundfile

    if sys.platform == "win32":  # Its C library may not share Python's descriptors.
        return soundfile.SoundFile(file.name)
    file.seek(0)
    return soundfile.SoundFile(os.dup(file.fileno()))


def cut_short(held_s: float, stated_s: float | None = None) -> str:
    """The remark on a file that ends before its header says."""
    stated = f"the {stated_s:.2f} s that its header states" if stated_s else "its header states"
    return f"is cut short: it holds {held_s:.2f} s, less than {stated}"
