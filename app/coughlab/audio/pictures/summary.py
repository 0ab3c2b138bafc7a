"""The whole recording at a bounded number of columns, and at every coarser step."""

import hashlib
import zipfile
from contextlib import suppress

import numpy as np

from coughlab.audio import cache
from coughlab.audio.pictures.measures import Layers, Measure, merge
from coughlab.sound import Sound

_VERSION = 2
_CHUNK_FRAMES = 1 << 19


class Summary:
    """It is filled chunk by chunk, in any order. `levels` holds its columns by step."""

    def __init__(self, sound: Sound, measure: Measure, cache_key: str) -> None:
        self.step = measure.finest_summary_step
        while sound.frames > self.step * measure.summary_columns:
            self.step *= 2
        self.levels = {self.step: measure.blank(-(-sound.frames // self.step))}
        self.top_step = self.step
        while self.top_step < sound.frames:
            self.top_step *= 2
            self.levels[self.top_step] = measure.blank(-(-sound.frames // self.top_step))
        self._chunk_frames = max(_CHUNK_FRAMES, self.step)
        self._missing = np.ones(-(-sound.frames // self._chunk_frames), bool)
        recipe = ascii((cache_key, _VERSION, measure, sound.frames, self.step))
        self._key = hashlib.sha256(recipe.encode()).hexdigest()[:40] if cache_key else ""

    @property
    def complete(self) -> bool:
        return not self._missing.any()

    @property
    def fraction(self) -> float:
        return 1 - np.count_nonzero(self._missing) / len(self._missing)

    def next_chunk(self, sample: int) -> tuple[int, int]:
        """The first column and the count of the next chunk to measure, from `sample` on."""
        start = min(sample // self._chunk_frames, len(self._missing) - 1)
        later = self._missing[start:]
        chunk = int(start + later.argmax() if later.any() else self._missing.argmax())
        count = self._chunk_frames // self.step
        return chunk * count, min(count, len(self.levels[self.step][0]) - chunk * count)

    def put(self, first: int, layers: Layers) -> None:
        """Take the whole chunks that start at column `first`."""
        self._spread(first, layers)
        end, per_chunk = first + len(layers[0]), self._chunk_frames // self.step
        self._missing[first // per_chunk : -(-end // per_chunk)] = False

    def load(self) -> bool:
        """Go on from where `save` left off, unless that is gone or damaged."""
        entry = cache.find_entry(self._key) if self._key else None
        if entry is None:
            return False
        damage = (OSError, ValueError, EOFError, KeyError, NotImplementedError, zipfile.BadZipFile)
        with suppress(*damage), entry.open("rb") as file, np.lib.npyio.NpzFile(file) as stored:
            arrays = tuple(stored[name] for name in stored.files)
            if _form(arrays) == _form(self._arrays()):
                self._spread(0, arrays[1:])
                self._missing = arrays[0]
                return True
        return False

    def save(self) -> None:
        """Keep what has been measured so far."""
        if self._key:
            with suppress(OSError), cache.new_entry(self._key) as draft, draft.open("wb") as file:
                np.savez(file, *self._arrays())

    def _arrays(self) -> Layers:
        return self._missing, *self.levels[self.step]

    def _spread(self, first: int, layers: Layers) -> None:
        end = first + len(layers[0])
        for level in self.levels.values():
            for whole, part in zip(level, layers, strict=True):
                whole[first:end] = part
            layers = merge(tuple(whole[first & ~1 : end + end % 2] for whole in level), 2)
            first, end = first // 2, (end + 1) // 2


def _form(layers: Layers) -> list[object]:
    return [(layer.shape, layer.dtype) for layer in layers]
