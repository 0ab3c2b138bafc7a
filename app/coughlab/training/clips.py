"""Recordings of any length, cut into short clips of which a bounded number is held in memory."""

import heapq
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import TYPE_CHECKING

import numpy as np
import soxr

from coughlab.progress import Progress, part
from coughlab.segmenters.learned.features import RATE_HZ
from coughlab.sound import Samples, Sound, Span

if TYPE_CHECKING:
    from coughlab.training.sources import Source

_CLIP_S = 10
_MOST_OF_A_KIND = 500  # with coughs, and without: some 160 MB each
_LEVEL_FRAME = RATE_HZ // 20


@dataclass(frozen=True, eq=False)
class Clip:
    """Samples at the network's rate. `source` is the place of its recording among the sources."""

    samples: Samples
    coughs: tuple[Span, ...]
    source: int = 0


def cut_clips(sources: "Sequence[Source]", *, seed: int, progress: Progress) -> list[Clip]:
    """All clips or, if there are too many, a weighted sample (Efraimidis and Spirakis 2006)."""
    rng, order = np.random.default_rng(seed), count()
    kinds: tuple[list[tuple[float, int, Clip]], ...] = ([], [])
    for index, source in enumerate(sources):
        with source.open() as sound:
            for clip in _clips(sound, source.coughs, index, part(progress, index, len(sources))):
                kept = kinds[bool(clip.coughs)]
                heapq.heappush(kept, (-rng.exponential() / _worth(clip), next(order), clip))
                if len(kept) > _MOST_OF_A_KIND:
                    heapq.heappop(kept)
    return [clip for _, _, clip in sorted(kinds[0] + kinds[1], key=lambda entry: entry[1])]


def _clips(sound: Sound, coughs: Sequence[Span], index: int, progress: Progress) -> Iterator[Clip]:
    scale = RATE_HZ / sound.rate_hz
    for start, end in pairwise(_cuts(sound, coughs)):
        progress(start / sound.frames)
        inside = coughs[bisect_left(coughs, (start,)) : bisect_left(coughs, (end,))]
        spans = (Span(round((a - start) * scale), round((b - start) * scale)) for a, b in inside)
        samples = soxr.resample(sound.read(start, end), sound.rate_hz, RATE_HZ)
        yield Clip(samples, tuple(spans), index)


def _cuts(sound: Sound, coughs: Sequence[Span]) -> list[int]:
    """Both ends, and about every `_CLIP_S` between them, but never inside a cough."""
    length = _CLIP_S * sound.rate_hz
    cuts, waiting = [0], list(reversed(coughs))
    while cuts[-1] < sound.frames:
        cut = cuts[-1] + length
        while waiting and waiting[-1].start < cut:
            cut = max(cut, waiting.pop().end)
        cuts.append(cut if cut + length // 2 < sound.frames else sound.frames)
    return cuts


def _worth(clip: Clip) -> float:
    """Most of a day is steady noise, which teaches little: prefer clips whose level changes."""
    whole = clip.samples[: len(clip.samples) // _LEVEL_FRAME * _LEVEL_FRAME]
    if clip.coughs or not len(whole):
        return 1.0
    power = np.square(whole.reshape(-1, _LEVEL_FRAME), dtype=float).mean(axis=1) + 1e-12
    return float(min(power.max() / np.median(power), 10) ** 2)
