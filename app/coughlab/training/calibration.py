"""Make a model's confidence a probability, on excerpts that it has not heard (Platt 1999)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from coughlab.segmenters.learned.method import hear
from coughlab.segmenters.learned.model import Calibration, Model
from coughlab.segmenters.learned.network import MEL
from coughlab.sound import ArraySound, Samples, Span
from coughlab.training.excerpts import Excerpt

COUGHS_PER_HOUR = 125
"""In an hour of other sounds without a pause: this many in bouts, and as many alone."""

_MIXTURES = 8
# The validation part has too few doubtful coughs to settle `bout`. This is from cross-validation.
_EXPECTED = Calibration(bout=2.0)


def lies_in(found: Span, coughs: Sequence[Span]) -> bool:
    """What a confidence is the probability of: a third of the segment or more is labelled cough.

    It does not ask how the coughs of a bout are parted, for there the labels disagree too.
    """
    shared = sum(max(0, min(found.end, end) - max(found.start, start)) for start, end in coughs)
    return 3 * shared >= found.end - found.start


class Verdict(NamedTuple):
    """A candidate, whether it is a cough, and how much it counts."""

    level: float
    beside: float
    right: bool
    weight: float = 1.0


def judged(sound: ArraySound, coughs: Sequence[Span], model: Model) -> list[Verdict]:
    return [Verdict(it.level, it.beside, lies_in(span, coughs)) for span, it in hear(sound, model)]


def calibrate(model: Model, excerpts: Sequence[Excerpt], *, seed: int) -> Calibration:
    """Coughs are heard as they are, and over other sounds."""
    rng, model = np.random.default_rng(seed), replace(model, screen=None)
    timed = [each for each in excerpts if each.coughs]
    others = [each for each in excerpts if not each.has_coughs]
    hours = sum(len(each.samples) for each in others) / MEL.rate_hz / 3600
    weight = COUGHS_PER_HOUR * hours / (_MIXTURES * sum(len(each.coughs) for each in timed))
    among_coughs = [
        verdict._replace(weight=weight)
        for each in timed
        for samples in _mixtures(each, others, rng)
        for verdict in judged(ArraySound(samples, MEL.rate_hz), each.coughs, model)
    ]
    # People who cough on request seldom cough only once, so each cough also counts as a lone one.
    alone = [verdict._replace(beside=0.0) for verdict in among_coughs if verdict.right]
    elsewhere = [
        verdict
        for each in others
        for verdict in judged(ArraySound(_level(each), MEL.rate_hz), [], model)
    ]
    return fitted(among_coughs + alone + elsewhere)


def fitted(verdicts: Sequence[Verdict]) -> Calibration:
    """Logistic regression, drawn gently towards what is expected."""
    levels, beside, right, weights = np.transpose(verdicts)
    terms = np.stack([logit(np.clip(levels, 1e-4, 1 - 1e-4)), np.ones(len(levels)), beside])

    def loss(line: Samples) -> tuple[float, Samples]:
        guess, pull = line @ terms, line - _EXPECTED
        error = weights * (expit(guess) - right)
        value = weights @ (np.logaddexp(0, guess) - right * guess) + pull @ pull / 2
        return float(value), terms @ error + pull

    return Calibration(*minimize(loss, Calibration(), jac=True).x.round(3).tolist())


def _mixtures(
    excerpt: Excerpt, others: Sequence[Excerpt], rng: np.random.Generator
) -> Iterator[Samples]:
    """Alone, and then over other sounds that are 0 to 30 dB fainter."""
    yield (samples := _level(excerpt))
    lengths = np.array([len(each.samples) for each in others])
    for index in rng.choice(len(others), _MIXTURES - 1, p=lengths / lengths.sum()):
        yield samples + np.resize(_level(others[index]), len(samples)) * 10 ** rng.uniform(-1.5, 0)


def _level(excerpt: Excerpt) -> Samples:
    """With its loudest 100 ms at an RMS of 0.05."""
    samples, step = excerpt.samples.astype(np.float32), MEL.rate_hz // 10
    power = np.add.reduceat(np.square(samples), np.arange(0, len(samples), step)) / step
    samples *= 0.05 / (float(power.max()) ** 0.5 + 1e-9)
    return samples
