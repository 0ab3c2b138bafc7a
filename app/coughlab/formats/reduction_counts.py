"""A table of the counts A, B and C that validate a reduction."""

from pathlib import Path

from coughlab.errors import CoughLabError
from coughlab.formats.tables import Columns, Row, Table, read_tables
from coughlab.stats.reduction import PIECE_S, Tally

_SECONDS = {"s": 1, "min": 60, "h": 3600}
_WORDS = {
    "s": ("s", "seconds", "sec"),
    "min": ("min", "minutes", "mins"),
    "h": ("h", "hours", "hr"),
}
_LENGTH, _KEPT = ("length", "duration", "original length"), ("kept", "kept length")
_TOTALS = ("total", "totals", "overall", "sum", "all")


def _timed(names: tuple[str, ...], unit: str) -> list[str]:
    return [f"{name} {word}" for name in names for word in _WORDS[unit]]


_COLUMNS = Columns(
    {
        "name": ("recording", "name", "subject", "patient", "participant", "file", "id"),
        "A": ("A", "count A", "original", "original count", "full", "full file count"),
        "B": ("B", "count B", "positive", "positive count", "positive file count"),
        "C": ("C", "count C", "negative", "negative count", "negative file count", "missed"),
        **{f"length in {unit}": _timed((*_LENGTH, ""), unit) for unit in _SECONDS},
        **{f"kept in {unit}": _timed(_KEPT, unit) for unit in _SECONDS},
        "bare length": _LENGTH,
        "bare kept": _KEPT,
    },
    required=("A", "B", "C"),
)


def read_counts(path: Path) -> tuple[list[Tally], list[str]]:
    """The rows of a CSV file or of every sheet of a workbook, and warnings."""
    tables, warnings = read_tables(path, _COLUMNS)
    tallies = []
    for table in tables:
        _check_units(table)
        if not any(f"length in {unit}" in table.columns for unit in _SECONDS):
            warnings.append(f"{path}: no column “Length (min)”, so each row counts as 15 min")
        for row in table.rows:
            if table.text(row, "name").casefold().rstrip(":") in _TOTALS:
                warnings.append(f"{row.place}: skipped: it is a total")
            elif any(table.text(row, letter) for letter in "ABC"):
                tallies.append(_tally(table, row, table.header.place.sheet or path.stem))
            else:
                warnings.append(f"{row.place}: skipped: it has no counts")
    if not tallies:
        raise CoughLabError(f"{path}: holds no counts")
    return tallies, warnings


def _check_units(table: Table) -> None:
    for name in ("bare length", "bare kept"):
        if heading := table.text(table.header, name):
            raise CoughLabError(
                f"{table.header.place}: the column {heading!r} has no unit; "
                f"add (s), (min) or (h) to its heading"
            )


def _tally(table: Table, row: Row, default_name: str) -> Tally:
    a, b, c = (_needed(table, row, letter) for letter in "ABC")
    duration_s, kept_s = float(PIECE_S), None
    for unit, seconds in _SECONDS.items():
        if f"length in {unit}" in table.columns:
            duration_s = seconds * _needed(table, row, f"length in {unit}")
        if (kept := table.number(row, f"kept in {unit}")) is not None:
            kept_s = seconds * kept
    for letter, count in zip("ABC", (a, b, c), strict=True):
        # 1.000 is a thousand in much of Europe, and one elsewhere.
        text = table.text(row, letter)
        if not count.is_integer() or (count and text[-4:-3] in (".", ",")):
            raise CoughLabError(f"{row.place}: {letter} must be a plain whole number, not {text!r}")
    try:
        name = table.text(row, "name") or default_name
        return Tally(name, duration_s, kept_s, int(a), int(b), int(c))
    except CoughLabError as error:
        raise CoughLabError(f"{row.place}: {error}") from error


def _needed(table: Table, row: Row, name: str) -> float:
    value = table.number(row, name)
    if value is None:
        raise CoughLabError(f"{row.place}: {name} is empty")
    return value
