"""Why a segmenter fires: the quantity that it watches, and the thresholds that it applies."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from coughlab.sound import Samples


class Threshold(NamedTuple):
    """`levels[i]` holds from sample `starts[i]` of the recording until the next start."""

    name: str
    levels: Sequence[float]
    starts: Sequence[int] = (0,)


@dataclass(frozen=True, eq=False)
class Curve:
    """`values[i]` stands at sample `first + i * step`. `low` to `high` is worth showing."""

    title: str
    unit: str
    values: Samples
    first: float
    step: float
    low: float
    high: float
    thresholds: Sequence[Threshold]
