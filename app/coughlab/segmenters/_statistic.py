"""The statistic that thresholds follow, from the whole recording or from each block of it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from coughlab.settings import setting
from coughlab.sound import Samples

_SHORTEST_BLOCK_S = 1.0  # one statistic is kept per block, so this bounds memory


def block_setting() -> float:
    """The field `statistic_block_s`, which all threshold methods share."""
    return setting(
        0.0,
        "Level block",
        "Thresholds follow the level of each block of this length (1 s at least). Try 900 s "
        "(15 min) on long recordings, so that one loud moment does not hide the rest of the day.",
        unit="s",
        maximum=86_400,
        step=60,
        zero_means="whole recording",
    )


@dataclass(frozen=True)
class StatisticBlocks:
    """`count` blocks of `length` values each, except that the last runs to the stream's end."""

    length: int
    count: int
    longest: int

    @classmethod
    def covering(cls, total: int, *, block_s: float, rate_hz: float) -> "StatisticBlocks":
        """Blocks over `total` values. Less than half a block at the end joins the one before."""
        if not block_s:
            return cls(total, 1, total)
        length = max(1, round(max(block_s, _SHORTEST_BLOCK_S) * rate_hz))
        count = max(1, (total + length // 2) // length)
        return cls(length, count, max(length, total - (count - 1) * length))

    def split(self, pieces: Iterable[Samples]) -> Iterator[tuple[int, Samples]]:
        """The stream as pieces that lie in one block each, with its index. None is empty."""
        index = position = 0
        for piece in pieces:
            while len(piece):
                boundary = (index + 1) * self.length if index < self.count - 1 else None
                taken = piece if boundary is None else piece[: boundary - position]
                yield index, taken
                piece = piece[len(taken) :]
                position += len(taken)
                index += position == boundary

    def extremes(self, pieces: Iterable[Samples]) -> tuple[Samples, Samples]:
        """The least and the greatest value of each block."""
        least = np.full(self.count, np.inf, np.float32)
        greatest = -least
        for index, piece in self.split(pieces):
            least[index] = min(least[index], piece.min())
            greatest[index] = max(greatest[index], piece.max())
        return least, greatest
