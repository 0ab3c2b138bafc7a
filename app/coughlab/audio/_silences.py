"""Silence that a file stands for but does not hold: the pauses of a triggered AudioMoth, and the
wait before a video's sound begins.

A triggered AudioMoth writes one block of 512 bytes in place of each run of quiet blocks. Its first
32 samples are the number of those blocks, lowest bit first, with 1 for a set bit and -1 for a clear
one; its other samples are 0. Blocks are counted from the start of the file, header included.
Source: `expander.js` in the maker's AudioMoth-Utils.
"""

import re
from bisect import bisect_right
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coughlab.audio._bytes import Excerpt
from coughlab.audio._readers import Precision, Reader
from coughlab.audio._wav import Wav
from coughlab.progress import Progress

_BLOCK_BYTES = 512
_BLOCK_FRAMES = 256
_COUNT_BITS = 32
_SCAN_BYTES = 1 << 22
_HEADER_BYTES = 1 << 12
_TRIGGERED = re.compile(rb"threshold|trigger", re.I)


class Silence(NamedTuple):
    """At sample `at` of what the file holds, `held` samples stand for `frames` of silence."""

    at: int
    held: int
    frames: int


def is_triggered(file: Excerpt, wav: Wav) -> bool:
    """Whether an AudioMoth wrote this, with a trigger. It says both in the header's comment."""
    header = file.at(0, min(wav.offset_bytes, _HEADER_BYTES))
    plain = (wav.encoding, wav.channels) == ("PCM_16", 1)
    return plain and b"AudioMoth" in header and bool(_TRIGGERED.search(header))


def audiomoth_silences(file: Excerpt, wav: Wav, progress: Progress) -> list[Silence]:
    found, start = [], wav.offset_bytes - file.start
    end = start + wav.held_bytes
    for offset in range(start + -start % _BLOCK_BYTES, end, _SCAN_BYTES):
        progress(offset / end)
        content = file.at(offset, min(_SCAN_BYTES, end - offset))
        count = len(content) // _BLOCK_BYTES * _BLOCK_FRAMES
        blocks = np.frombuffer(content, "<i2", count).reshape(-1, _BLOCK_FRAMES)
        rows = np.flatnonzero((np.abs(blocks[:, :_COUNT_BITS]) == 1).all(axis=1))
        rows = rows[~blocks[rows, _COUNT_BITS:].any(axis=1)]
        numbers = (blocks[rows, :_COUNT_BITS] == 1) @ (1 << np.arange(_COUNT_BITS))
        first = (offset - start) // 2
        found += [
            Silence(first + row * _BLOCK_FRAMES, _BLOCK_FRAMES, number * _BLOCK_FRAMES)
            for row, number in zip(rows.tolist(), numbers.tolist(), strict=True)
            if number
        ]
    return found


class SpacedReader:
    """What `held` reads, with `silences` put back. They come in order."""

    def __init__(self, held: Reader, silences: list[Silence]) -> None:
        self._held = held
        self.thread_safe = getattr(held, "thread_safe", False)
        # Each stretch of sound: its start among the held samples, its true start, and its length.
        self._stretches: list[tuple[int, int, int]] = []
        source = place = 0
        for silence in [*silences, Silence(held.layout.frames, 0, 0)]:
            self._stretches.append((source, place, silence.at - source))
            place += silence.at - source + silence.frames
            source = silence.at + silence.held
        self.shifts = [(source, place - source) for source, place, _ in self._stretches]
        self.layout = replace(held.layout, frames=place)
        self.damaged_from: int | None = None

    def read(self, start: int, end: int, precision: Precision) -> NDArray[Any]:
        out = np.zeros((end - start, self.layout.channels), precision)
        low, high = (bisect_right(self._stretches, at, key=lambda it: it[1]) for at in (start, end))
        for source, place, length in self._stretches[low - 1 : high]:
            first, last, shift = max(start, place), min(end, place + length), place - source
            if first < last:
                sound = self._held.read(first - shift, last - shift, precision)
                out[first - start : last - start] = sound
                if self.damaged_from is None and self._held.damaged_from is not None:
                    self.damaged_from = self._held.damaged_from + shift
        return out

    def close(self) -> None:
        self._held.close()
