"""From columns to pixels, without losing a maximum."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coughlab.audio.pictures.pyramid import Columns, Pyramid


class Strip(NamedTuple):
    """Columns, each `step` samples wide, from sample `start` on."""

    start: float
    step: float
    layers: tuple[NDArray[Any], ...]

    @property
    def end(self) -> float:
        return self.start + self.step * len(self.layers[0])

    @property
    def centres(self) -> NDArray[np.float64]:
        return self.start + self.step * (np.arange(len(self.layers[0])) + 0.5)


def visible_columns(
    pyramid: Pyramid, start: float, end: float, pixels: float, *, wait: bool = False
) -> Columns:
    """What a picture of samples `start` to `end` needs, with a margin to interpolate into."""
    step = pyramid.step_for((end - start) / pixels)
    return pyramid.columns(step, start - 4 * step, end + 4 * step, wait=wait)


def fit(columns: Columns, samples_per_pixel: float) -> Strip:
    """At most one column per pixel.

    The pixels are counted from the start of the recording, so panning does not regroup columns.
    """
    step, first, layers = columns
    ratio = samples_per_pixel / step
    if ratio <= 1:
        return Strip(first * step, step, layers)
    pixels = np.floor((first + np.arange(len(layers[0])) + 0.5) / ratio)
    starts = np.flatnonzero(np.diff(pixels, prepend=-math.inf))
    pooled = tuple(pool(layer, starts) for layer in layers)
    return Strip(float(pixels[0]) * samples_per_pixel, samples_per_pixel, pooled)


def pool(rows: NDArray[Any], starts: NDArray[np.intp]) -> NDArray[Any]:
    """As `np.maximum.reduceat`, which is many times slower on small groups of long rows."""
    lasts = np.append(starts[1:], len(rows)) - 1
    out = rows[starts]
    for offset in range(1, int((lasts - starts).max()) + 1):
        np.maximum(out, rows[np.minimum(starts + offset, lasts)], out=out)
    return out
