"""Confidence intervals."""

import math

_Z_95 = 1.959963984540054  # the 97.5th percentile of the standard normal distribution


def wilson_95(successes: int, trials: int) -> tuple[float, float] | None:
    """The 95% score interval of a proportion (Wilson 1927); None without trials."""
    if not trials:
        return None
    centre = successes + _Z_95**2 / 2
    reach = _Z_95 * math.sqrt(successes * (trials - successes) / trials + _Z_95**2 / 4)
    scale = trials + _Z_95**2
    return (
        0.0 if successes == 0 else (centre - reach) / scale,
        1.0 if successes == trials else (centre + reach) / scale,
    )


def newcombe_95(first: tuple[int, int], second: tuple[int, int]) -> tuple[float, float] | None:
    """The 95% score interval of one proportion minus an independent one (Newcombe 1998).

    Each is given as successes and trials.
    """
    one, other = wilson_95(*first), wilson_95(*second)
    if one is None or other is None:
        return None
    a, b = first[0] / first[1], second[0] / second[1]
    below, above = math.hypot(a - one[0], other[1] - b), math.hypot(one[1] - a, b - other[0])
    return a - b - below, a - b + above
