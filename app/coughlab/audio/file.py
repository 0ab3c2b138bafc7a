"""Open a recording by its content, and read any part of it."""

import threading
from collections.abc import Sequence
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from coughlab.audio._choosing import choose_reader
from coughlab.audio._limits import check_limits
from coughlab.audio._readers import FLOATING, PcmReader, Precision, Reader, Unreadable, damaged
from coughlab.errors import CoughLabError, cause_of
from coughlab.progress import Progress, unwatched
from coughlab.sound import Samples, Sound, blocks

_SURVEY_SAMPLES = 1 << 21
_SURVEY_PIECES = 16
_FEW_PIECES = 6
_SURVEY_FRAMES = 1 << 12
_CANCELLED_POWER = 0.2  # Of the power that the mean of unrelated channels would have.


class AudioFile:
    """An open recording, made by `open_audio`. Any thread may read it.

    `warnings` holds one line per oddity, each naming the file. It can grow during reading.
    `encoding` is the WAV sample format that holds the audio exactly, by libsndfile's name.
    """

    def __init__(self, path: str | Path, reader: Reader) -> None:
        layout = reader.layout
        self.path = Path(path)
        self.rate_hz = layout.rate_hz
        self.frames = layout.frames
        self.channels = layout.channels
        self.encoding = layout.encoding
        self.warnings = [f"{path}: {remark}" for remark in layout.remarks]
        self.lacks_silence = layout.lacks_silence
        self.shifts: Sequence[tuple[int, int]] = getattr(reader, "shifts", ())
        """Where silence was put back: from each stored sample on, how much later all sound is."""
        self._name = str(path)
        self._reader: Reader | None = reader
        self._lock = threading.Lock()
        self._mix_checked = self.channels == 1

    @property
    def duration_s(self) -> float:
        return self.frames / self.rate_hz

    def read(self, start: int, end: int) -> Samples:
        """A new array, [`end - start`, channels], with zeros beyond either end."""
        return self._read(start, end, np.float32)

    def read_exact(self, start: int, end: int) -> NDArray[np.float64]:
        """As `read`, in the double precision that 32-bit and 64-bit recordings need."""
        return self._read(start, end, np.float64)

    def sound(self, channel: int | None = None) -> Sound:
        """One channel, counted from 0, or the mean of all. It is readable until `close`."""
        if channel is not None and not 0 <= channel < self.channels:
            raise CoughLabError(f"{self._name}: has no channel {channel + 1}, only {self.channels}")
        return _Channel(self, 0 if self.channels == 1 else channel)

    def verify(self, *, progress: Progress = unwatched) -> None:
        """Complete `warnings`, by reading all of a file in which NaN or damage could hide."""
        can_hide = self.encoding in FLOATING or not isinstance(self._reader, PcmReader)
        step = _SURVEY_SAMPLES // self.channels
        for start in range(0, self.frames, step):
            if not can_hide and self._mix_checked:
                break
            progress(start / self.frames)
            self._check_mix(self.read(start, min(start + step, self.frames)))
        progress(1.0)

    def close(self) -> None:
        with self._lock:
            if self._reader:
                self._reader.close()
                self._reader = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _read(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        start, end = int(start), int(end)
        first, last = max(start, 0), min(end, self.frames)
        if first < last and (first, last) == (start, end):
            return self._read_inside(start, end, precision)
        out = np.zeros((end - start, self.channels), precision)
        if first < last:
            out[first - start : last - start] = self._read_inside(first, last, precision)
        return out

    def _read_inside(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        with nullcontext() if getattr(self._reader, "thread_safe", False) else self._lock:
            if (reader := self._reader) is None:
                raise CoughLabError(f"{self._name}: has been closed")
            try:
                samples = reader.read(start, end, precision)
            except (Unreadable, OSError) as error:
                raise _named(self._name, error) from error
            damaged_from = reader.damaged_from
        if damaged_from is not None:
            self._warn(damaged(damaged_from / self.rate_hz))
        if self.encoding in FLOATING and not (finite := np.isfinite(samples)).all():
            samples[~finite] = 0
            self._warn("holds samples that are not numbers (NaN or infinite); they are read as 0")
        return samples

    def _warn(self, remark: str) -> None:
        with self._lock:
            if (line := f"{self._name}: {remark}") not in self.warnings:
                self.warnings.append(line)

    def _survey(self) -> None:
        """Warn of what a quick look shows: NaN near the start, and channels that cancel."""
        with suppress(CoughLabError):  # A fault is reported by the read that needs that part.
            in_place = isinstance(self._reader, PcmReader)  # Else each read costs decoding.
            if self.encoding in FLOATING and in_place:
                self.read(0, min(self.frames, _SURVEY_SAMPLES // self.channels))
            if self.channels > 1:
                step = max(
                    self.frames // (_SURVEY_PIECES if in_place else _FEW_PIECES), _SURVEY_FRAMES
                )
                starts = range(0, self.frames, step)
                pieces = [self.read(at, at + _SURVEY_FRAMES) for at in starts]
                self._check_mix(np.concatenate(pieces))

    def _check_mix(self, samples: Samples) -> None:
        """Judge by the first `samples` that are not silent whether the channels cancel."""
        if not self._mix_checked and samples.any():
            self._mix_checked = True
            mixed_power = np.square(samples.mean(axis=1, dtype=float)).mean()
            unrelated_power = np.square(samples, dtype=float).mean() / self.channels
            if mixed_power < _CANCELLED_POWER * unrelated_power:
                self._warn("its channels cancel each other when averaged; use one channel")


@dataclass(frozen=True)
class _Channel:
    file: AudioFile
    index: int | None

    @property
    def rate_hz(self) -> int:
        return self.file.rate_hz

    @property
    def frames(self) -> int:
        return self.file.frames

    def read(self, start: int, end: int) -> Samples:
        samples = self.file.read(start, end)
        return (
            _mean(samples) if self.index is None else np.ascontiguousarray(samples[:, self.index])
        )


def open_audio(path: str | Path, *, progress: Progress = unwatched) -> AudioFile:
    """Open a recording, or raise `CoughLabError` with the path as given and the cause.

    Lossless files open at once. Others are indexed or decoded into the cache the first time, which
    is the work that `progress` follows and can cancel. Positions are samples at the file's own
    `rate_hz`, and values lie in [-1, 1]. Nothing is resampled.

    >>> with coughlab.open_audio("recordings/a.wav") as audio:
    ...     first_second = audio.sound().read(0, audio.rate_hz)
    >>> len(first_second) == audio.rate_hz
    True
    """
    return open_stored(path, frames=None, progress=progress)


def open_stored(
    path: str | Path, *, frames: int | None, progress: Progress = unwatched
) -> AudioFile:
    """As `open_audio`, on the timeline that gave a project the length `frames`.

    Projects of format 1 hold positions without an AudioMoth's pauses or a video's delay.
    """
    try:
        with ExitStack() as cleanup:
            reader = choose_reader(Path(path), frames=frames, progress=progress)
            audio = cleanup.enter_context(AudioFile(path, reader))
            _check_limits(audio)
            audio._survey()
            cleanup.pop_all()
    except (Unreadable, OSError) as error:
        raise _named(path, error) from error
    return audio


def is_silent(audio: AudioFile, channel: int | None = None) -> bool:
    """Whether every sample is 0, in one channel or in each: channels that cancel are not silent."""
    sounds = map(audio.sound, range(audio.channels) if channel is None else [channel])
    return not any(block.any() for each in sounds for block in blocks(each, block_frames=1 << 15))


def silence_warning(audio: AudioFile, channel: int | None = None) -> list[str]:
    """A line for the user if `is_silent`."""
    which = "" if channel is None else f"channel {channel + 1} "
    line = f"{audio._name}: {which}is silent: every sample is 0"
    return [line] if is_silent(audio, channel) else []


def _check_limits(audio: AudioFile) -> None:
    if not audio.frames:
        raise Unreadable("is empty: it has a header but no audio")
    check_limits(channels=audio.channels, rate_hz=audio.rate_hz, duration_s=audio.duration_s)


def _mean(samples: Samples) -> Samples:
    """The mean of the channels. numpy's own is many times slower along so short an axis."""
    total: Samples = samples[:, 0] + samples[:, 1]
    for channel in range(2, samples.shape[1]):
        total += samples[:, channel]
    total /= samples.shape[1]
    return total


def _named(path: str | Path, error: Unreadable | OSError) -> CoughLabError:
    cause = f"cannot be read: {cause_of(error)}" if isinstance(error, OSError) else error
    return CoughLabError(f"{path}: {cause}")
