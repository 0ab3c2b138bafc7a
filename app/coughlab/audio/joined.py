"""Several files read as one recording, with stretches that are silent on purpose."""

import hashlib
import os
import threading
from bisect import bisect_right
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coughlab.analysis.reduction.stretches import between, within
from coughlab.audio._readers import Layout, Precision
from coughlab.audio.cache import cache_key
from coughlab.audio.file import AudioFile, open_stored
from coughlab.errors import CoughLabError, cause_of
from coughlab.sound import Samples, Sound, Span

_MOST_OPEN = 6  # macOS lets a program hold 256 files, and a batch opens several recordings.
_PROBES = 16
_PROBE_BYTES = 1 << 14
_WHOLE_NUMBERS = ("PCM_U8", "PCM_16", "PCM_24", "PCM_32")


class Piece(NamedTuple):
    """A file, and the sample of the whole at which it starts."""

    path: Path
    fingerprint: str
    start: int
    frames: int
    encoding: str

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + self.frames)


class PatchyAudio(AudioFile):
    """A recording whose `absent` stretches read as zeros, whatever its files hold there."""

    def __init__(self, path: Path, reader: "_PieceReader", absent: Sequence[Span]) -> None:
        super().__init__(path, reader)
        self.absent, self.pieces = absent, reader.pieces
        reader.warnings = self.warnings

    def sound(self, channel: int | None = None) -> Sound:
        return _PatchySound(super().sound(channel), self.absent)


def open_joined(
    path: Path, pieces: Sequence[Piece], *, rate_hz: int, channels: int, absent: Sequence[Span]
) -> AudioFile:
    """`pieces`, in order, under the name `path`. Each file is opened and checked when first read.

    `absent` is in order, and holds every gap between the pieces.
    """
    encoding = _widest({piece.encoding for piece in pieces})
    frames = pieces[-1].span.end
    layout = Layout(rate_hz=rate_hz, channels=channels, frames=frames, encoding=encoding)
    return PatchyAudio(path, _PieceReader(layout, pieces, absent, _open_piece), absent)


def without(audio: AudioFile, absent: Sequence[Span]) -> AudioFile:
    """An open file with some stretches silenced. Closing the result closes `audio`."""
    if not absent:
        return audio
    layout = Layout(
        rate_hz=audio.rate_hz, channels=audio.channels, frames=audio.frames, encoding=audio.encoding
    )
    whole = Piece(audio.path, "", 0, audio.frames, audio.encoding)
    reader = _PieceReader(layout, [whole], absent, lambda *_: audio)
    patchy = PatchyAudio(audio.path, reader, absent)
    patchy.lacks_silence = audio.lacks_silence
    with reader.file(whole):  # From now on it is the reader's to close.
        return patchy


def piece_at(audio: AudioFile, sample: int) -> Piece | None:
    """The file of a joined recording in which `sample` lies. None for a single file."""
    if not isinstance(audio, PatchyAudio) or not audio.pieces[0].fingerprint:
        return None
    return audio.pieces[max(bisect_right(audio.pieces, sample, key=lambda it: it.start) - 1, 0)]


def picture_key(audio: AudioFile, channel: int | None) -> str:
    """The cache's key for pictures of one channel. It changes when what can be heard does."""
    if not isinstance(audio, PatchyAudio):
        return cache_key(audio.path, channel)
    absent = [tuple(span) for span in audio.absent]
    if not piece_at(audio, 0):
        return cache_key(audio.path, channel, absent)
    files = [(it.fingerprint, it.start) for it in audio.pieces]
    return hashlib.sha256(ascii((files, channel, absent)).encode()).hexdigest()[:40]


def piece_fingerprint(path: Path) -> str:
    """A file's size and a hash of 16 evenly spaced parts: quick enough for hundreds of files.

    Projects store it, so it may never change.
    """
    digest = hashlib.sha256()
    with path.open("rb") as file:
        size = file.seek(0, os.SEEK_END)
        for index in range(_PROBES):
            file.seek(max(size - _PROBE_BYTES, 0) * index // (_PROBES - 1))
            digest.update(file.read(_PROBE_BYTES))
    return f"{size}-{digest.hexdigest()[:32]}"


@dataclass(frozen=True)
class _PatchySound:
    _sound: Sound
    absent: Sequence[Span]

    @property
    def rate_hz(self) -> int:
        return self._sound.rate_hz

    @property
    def frames(self) -> int:
        return self._sound.frames

    def read(self, start: int, end: int) -> Samples:
        return self._sound.read(start, end)


@dataclass
class _Slot:
    audio: AudioFile | None = None
    readers: int = 0
    opening: threading.Lock = field(default_factory=threading.Lock)


class _PieceReader:
    """Threads read side by side, so that playback does not wait for a picture."""

    thread_safe = True

    def __init__(
        self,
        layout: Layout,
        pieces: Sequence[Piece],
        absent: Sequence[Span],
        open_piece: Callable[[Piece, Layout], AudioFile],
    ) -> None:
        self.layout, self.pieces, self._open_piece = layout, pieces, open_piece
        self.damaged_from: int | None = None
        self.warnings: list[str] = []
        held = between(within(absent, Span(0, layout.frames)), layout.frames)
        self._runs = [(span, piece) for piece in pieces for span in within(held, piece.span)]
        self._slots: OrderedDict[Piece, _Slot] = OrderedDict()
        self._lock, self._most_open = threading.Lock(), _MOST_OPEN

    def read(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        first = bisect_right(self._runs, start, key=lambda run: run[0].end)
        if first < len(self._runs):
            span, piece = self._runs[first]
            if span.start <= start and end <= span.end:
                return self._read(piece, start, end, precision)
        out = np.zeros((end - start, self.layout.channels), precision)
        for span, piece in self._runs[first:]:
            if span.start >= end:
                break
            low, high = max(span.start, start), min(span.end, end)
            out[low - start : high - start] = self._read(piece, low, high, precision)
        return out

    @contextmanager
    def file(self, piece: Piece) -> Iterator[AudioFile]:
        """It stays open for the length of the block. Opening it holds up no other file."""
        with self._lock:
            slot = self._slots.setdefault(piece, _Slot())
            self._slots.move_to_end(piece)
            slot.readers += 1
        try:
            with slot.opening:
                audio = slot.audio = slot.audio or self._open_piece(piece, self.layout)
            yield audio
        finally:
            with self._lock:
                slot.readers -= 1
                found = slot.audio.warnings if slot.audio else ()
                self.warnings += [line for line in found if line not in self.warnings]
                self._close_spare()

    def close(self) -> None:
        with self._lock:
            self._most_open = 0
            self._close_spare()

    def _close_spare(self) -> None:
        if (spare := len(self._slots) - self._most_open) > 0:
            for piece in [key for key, slot in self._slots.items() if not slot.readers][:spare]:
                if audio := self._slots.pop(piece).audio:
                    audio.close()

    def _read(self, piece: Piece, start: int, end: int, precision: Precision) -> NDArray[Any]:
        with self.file(piece) as audio:
            read = audio.read if precision is np.float32 else audio.read_exact
            samples: NDArray[Any] = read(start - piece.start, end - piece.start)
        return samples


def _open_piece(piece: Piece, layout: Layout) -> AudioFile:
    changed = f"{piece.path}: the audio has changed since it joined the project"
    try:
        if piece_fingerprint(piece.path) != piece.fingerprint:
            raise CoughLabError(changed)
    except OSError as error:
        raise CoughLabError(f"{piece.path}: cannot be read: {cause_of(error)}") from error
    audio = open_stored(piece.path, frames=piece.frames)
    if (audio.rate_hz, audio.channels) != (layout.rate_hz, layout.channels):
        audio.close()
        raise CoughLabError(changed)
    return audio


def _widest(encodings: set[str]) -> str:
    """The sample format that holds all of these exactly."""
    if encodings <= set(_WHOLE_NUMBERS):
        return max(encodings, key=_WHOLE_NUMBERS.index)
    return "DOUBLE" if encodings & {"DOUBLE", "PCM_32"} else "FLOAT"
