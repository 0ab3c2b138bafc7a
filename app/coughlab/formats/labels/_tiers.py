"""Fit labels into Praat's tiers, and get them back.

A tier holds intervals that do not overlap, or points at different times, each with one text.
What does not fit goes to tiers named after it: `A [2]`, `A [points]`, `A [notes]`, `A [voiced]`.
"""

import heapq
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from coughlab.formats.labels._model import UNLABELLED, Label

_DEFAULT_NAME = "labels"
_OVERFLOW = re.compile(r"(.*) \[(?:points|(?:points )?[0-9]+)\]", re.DOTALL)


class Tier(NamedTuple):
    name: str
    points: bool
    labels: list[Label]


def spread(labels: Iterable[Label]) -> list[Tier]:
    """At least one tier, as Praat demands."""
    by_tier: dict[str, list[Label]] = defaultdict(list)
    for label in labels:
        label = label._replace(start_s=round(label.start_s, 9), end_s=round(label.end_s, 9))
        by_tier[label.tier or _DEFAULT_NAME].append(label)
    tiers = [tier for name, members in by_tier.items() for tier in _spread_one(name, members)]
    return tiers or [Tier(_DEFAULT_NAME, False, [])]


def gather(tiers: list[Tier]) -> list[Label]:
    """The inverse of `spread`. Tiers that it did not make stay as they are."""
    labels: list[Label] = []
    names = {tier.name for tier in tiers}
    owner = None
    start = 0
    for tier in tiers:
        if owner is not None and tier.name in (f"{owner} [notes]", f"{owner} [voiced]"):
            attach = _attach_notes if tier.name.endswith("[notes]") else _attach_voiced
            labels[start:] = attach(labels[start:], tier.labels)
            continue
        overflow = _OVERFLOW.fullmatch(tier.name)
        name = overflow[1] if overflow and overflow[1] in names else tier.name
        owner, start = tier.name, len(labels)
        labels += (label._replace(tier=name) for label in tier.labels)
    return labels


def _spread_one(name: str, labels: list[Label]) -> Iterator[Tier]:
    labels.sort(key=lambda label: label[:2])
    intervals = _layers(label for label in labels if label.end_s > label.start_s)
    points = _layers(label for label in labels if label.end_s == label.start_s)
    for are_points, layers in ((False, intervals), (True, points)):
        for number, layer in enumerate(layers, 1):
            kind = "points" if are_points and intervals else ""
            suffix = f"{kind} {number if number > 1 else ''}".strip()
            yield from _with_details(f"{name} [{suffix}]" if suffix else name, are_points, layer)


def _with_details(name: str, points: bool, labels: list[Label]) -> Iterator[Tier]:
    blank = "" if points else UNLABELLED
    yield Tier(name, points, [item._replace(text=item.text.strip() or blank) for item in labels])
    if notes := [item._replace(text=item.note) for item in labels if item.note.strip()]:
        yield Tier(f"{name} [notes]", points, notes)
    voiced = [
        Label(item.voiced_s, item.voiced_s, "voiced")
        for item in labels
        if item.voiced_s is not None and item.start_s < item.voiced_s < item.end_s
    ]
    if voiced:
        yield Tier(f"{name} [voiced]", True, voiced)


def _layers(labels: Iterable[Label]) -> list[list[Label]]:
    """Each of the sorted labels goes to the first layer that is free at its start."""
    layers: list[list[Label]] = []
    busy: list[tuple[float, bool, int]] = []
    free: list[int] = []
    for label in labels:
        while busy and busy[0][:2] <= (label.start_s, False):
            heapq.heappush(free, heapq.heappop(busy)[2])
        index = heapq.heappop(free) if free else len(layers)
        if index == len(layers):
            layers.append([])
        layers[index].append(label)
        heapq.heappush(busy, (label.end_s, label.end_s == label.start_s, index))
    return layers


def _holder(labels: list[Label], time_s: float) -> int | None:
    index = bisect_right(labels, time_s, key=lambda label: label.start_s) - 1
    return index if index >= 0 and time_s <= labels[index].end_s else None


def _attach_notes(labels: list[Label], notes: list[Label]) -> list[Label]:
    """By its middle, a note still finds a label whose edges were moved in Praat."""
    strays = []
    for note in notes:
        index = _holder(labels, (note.start_s + note.end_s) / 2)
        if index is None or labels[index].note:
            strays.append(note)
        else:
            labels[index] = labels[index]._replace(note=note.text)
    return sorted(labels + strays, key=lambda label: label.start_s)


def _attach_voiced(labels: list[Label], marks: list[Label]) -> list[Label]:
    strays = []
    for mark in marks:
        index = _holder(labels, mark.start_s)
        if index is None or labels[index].voiced_s is not None:
            strays.append(mark)
        else:
            labels[index] = labels[index]._replace(voiced_s=mark.start_s)
    return sorted(labels + strays, key=lambda label: label.start_s)
