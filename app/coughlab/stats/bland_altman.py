"""Bias and limits of agreement between two measurements (Bland and Altman 1986)."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

_NORMAL_95 = 1.96


@dataclass(frozen=True)
class BlandAltman:
    """`limits` are the bias ± 1.96 sample standard deviations; they need two pairs."""

    means: list[float]
    differences: list[float]
    bias: float | None
    limits: tuple[float, float] | None


def bland_altman(reference: Sequence[float], other: Sequence[float]) -> BlandAltman:
    """Differences are `other` minus `reference`."""
    pairs = list(zip(reference, other, strict=True))
    means, differences = [(a + b) / 2 for a, b in pairs], [float(b - a) for a, b in pairs]
    if len(pairs) < 2:
        return BlandAltman(means, differences, next(iter(differences), None), None)
    bias, reach = fmean(differences), _NORMAL_95 * stdev(differences)
    return BlandAltman(means, differences, bias, (bias - reach, bias + reach))
