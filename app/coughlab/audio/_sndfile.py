"""FLAC, AIFF and their like, whose seeks are exact, through libsndfile."""

import os
import re
import sys
from contextlib import suppress
from io import FileIO
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from coughlab.audio._bytes import Excerpt
from coughlab.audio._readers import ENCODINGS, Layout, Precision, Unreadable, cut_short
from coughlab.audio._structure import flac_block_frames, flac_goes_on_after, wrong_size

_SAME_VALUES = {"PCM_S8": "PCM_U8", "ULAW": "PCM_16", "ALAW": "PCM_16"}
_SHORT_CHUNK = re.compile(r"^\s*(?:data|riff)\s*: (\d+) \(should be (\d+)", re.M)


class _SoundFile(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Else soundfile seeks after every read, which is slow and fails just before damage."""
        return False


class SndfileReader:
    def __init__(self, file: FileIO) -> None:
        """Raises `Unreadable` unless the file is lossless and its stated end can be reached."""
        self.damaged_from: int | None = None
        self._file, self._source = file, Excerpt(file)
        self._wrong = wrong_size(self._source)
        try:
            self._sound = sound = self._open()
        except (soundfile.SoundFileError, TypeError) as error:  # TypeError: named `.raw`.
            raise Unreadable("is damaged") from error
        self._flac = sound.format == "FLAC"
        self._position: int | None = 0
        self.layout = Layout(
            rate_hz=sound.samplerate,
            channels=sound.channels,
            frames=sound.frames,
            encoding=_SAME_VALUES.get(sound.subtype, sound.subtype),
            remarks=self._remarks(),
        )
        if (
            self.layout.encoding not in ENCODINGS
            or not sound.frames
            or not self._fill(np.empty((1, sound.channels), np.float32), sound.frames - 1)
            or (self._flac and self._understates_length())
        ):
            sound.close()
            raise Unreadable("has no exact seeks")

    def read(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        samples = np.empty((end - start, self.layout.channels), precision)
        if not self._fill(samples, start):
            if not self._flac or Excerpt(self._file).size < self._source.size:
                raise Unreadable("has changed since it was opened")
            self._salvage(samples, start)
        return samples

    def close(self) -> None:
        self._sound.close()
        self._file.close()

    def _open(self) -> Any:
        """Let libsndfile do its own reading: through Python it would queue for Python's lock."""
        if self._wrong:
            return _SoundFile(Excerpt(self._file, mend=self._wrong.mend))
        if sys.platform == "win32":  # Its C library may not share Python's descriptors.
            return _SoundFile(self._file.name)
        self._file.seek(0)
        return _SoundFile(os.dup(self._file.fileno()))

    def _remarks(self) -> tuple[str, ...]:
        held_s = self._sound.frames / self._sound.samplerate
        if self._wrong and not self._wrong.cut_short:
            return (f"its header states less than the {held_s:.2f} s that it holds; all is used",)
        sizes = _SHORT_CHUNK.findall(self._sound.extra_info)
        short = self._wrong or any(int(said) > int(has) for said, has in sizes)
        return (cut_short(held_s),) if short else ()

    def _understates_length(self) -> bool:
        place = self._file.tell()  # libsndfile shares it.
        self._block_frames = flac_block_frames(self._source)
        goes_on = flac_goes_on_after(self._source, self.layout.frames)
        self._file.seek(place)
        return goes_on

    def _fill(self, samples: NDArray[Any], start: int) -> bool:
        position, self._position = self._position, None
        with suppress(soundfile.SoundFileError):
            if position is None:
                # One failed read or seek leaves libsndfile's FLAC decoder failing for good.
                self._sound.close()
                self._sound = self._open()
            if start != position:
                self._sound.seek(start)
            if len(self._sound.read(out=samples)) == len(samples):
                self._position = start + len(samples)
        return self._position is not None

    def _salvage(self, samples: NDArray[Any], start: int) -> None:
        """Read block by block, with silence for the damaged ones. Each block states its time."""
        size, end = self._block_frames, start + len(samples)
        for block in range(start - start % size, end, size):
            first = max(block, start)
            piece = samples[first - start : block + size - start]
            if not self._fill(piece, first):
                piece[:] = 0
                if self.damaged_from is None:
                    self.damaged_from = block
