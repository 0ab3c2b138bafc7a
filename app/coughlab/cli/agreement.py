"""`coughlab agreement`: precision and rater agreement per segment set."""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path

from coughlab.cli.output import complain, print_json, warn
from coughlab.formats.ratings import read_ratings
from coughlab.project.database import Project, is_project
from coughlab.project.ratings import current_ratings
from coughlab.stats.agreement import Rating, SetAgreement, summarise

_UNDEFINED = "–"
_MAX_PROBLEMS_SHOWN = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "ratings",
        nargs="+",
        type=Path,
        metavar="RATINGS",
        help="a project, a long or wide table (CSV, XLSX), one workbook per rater, or their folder",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.add_argument("--encoding", help="code page of text that is not Unicode, such as cp1251")


def run(args: argparse.Namespace) -> int:
    found = read_ratings(args.ratings, encoding=args.encoding, read_other=_read_project)
    problems = sorted(found.problems, key=lambda problem: not problem.serious)
    shown = problems[:_MAX_PROBLEMS_SHOWN] if found.ratings else problems[:10]
    for problem in shown:
        (complain if problem.serious else warn)(problem.message)
    if len(problems) > len(shown):
        complain(f"{len(problems) - len(shown):,} more problems are not shown")
    failed = any(problem.serious for problem in problems)
    sets = summarise(found.ratings)
    if args.json and (sets or not failed):
        figures = {name: asdict(result) for name, result in sets.items()}
        print_json({"sets": figures, "problems": [problem.message for problem in problems]})
    elif sets:
        print(_table(sets))
    return int(failed)


def _read_project(path: Path) -> list[Rating] | None:
    # A pipe is no project, and looking at its first bytes would use them up.
    if not (path.is_file() and is_project(path)):
        return None
    with Project.open(path, read_only=True) as project:
        return current_ratings(project)


def _figure(value: float | None, style: str) -> str:
    return _UNDEFINED if value is None else format(value, style)


def _interval(result: SetAgreement) -> str:
    limits = result.precision_wilson_95
    return _UNDEFINED if limits is None else f"{100 * limits[0]:.1f}–{limits[1]:.1%}"


_ROWS: dict[str, Callable[[SetAgreement], object]] = {
    "Clips": lambda result: result.items,
    "Raters": lambda result: result.raters,
    "Voted single": lambda result: result.single,
    "Voted not single": lambda result: result.not_single,
    "Ties": lambda result: result.ties,
    "Precision": lambda result: _figure(result.precision, ".1%"),
    "  95% interval": _interval,
    "Fleiss' kappa": lambda result: _figure(result.fleiss_kappa, ".3f"),
    "  Band": lambda result: result.band or _UNDEFINED,
    "Observed agreement": lambda result: _figure(result.observed_agreement, ".3f"),
    "Gwet's AC1": lambda result: _figure(result.gwet_ac1, ".3f"),
    "Krippendorff's alpha": lambda result: _figure(result.krippendorff_alpha, ".3f"),
}


def _table(sets: Mapping[str, SetAgreement]) -> str:
    """One column per set, then whatever needs explaining."""
    columns = [[label.ljust(max(map(len, _ROWS))) for label in ("", *_ROWS)]]
    notes = []
    for given_name, result in sets.items():
        name = given_name if given_name.isprintable() else repr(given_name)
        cells = [name, *(str(figure(result)) for figure in _ROWS.values())]
        columns.append([cell.rjust(max(map(len, cells))) for cell in cells])
        if result.kappa_note:
            notes.append(f"{name}: {result.kappa_note}")
        if result.left_out and result.kappa_items:
            count = f"{result.left_out} of {result.items} clips"
            notes.append(f"{name}: Kappa leaves out {count}, which not every rater has rated.")
    lines = ["   ".join(row) for row in zip(*columns, strict=True)]
    return "\n".join([*lines, "", *notes]).rstrip()
