"""The formats that we write."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from coughlab.files import whole_file
from coughlab.formats.labels import audacity, raven, table, textgrid
from coughlab.formats.labels._model import LabelFile


@dataclass(frozen=True)
class Format:
    """`holds_many` means recordings; `holds_details` tiers, notes and voiced boundaries."""

    title: str
    suffix: str
    render: Callable[[LabelFile], str]
    holds_many: bool = False
    holds_details: bool = True

    def losses(self, file: LabelFile) -> list[str]:
        """A line that says what `file` loses in this format, if anything."""
        details = {
            "tiers": len({label.tier for label in file.labels}) > 1,
            "notes": any(label.note for label in file.labels),
            "voiced boundaries": any(label.voiced_s is not None for label in file.labels),
        }
        lost = " or ".join(name for name, present in details.items() if present)
        if self.holds_details or not lost:
            return []
        return [f"{self.title} cannot hold {lost}; the other formats do"]


FORMATS = {
    "audacity": Format("Audacity labels", ".txt", audacity.render, holds_details=False),
    "textgrid": Format("Praat TextGrid", ".TextGrid", textgrid.render),
    "raven": Format("Raven selection table", ".Table.1.selections.txt", raven.render),
    "csv": Format("CSV table", ".csv", table.render, holds_many=True),
}


def write_labels(path: Path, file: LabelFile, kind: Format, *, overwrite: bool = False) -> None:
    """Write UTF-8, whole or not at all."""
    text = kind.render(file)
    # Excel needs the byte-order mark to read accents; the other programs do not expect one.
    encoding = "utf-8-sig" if kind.suffix == ".csv" and not text.isascii() else "utf-8"
    with whole_file(path, overwrite=overwrite) as draft:
        draft.write_bytes(text.encode(encoding, errors="replace"))
