"""The hysteresis method's first pass: the level that its thresholds follow, and what may pass them.

Resampling is most of the method's cost. The level can only rise as more is read, so a sample that
is already below the low threshold stays below it and can be forgotten. If the rest fit in memory,
they replace a second pass through the resampler, with the same result.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from coughlab.progress import Progress
from coughlab.segmenters._statistic import StatisticBlocks
from coughlab.sound import Samples

_KEPT_SAMPLES = 1 << 22  # 32 MB, with their positions


class Survey:
    """Takes the squared samples of each statistic block, in order."""

    def __init__(self, blocks: StatisticBlocks, *, low_factor: float, normalise: bool) -> None:
        self._longest_block = blocks.longest
        self._low_factor = low_factor
        self._normalise = normalise
        self._total, self._count, self._peak_power = np.zeros((3, blocks.count))
        self._kept: list[tuple[int, int, NDArray[np.int32], Samples]] = []
        self._room = _KEPT_SAMPLES

    @property
    def can_replay(self) -> bool:
        return self._room >= 0

    def add(self, index: int, power: Samples) -> None:
        self._total[index] += power.sum(dtype=np.float64)
        self._count[index] += len(power)
        if self._normalise:
            self._peak_power[index] = max(self._peak_power[index], power.max())
        if self.can_replay:
            # One more sample than the block should hold allows for the resampler's rounding.
            least_low = self._low_factor * self._level(index, self._longest_block + 1)
            where = np.flatnonzero(power > 0 if least_low == 0 else power >= least_low)
            self._kept.append((index, len(power), where.astype(np.int32), power[where]))
            self._room -= len(where)
            if not self.can_replay:
                self._kept.clear()

    def levels(self) -> list[float]:
        """What the threshold factors multiply, per block, once everything has been added."""
        # Thresholds of zero would hold a segment open through a block of digital silence.
        return [self._level(index, max(count, 1)) or 1.0 for index, count in enumerate(self._count)]

    def replay(self, progress: Progress) -> Iterator[tuple[int, Samples]]:
        """What was added, with zeros for the samples that were forgotten."""
        for done, (index, length, where, values) in enumerate(self._kept):
            progress(done / len(self._kept))
            power = np.zeros(length, np.float32)
            power[where] = values
            yield index, power
        progress(1.0)

    def _level(self, index: int, count: float) -> float:
        """The RMS, times the peak if normalising.

        `(x / peak)^2 > factor * rms / peak` is the same as `x^2 > factor * rms * peak`.
        """
        peak_power = self._peak_power[index] if self._normalise else 1
        return float(np.sqrt(self._total[index] / count * peak_power))
