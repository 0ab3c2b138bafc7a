"""The network in numpy: convolutions over time and frequency, then dilated ones over time."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from coughlab.segmenters.learned.features import BANDS
from coughlab.sound import Samples

Weights = Mapping[str, Samples]
"""By the names in `shapes()`, with batch normalisation folded in."""

Ensemble = Sequence[Weights]
"""Networks trained apart, whose probabilities are averaged."""


class Stage(NamedTuple):
    """A convolution over `frames` by `bands` cells. Each halves the number of bands."""

    inputs: int
    outputs: int
    frames: int
    bands: int
    stride: int


STAGES = (Stage(2, 16, 4, 5, 2), Stage(16, 16, 3, 3, 1), Stage(16, 32, 3, 3, 1))
FLAT = STAGES[-1].outputs * (BANDS >> len(STAGES))
WIDTH = 64
DILATIONS = (1, 2, 4, 8, 16, 1, 2, 4)
STRIDE = 2
"""The network takes one step for this many frames, and answers for each of them."""
CONTEXT = 1 + STRIDE * (len(STAGES) - 1 + sum(DILATIONS))
"""The frames of features that it needs before the first answer and after the last."""


def shapes() -> dict[str, tuple[int, ...]]:
    """Every array of a network. Kernels are [frame, band, input, output], less unused axes."""
    kernels: dict[str, tuple[int, ...]] = {
        f"stage{index}": (stage.frames, stage.bands, stage.inputs, stage.outputs)
        for index, stage in enumerate(STAGES)
    }
    kernels["join"] = (FLAT, WIDTH)
    kernels |= {f"block{index}": (3, WIDTH, WIDTH) for index in range(len(DILATIONS))}
    kernels["head"] = (WIDTH, 2 * STRIDE)
    return kernels | {f"{name}_bias": shape[-1:] for name, shape in kernels.items()}


def logits(weights: Weights, features: Samples) -> Samples:
    """[frame, 2]: the log odds of "inside a cough" and of "a cough starts here".

    `features` holds a multiple of `STRIDE` frames, and `CONTEXT` more each side.
    """
    cells = features
    for index, stage in enumerate(STAGES):
        cells = _convolve(cells, stage, weights[f"stage{index}"], weights[f"stage{index}_bias"])
    steps = _rectify(cells.reshape(len(cells), FLAT) @ weights["join"], weights["join_bias"])
    for index, gap in enumerate(DILATIONS):
        before, now, after = weights[f"block{index}"]
        middle = steps[gap:-gap]
        change = middle @ now
        change += steps[: -2 * gap] @ before
        change += steps[2 * gap :] @ after
        steps = _rectify(change, weights[f"block{index}_bias"])
        steps += middle
    return (steps @ weights["head"] + weights["head_bias"]).reshape(-1, 2)


def _convolve(cells: Samples, stage: Stage, kernel: Samples, bias: Samples) -> Samples:
    """[frame, band, channel] in and out. Bands are padded with zeros; frames are not."""
    frames, bands, _ = cells.shape
    edge = stage.bands // 2
    padded = np.zeros((frames, bands + 2 * edge, stage.inputs), np.float32)
    padded[:, edge:-edge] = cells
    patch = (stage.frames, stage.bands * stage.inputs)
    patches = sliding_window_view(padded.reshape(frames, -1), patch)
    patches = patches[:: stage.stride, :: 2 * stage.inputs]
    sums = patches.reshape(-1, patch[0] * patch[1]) @ kernel.reshape(-1, stage.outputs)
    rows = _rectify(sums.reshape(len(patches), -1), np.tile(bias, bands // 2))
    return rows.reshape(len(patches), bands // 2, stage.outputs)


def _rectify(sums: Samples, bias: Samples) -> Samples:
    sums += bias
    return np.maximum(sums, 0, out=sums)
