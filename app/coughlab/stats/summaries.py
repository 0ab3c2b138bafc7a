"""The mean and spread of a figure that some coughs lack."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np


class Summary(NamedTuple):
    """`known` counts the values. `sd` divides by one less; `p5` and `p95` are percentiles."""

    known: int
    mean: float | None = None
    sd: float | None = None
    p5: float | None = None
    median: float | None = None
    p95: float | None = None

    @property
    def relative_sd(self) -> float | None:
        """The standard deviation as a share of the mean's magnitude."""
        return self.sd / abs(self.mean) if self.mean and self.sd is not None else None


def summarise(values: Iterable[float | None]) -> Summary:
    known = np.array([value for value in values if value is not None], float)
    if not len(known):
        return Summary(0)
    sd = float(known.std(ddof=1)) if len(known) > 1 else None
    return Summary(len(known), float(known.mean()), sd, *np.percentile(known, [5, 50, 95]).tolist())
