"""A trained model: its networks, and how their answers become a confidence."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coughlab.segmenters.learned.network import DETECTOR, FORMAT_1, Design, Weights
from coughlab.sound import Samples

DESIGNS = {1: FORMAT_1, 2: DETECTOR, 3: DETECTOR}
"""By the format of the model's file."""

CALIBRATION_TERMS = {1: 0, 2: 2, 3: 3}
SCREEN_PREFIX = "screen_"


class Calibration(NamedTuple):
    """A straight line from the log odds of the networks' answer to those of a cough.

    Coughs come in bouts, so a sure one `beside` a sound raises its log odds by `bout`.
    """

    slope: float = 1.0
    offset: float = 0.0
    bout: float = 0.0

    def confidence(self, answers: Samples, beside: float = 0.0) -> Samples:
        if self == Calibration():
            return answers
        with np.errstate(divide="ignore"):
            log_odds = self.slope * (np.log(answers) - np.log1p(-answers)) + self.offset
        confidence: Samples = 0.5 + 0.5 * np.tanh((log_odds + self.bout * beside) / 2)
        return confidence


@dataclass(frozen=True, eq=False)
class Model:
    """The probabilities of `networks` are averaged. `about` says what it was trained on.

    With a `screen`, they hear only what that smaller network lets through.
    """

    networks: Sequence[Weights]
    about: str = ""
    screen: Weights | None = None
    calibration: Calibration = Calibration()  # noqa: RUF009 (it is frozen)
    format: int = max(DESIGNS)

    @property
    def design(self) -> Design:
        return DESIGNS[self.format]

    @property
    def digest(self) -> str:
        arrays = [*self.arrays().values()]
        arrays.append(np.array(self.calibration[: CALIBRATION_TERMS[self.format]]))
        parts = (array.astype("<f4").tobytes() for array in arrays)
        return hashlib.sha256(b"".join(parts)).hexdigest()[:12]

    def arrays(self) -> dict[str, Samples]:
        """By name, as a file holds them: those of `networks` are stacked."""
        names = sorted(self.networks[0])
        stacked = {name: np.stack([weights[name] for weights in self.networks]) for name in names}
        screen = self.screen or {}
        return stacked | {SCREEN_PREFIX + name: screen[name] for name in sorted(screen)}
