"""Train a model, and measure the same recipe on recordings that it has not heard."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

from coughlab.errors import CoughLabError
from coughlab.progress import Progress, unwatched
from coughlab.segmenters.learned.model import Calibration, Model
from coughlab.segmenters.learned.network import MEL
from coughlab.training._workers import Job, fit_all
from coughlab.training.excerpts import Excerpt, cut_excerpts
from coughlab.training.sources import Labelled, Source
from coughlab.weights import load_model
from coughlab.wording import counted, duration

STEPS = 1200
ADAPTING_STEPS = 300
FEWEST_COUGHS = 10

_READING_SHARE = 0.03


class Fold(NamedTuple):
    model: Model
    left_out: list[Source]


class Trained(NamedTuple):
    """`model` has heard every source."""

    model: Model
    folds: list[Fold]


def require_pytorch() -> None:
    if find_spec("torch") and find_spec("threadpoolctl"):
        return
    if getattr(sys, "frozen", False):
        raise CoughLabError(
            "Training needs PyTorch, which this bundle lacks."
            ' Install CoughLab from its source folder with: python -m pip install ".[train]"'
        )
    raise CoughLabError(
        "Training needs the extra “train”, which is not installed."
        f' Add it with: "{sys.executable}" -m pip install torch threadpoolctl'
    )


def train(
    sources: Sequence[Source],
    *,
    name: str,
    seed: int = 0,
    folds: int = 0,
    steps: int | None = None,
    networks: int = 1,
    adapt: bool = False,
    progress: Progress = unwatched,
) -> Trained:
    """`adapt` starts from each network of the shipped model; else there are `networks` new ones.

    Errors call the sources `name`.
    """
    coughs = sum(len(source.coughs) for source in sources)
    if coughs < FEWEST_COUGHS:
        found = counted(coughs, "labelled cough")
        raise CoughLabError(f"{name}: has {found}; training needs {FEWEST_COUGHS} at least")
    if folds > (with_coughs := sum(bool(source.coughs) for source in sources)):
        found = counted(with_coughs, "recording")
        raise CoughLabError(f"{name}: has {found} with coughs, too few for {folds} folds")
    require_pytorch()
    steps = steps or (ADAPTING_STEPS if adapt else STEPS)
    start = load_model() if adapt else None
    excerpts = cut_excerpts(
        sources, seed=seed, progress=lambda share: progress(share * _READING_SHARE)
    )
    parts = split(sources, folds, seed=seed)
    heard = [
        excerpts,
        *([excerpt for excerpt in excerpts if excerpt.source not in part] for part in parts),
    ]
    if not all(any(excerpt.coughs for excerpt in some) for some in heard):
        raise CoughLabError(
            f"{name}: nearly all coughs are in one recording; it cannot be left out"
        )
    starts: list[Model | None] = [None] * networks
    if start:
        starts = [replace(start, networks=[weights]) for weights in start.networks]
    fitted = fit_all(
        [Job(some, steps, seed + at, each) for some in heard for at, each in enumerate(starts)],
        progress=lambda share: progress(_READING_SHARE + share * (1 - _READING_SHARE)),
    )
    teams = (fitted[at : at + len(starts)] for at in range(0, len(fitted), len(starts)))
    how = f"{'Adapted from the built-in model' if adapt else 'Trained'} in {steps:,} steps"
    whole, *partial = (
        replace(
            team[0],
            networks=[member.networks[0] for member in team],
            about=f"{how}, with seed {seed}, on {_extent(some)}.",
            calibration=start.calibration if start else Calibration(),
        )
        for team, some in zip(teams, heard, strict=True)
    )
    left_out = ([sources[index] for index in sorted(part)] for part in parts)
    return Trained(whole, list(map(Fold, partial, left_out)))


def split(sources: Sequence[Source], folds: int, *, seed: int) -> list[set[int]]:
    """The places of the sources, dealt at random: first those with coughs, then the others.

    Only a wholly labelled one can be scored, so the rest are never left out.
    """
    shuffled = np.random.default_rng(seed).permutation(len(sources)).tolist()
    whole = (index for index in shuffled if sources[index].labelled is Labelled.WHOLLY)
    order = sorted(whole, key=lambda index: not sources[index].coughs)
    return [set(order[fold::folds]) for fold in range(folds)]


def _extent(excerpts: Sequence[Excerpt]) -> str:
    coughs = counted(sum(len(excerpt.coughs) for excerpt in excerpts), "cough")
    if untimed := sum(each.labelled is Labelled.UNTIMED for each in excerpts):
        coughs += f" and {counted(untimed, 'untimed cough recording')}"
    length = duration(sum(len(excerpt.samples) for excerpt in excerpts) / MEL.rate_hz)
    recordings = counted(len({each.source for each in excerpts}), "recording")
    return f"{coughs} in {length} from {recordings}"
