"""Models of the learned method that need no training, and sounds for them."""

import numpy as np

from coughlab.segmenters.learned.network import shapes
from coughlab.weights import Model, save_model


def random_weights(seed=0):
    """Scaled so that values neither die out nor blow up on their way through."""
    rng = np.random.default_rng(seed)
    return {
        name: (rng.standard_normal(shape) / np.sqrt(max(np.prod(shape[:-1]), 25))).astype("f4")
        for name, shape in shapes().items()
    }


def loudness_weights(bias=0.0):
    """A network that calls any frame near the loudest a cough, and never marks an onset."""
    weights = {name: np.zeros(shape, "f4") for name, shape in shapes().items()}
    weights["stage0"][1:3, :, 0, 0] = 0.1
    weights["stage1"][1, :, 0, 0] = weights["stage2"][1, :, 0, 0] = 1 / 3
    weights["join"][32:96:32, 0] = 0.5
    weights["head"][0, ::2] = 8
    weights["head_bias"][:] = [bias - 5, -20] * 2
    return weights


def noise_bursts(rate_hz, duration_s, *sounds):
    """Digital silence with white noise for each ``(start_s, end_s, amplitude)``."""
    rng, samples = np.random.default_rng(0), np.zeros(round(duration_s * rate_hz), "f4")
    for start_s, end_s, amplitude in sounds:
        burst = samples[round(start_s * rate_hz) : round(end_s * rate_hz)]
        burst[:] = rng.uniform(-amplitude, amplitude, len(burst))
    return samples


def write_model(path, weights, about="Made by a test."):
    save_model(Model([weights], about), path, overwrite=True)
    return path
