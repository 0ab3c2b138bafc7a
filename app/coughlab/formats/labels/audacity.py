"""Audacity labels, and any other list of start, end and text that has no header."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from coughlab.errors import CoughLabError
from coughlab.formats._rows import Place, Row, text_rows
from coughlab.formats.labels._model import Label, LabelFile
from coughlab.formats.labels._times import TIME, check_times, seconds, spelled
from coughlab.formats.text import Text

_TIME = f'"?({TIME.pattern})"?'
_SPACED = re.compile(rf"\s*{_TIME}(?:\s+{_TIME})?(?:\s+(.*))?", re.DOTALL)
_POINTED = r'"?[0-9:.eE+-]{1,40}"?'
_STARTS = {
    " ": re.compile(rf"\s*{_TIME}\s+{_TIME}(\s|$)"),
    ";": re.compile(rf"\s*{_TIME} *; *{_TIME} *(;|$)"),
    # Two whole numbers and a comma could as well be one number.
    ",": re.compile(rf"(?!\s*[0-9:]+,[0-9]+\s*$)\s*{_POINTED} *, *{_POINTED} *(,|$)"),
}
_SKIPPED = re.compile(r"\s*[\\#]|[\s,;]*$")  # A backslash starts a label's frequency range.


def recognises(start: str) -> bool:
    return _separator(_first_lines(start)[:1]) is not None


def has_times(start: str) -> bool:
    """Whether some early line is a label, though the first may not be."""
    lines = _first_lines(start)
    return _separator(lines) is not None or all(map(_SPACED.fullmatch, lines))


def parse(content: str, path: Path) -> LabelFile:
    separator = _separator(_first_lines(content[: 2**16])) or " "
    if separator == " ":
        return from_rows(_spaced_rows(content, path))
    rows = [row for row in text_rows(content, path, separator) if not _is_remark(row)]
    for row in rows if separator == "," else ():
        if len(row.cells) > 3 and all(cell.isdecimal() for cell in row.cells[:4]):
            cause = "commas seem to mark both decimals and columns; use decimal points"
            raise CoughLabError(f"{row.place}: {cause}")
    return from_rows(rows)


def from_rows(rows: Iterable[Row]) -> LabelFile:
    """Start, end and text in the first three cells. With no end, a label is a point."""
    labels, lone_time = [], None
    for row in rows:
        start_s = seconds(row.cell(0), row.place)
        end_s = seconds(row.cell(1), row.place) if row.cell(1) else start_s
        check_times(start_s, end_s, row.place)
        if not row.cell(1):
            lone_time = lone_time or row
        labels.append(Label(start_s, end_s, row.cell(2), note=" ".join(row.cells[3:]).strip()))
    if lone_time and any(label.end_s > label.start_s for label in labels):
        raise CoughLabError(f"{lone_time.place}: the label has a start but no end time")
    if lone_time and "," in lone_time.cell(0):
        cause = f"{lone_time.cell(0)!r} could be one time or two; use decimal points"
        raise CoughLabError(f"{lone_time.place}: {cause}")
    return LabelFile(labels)


def render(file: LabelFile) -> str:
    return "".join(
        f"{spelled(label.start_s)}\t{spelled(label.end_s)}\t{' '.join(label.text.split())}\n"
        for label in file.labels
    )


def _first_lines(start: str) -> list[str]:
    return [line[:200] for line in Text(start).lines()[:200] if not _SKIPPED.match(line)]


def _separator(lines: list[str]) -> str | None:
    found = (mark for line in lines for mark, start in _STARTS.items() if start.match(line))
    return next(found, None)


def _is_remark(row: Row) -> bool:
    return row.cell(0).startswith(("\\", "#"))


def _spaced_rows(content: str, path: Path) -> Iterator[Row]:
    for number, line in enumerate(Text(content).lines(), 1):
        if _SKIPPED.match(line):
            continue
        place = Place(path, None, number)
        found = _SPACED.fullmatch(line.lstrip("\ufeff"))
        if not found or (not found[2] and found[3] and found[3][0].isdigit()):
            cause = f"expected a start and an end time, not {line.strip()[:40]!r}"
            raise CoughLabError(f"{place}: {cause}")
        text = (cell.strip() for cell in (found[3] or "").split("\t"))
        yield Row(place, (found[1], found[2] or "", *text))
