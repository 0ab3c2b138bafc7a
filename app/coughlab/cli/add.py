"""`coughlab add`: prepare a cohort without a window. A second run does only what is left."""

import argparse
import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from coughlab.cli.options import ProgressLine, add_settings, assigned, chosen_method
from coughlab.cli.output import complain, warn
from coughlab.cli.table_options import add_table_options, table_choice, tell_readings
from coughlab.errors import CoughLabError
from coughlab.formats.dates import ORDERS
from coughlab.formats.sheets.choice import Choice
from coughlab.formats.sheets.reading import Preview
from coughlab.formats.visits import DIARY_COLUMNS, VISIT_COLUMNS, read_diary, read_visits
from coughlab.project.counts import preparing
from coughlab.project.counts.diaries import plan_sleep, store_sleep
from coughlab.project.counts.folders import LAYOUTS
from coughlab.project.counts.visit_tables import plan_visits, store_visits
from coughlab.project.segmenting import automatic_set, starting_settings
from coughlab.project.segments import COUGH, list_segments
from coughlab.project.sets import SegmentSet
from coughlab.project.store.database import Project
from coughlab.project.store.history import History
from coughlab.project.store.opening import new_project
from coughlab.project.studies.ratings import refuse_rater_file
from coughlab.segmenters.registry import METHODS, segmenter
from coughlab.settings import Settings
from coughlab.weights import BUILT_IN
from coughlab.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", type=Path, metavar="PROJECT", help="a .coughlab file, made if there is none")
    add("audio", type=Path, nargs="+", metavar="AUDIO", help="recordings, or folders of them")
    add("--join", action="store_true", help="make one recording of each folder's files")
    add(
        "--method",
        choices=METHODS,
        default=preparing.DEFAULT_METHOD,
        help="how to find coughs (default: %(default)s)",
    )
    add("--visits", type=Path, metavar="TABLE", help="columns file, subject, visit; group, start")
    add("--folders", choices=LAYOUTS, help="take subject and visit from the nearest folders' names")
    add("--diary", type=Path, metavar="TABLE", help="columns subject, visit, date, asleep, awake")
    add("--dates", choices=ORDERS, help="how to read 03/04/2026, in tables and in file names")
    add_table_options(parser, roles=list({**VISIT_COLUMNS.headings, **DIARY_COLUMNS.headings}))
    add_settings(parser, {name: segmenter(name).settings_type for name in METHODS})


def run(args: argparse.Namespace) -> int:
    """Whatever may be refused comes before the night's work."""
    method, settings = chosen_method(args)
    choice = replace(table_choice(args), dates=args.dates or "")
    visits = args.visits and read_visits(args.visits, choice)
    diary = args.diary and read_diary(args.diary, Choice(dates=choice.dates) if visits else choice)
    with _project(args.project, args.audio) as project:
        refuse_rater_file(project)
        day_first, history = args.dates == ORDERS[0] if args.dates else None, History(project)
        with ProgressLine("Adding") as line:
            added = preparing.add_audio(
                project,
                args.audio,
                join=args.join,
                day_first=day_first,
                layout=args.folders,
                progress=line,
            )
        for problem in added.problems:
            complain(problem)
        if visits:
            store_visits(history, (plan := plan_visits(project, visits)).value)
            _tell(args.visits, plan)
        if diary:
            store_sleep(history, (sleep := plan_sleep(project, diary)).value)
            _tell(args.diary, sleep)
        if not added.ids:
            return 1
        if "model" not in assigned(args):
            settings = _with_kept_model(project, method.name, settings)
        failed = _find(project, automatic_set(project, method.name, settings), added.ids)
    return 1 if failed or added.failed else 0


def _with_kept_model(project: Project, method: str, settings: Settings) -> Settings:
    kept = starting_settings(project, method).values().get("model", BUILT_IN)
    if kept == BUILT_IN:
        return settings
    complain(
        f"This project keeps its model, {kept}, so that visits can be compared."
        f" To use the newer one, add every recording with --set model={BUILT_IN}"
    )
    return settings.from_values({**settings.values(), "model": kept})


def _project(path: Path, audio: Sequence[Path]) -> Project:
    if os.path.lexists(path):
        return Project.open(path)
    if not any(map(os.path.exists, audio)):
        raise CoughLabError(f"{audio[0]}: no such file or folder")
    return new_project(path)


def _tell(path: Path, plan: Preview[Any]) -> None:
    tell_readings(plan.readings)
    complain(f"{path}: {plan.summary}")
    for problem in plan.problems:
        warn(problem)


def _find(project: Project, target: SegmentSet, ids: Sequence[int]) -> int:
    """A line for each recording, so that a log shows progress too. Gives how many failed."""
    todo, failed = preparing.still_to_do(project, target, ids), 0
    before = len(set(ids)) - len(todo)
    complain(f"{target.name}: {counted(len(todo), 'recording')} to do, {before:,} done before")
    with (
        ProgressLine("Finding coughs") as line,
        closing(preparing.find_in_each(project, target, todo, progress=line)) as outcomes,
    ):
        for number, (recording, _, error) in enumerate(outcomes, 1):
            found = list_segments(project, set_id=target.id, recording_id=recording.id, label=COUGH)
            failed += bool(error)
            line.clear()
            result = error or f"{recording.name}: {counted(len(found), 'detection')}"
            complain(f"{number} of {len(todo)}: {result}")
    return failed
