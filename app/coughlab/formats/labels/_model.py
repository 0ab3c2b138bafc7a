"""What every label format is read into and written from."""

from dataclasses import dataclass, field
from typing import NamedTuple

MAX_LABELS = 1_000_000
MAX_NESTING = 100

UNLABELLED = "unlabelled"
"""Stands for a blank label where a blank cannot be kept."""


class Label(NamedTuple):
    """An interval, or a point if `start_s == end_s`. Text that the file lacks is empty.

    `voiced_s` is where a cough's voiced phase begins.
    """

    start_s: float
    end_s: float
    text: str = ""
    tier: str = ""
    recording: str = ""
    note: str = ""
    voiced_s: float | None = None


@dataclass
class LabelFile:
    """`recordings` are those that the file names, even with no label; most files name none."""

    labels: list[Label] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    recordings: list[str] = field(default_factory=list)
    duration_s: float | None = None
