"""The synthetic sounds that show raters what one cough is."""

from typing import NamedTuple

import numpy as np

from coughlab.demo._synthesis import RATE_HZ, Scene, render
from coughlab.sound import ArraySound


class Examples(NamedTuple):
    one: ArraySound
    several: ArraySound
    part: ArraySound
    other: ArraySound


def synthetic_examples() -> Examples:
    """The same on every run."""
    rng = np.random.default_rng(2)

    def sound(duration_s: float, *script: tuple[str, float, float], end_s: float = 9) -> ArraySound:
        samples, _ = render(Scene("", duration_s, 280, 0.001, script), rng)
        return ArraySound(samples[: round(end_s * RATE_HZ)].astype(np.float32), RATE_HZ)

    return Examples(
        sound(0.52, ("cough", 0.06, 0.7)),
        sound(1.32, ("cough", 0.06, 0.7), ("cough", 0.46, 0.6), ("cough", 0.86, 0.5)),
        sound(0.52, ("cough", 0.06, 0.7), end_s=0.12),
        sound(0.88, ("speech", 0.06, 0.4)),
    )
