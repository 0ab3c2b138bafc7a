"""Train a model, and measure the same recipe on recordings that it has not heard."""

import sys
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import count
from typing import NamedTuple

import numpy as np

from coughlab.errors import CoughLabError
from coughlab.progress import Progress, unwatched
from coughlab.segmenters.learned.features import RATE_HZ
from coughlab.training._workers import Job, fit_all
from coughlab.training.clips import Clip, cut_clips
from coughlab.training.sources import Source
from coughlab.weights import Model, load_model
from coughlab.wording import counted, duration

STEPS = 800
ADAPTING_STEPS = 300
FEWEST_COUGHS = 10

_NETWORKS = 2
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
    adapt: bool = False,
    progress: Progress = unwatched,
) -> Trained:
    """`adapt` starts from the shipped model, not from nothing. Errors call the sources `name`."""
    coughs = sum(len(source.coughs) for source in sources)
    if coughs < FEWEST_COUGHS:
        found = counted(coughs, "labelled cough")
        raise CoughLabError(f"{name}: has {found}; training needs {FEWEST_COUGHS} at least")
    if folds > (with_coughs := sum(bool(source.coughs) for source in sources)):
        found = counted(with_coughs, "recording")
        raise CoughLabError(f"{name}: has {found} with coughs, too few for {folds} folds")
    require_pytorch()
    steps = steps or (ADAPTING_STEPS if adapt else STEPS)
    starts = load_model().networks if adapt else [None] * _NETWORKS
    clips = cut_clips(sources, seed=seed, progress=lambda share: progress(share * _READING_SHARE))
    parts = split(sources, folds, seed=seed)
    heard = [clips, *([clip for clip in clips if clip.source not in part] for part in parts)]
    if not all(any(clip.coughs for clip in some) for some in heard):
        raise CoughLabError(
            f"{name}: nearly all coughs are in one recording; it cannot be left out"
        )
    fitted = fit_all(
        [
            Job(some, steps, seed * len(starts) + index, start)
            for some in heard
            for index, start in enumerate(starts)
        ],
        progress=lambda share: progress(_READING_SHARE + share * (1 - _READING_SHARE)),
    )
    how = f"{'Adapted from the built-in model' if adapt else 'Trained'} in {steps:,} steps"
    whole, *partial = (
        Model(fitted[at : at + len(starts)], f"{how}, with seed {seed}, on {_extent(some)}.")
        for at, some in zip(count(0, len(starts)), heard)
    )
    left_out = ([sources[index] for index in sorted(part)] for part in parts)
    return Trained(whole, list(map(Fold, partial, left_out)))


def split(sources: Sequence[Source], folds: int, *, seed: int) -> list[set[int]]:
    """The places of the sources, dealt at random: first those with coughs, then the others."""
    shuffled = np.random.default_rng(seed).permutation(len(sources)).tolist()
    order = sorted(shuffled, key=lambda index: not sources[index].coughs)
    return [set(order[fold::folds]) for fold in range(folds)]


def _extent(clips: Sequence[Clip]) -> str:
    coughs = counted(sum(len(clip.coughs) for clip in clips), "cough")
    length = duration(sum(len(clip.samples) for clip in clips) / RATE_HZ)
    return f"{coughs} in {length} from {counted(len({clip.source for clip in clips}), 'recording')}"
