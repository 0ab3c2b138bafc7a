"""Counts by subject and visit, each subject's line, and the change from baseline."""

from collections.abc import Sequence
from itertools import pairwise

from coughlab.charts.description import (
    Axis,
    Chart,
    Colour,
    Intervals,
    Line,
    Points,
    Rule,
    Series,
    categories,
)
from coughlab.names import natural_key
from coughlab.progress import Progress, unwatched
from coughlab.project.counts.choice import CountChoice, count_choice
from coughlab.project.counts.cohort import Cohort, GroupChange, VisitCounts, cohort
from coughlab.project.counts.counting import count_set
from coughlab.project.counts.periods import STATES
from coughlab.project.recordings import list_recordings
from coughlab.project.sets import get_set
from coughlab.project.store.database import Project
from coughlab.project.subjects import list_visits
from coughlab.results.blocks import (
    Block,
    Cell,
    Head,
    Paragraph,
    Section,
    Table,
    Value,
    interval,
    number,
)
from coughlab.results.counts import basis
from coughlab.stats.counts import Counts
from coughlab.wording import counted, decimal

TITLE = "Subjects and visits"
_METHOD = (
    "A visit’s rate is all its coughs over all its hours that count; the estimate is used where "
    "there is one. The ratio is the geometric mean at a visit over that at baseline, of the "
    "subjects who have both: 0.50 is a fall by half. Its interval is the paired t interval of the "
    "logarithms. A count of 0 has no logarithm, so the chart and the ratio take it as half a cough."
)


def build(project: Project, progress: Progress = unwatched) -> Section | None:
    choice = count_choice(project)
    return visits_section(project, choice, counted_cohort(project, choice, progress=progress))


def counted_cohort(
    project: Project, choice: CountChoice, *, progress: Progress = unwatched
) -> Cohort:
    visits, set_id = list_visits(project), choice.set_id
    wanted = [item for item in list_recordings(project) if item.id in visits]
    if set_id is None or not wanted:
        return cohort(project, [])
    found = count_set(project, set_id, wanted, settings=choice.settings, progress=progress)
    return cohort(project, found)


def visits_section(project: Project, choice: CountChoice, found: Cohort) -> Section | None:
    """A visit's row is keyed by its first recording's id and None."""
    if choice.set_id is None or not found.rows:
        return None
    recordings = [item for row in found.rows for item in row.recordings]
    blocks: list[Block] = [
        Paragraph(_scope(project, found, get_set(project, choice.set_id).name, len(recordings))),
        *basis.cautions(recordings),
        _by_visit(found),
    ]
    if changes := found.changes():
        blocks += [_lines(found), _ratios(found, changes), _changes(found, changes)]
        blocks.append(Paragraph(_METHOD, muted=True))
    return Section(TITLE, blocks)


def _scope(project: Project, found: Cohort, set_name: str, recordings: int) -> str:
    subjects = counted(len({row.subject for row in found.rows}), "subject")
    named, everything = len(list_visits(project)), project.value("SELECT count(*) FROM recordings")
    left = (everything - named, "without a subject"), (named - recordings, "not yet counted")
    notes = [f"{counted(count, 'recording')} {why}" for count, why in left if count]
    text = f"The coughs of “{set_name}” in {counted(len(found.rows), 'visit')} of {subjects}."
    return text + f" Left out: {', '.join(notes)}." * bool(notes)


def _by_visit(found: Cohort) -> Table:
    flag = f"under {found.settings.least_hours:g} h"
    columns: list[Head | str] = [
        *("Subject", "Visit", "Group", "Date"),
        Head("Hours", "The hours that count: no gaps, and no excluded time"),
        Head("Flag", "Whether the visit is short"),
        *("Coughs", "Per hour", "Per hour awake", "Per hour asleep", "Bouts"),
        basis.REVIEWED_HEAD,
        *basis.ESTIMATE_HEADS,
    ]
    rows: list[list[Cell | Value]] = [
        [
            *(row.subject, row.visit, row.group),
            f"{row.started_at:%Y-%m-%d}" if row.started_at else "",
            number(row.tally.total.hours, 2),
            flag * row.short,
            row.tally.total.coughs,
            number(row.tally.total.coughs_per_hour, 1),
            *(number(row.tally.per_hour(state), 1) for state in STATES),
            row.tally.total.bouts,
            basis.share_reviewed(row.tally.total),
            *basis.estimate_cells(row.tally),
        ]
        for row in found.rows
    ]
    keys = [(row.recordings[0].recording.id, None) for row in found.rows]
    table = Table("By subject and visit", columns, rows, keys=keys, print_rows=1000)
    return table.without_empty("Group", "Date", "Flag", *basis.ESTIMATE_TITLES)


def _group_name(found: Cohort, group: str) -> str:
    return group or ("(no group)" if found.grouping else "All subjects")


def _colours(found: Cohort) -> dict[str, Colour]:
    groups = sorted({row.group for row in found.rows}, key=natural_key)
    return {group: place for place, group in enumerate(groups)}


def _lines(found: Cohort) -> Chart:
    """A step has the colour of the group at its later visit."""
    rows, series = [row for row in found.rows if row.visit and row.rate], list[Series]()
    x = {name: float(place) for place, name in enumerate(found.visits)}
    for group, colour in _colours(found).items():
        steps = [
            end
            for first, second in pairwise(rows)
            if first.subject == second.subject and second.group == group
            for end in (first, second, None)
        ]
        across, up = [x[it.visit] if it else None for it in steps], [_rate(it) for it in steps]
        series.append(Line(across, up, colour=colour, width=1.2, opacity=0.7))
        for marker, zero in (("dot", False), ("ring", True)):
            if own := [row for row in rows if row.group == group and (not row.tally.best) == zero]:
                series.append(
                    Points(
                        [x[row.visit] for row in own],
                        [row.rate for row in own],
                        name=_group_name(found, group) + ", no coughs" * zero,
                        colour=colour,
                        marker=marker,
                        tips=list(map(_tip, own)),
                    )
                )
    up_axis = Axis("Coughs per hour (log scale)", log=True)
    return Chart("Each subject over the visits", series, categories(found.visits), up_axis)


def _rate(row: VisitCounts | None) -> float | None:
    return row.rate if row else None


def _tip(row: VisitCounts) -> str:
    rate = decimal(row.tally.best / row.tally.total.hours, 1)
    return f"{row.subject}, {row.visit}: {rate} per hour"


def _ratios(found: Cohort, changes: Sequence[GroupChange]) -> Chart:
    colours = _colours(found)
    names = [f"{_group_name(found, item.group)}, {item.visit}" for item in changes]
    estimates = Intervals(
        [item.change.ratio if item.change else None for item in changes],
        [item.change.interval if item.change else None for item in changes],
        colours=[colours[item.group] for item in changes],
    )
    across = Axis(f"Ratio to {found.baseline} (log scale)", log=True)
    return Chart("Change from baseline", [Rule(x=1), estimates], across, categories(names))


def _changes(found: Cohort, changes: Sequence[GroupChange]) -> Table:
    columns: list[Head | str] = [
        *("Group", "Visit"),
        Head("Subjects", "Those with a count at both visits"),
        Head("At baseline", "The geometric mean of their coughs per hour"),
        Head("At the visit", "The geometric mean of their coughs per hour"),
        Head("Ratio", "Of the geometric means. Under 1 is a fall"),
        Head("95% interval", "Of the ratio. It needs two subjects"),
        basis.REVIEWED_HEAD,
        Head("Zeros", "Counts of 0 among these, each taken as half a cough"),
        Head("Short visits", "Flagged visits among these"),
        Head("No baseline", "Subjects who are left out for that reason"),
    ]
    rows: list[list[Cell | Value]] = []
    for item in changes:
        used, result = [row for pair in item.pairs for row in pair], item.change
        figures: list[Cell | Value] = [None] * 4
        if result:
            means = number(result.before, 1), number(result.after, 1)
            least = result.interval[0] if result.interval else result.ratio
            decimals = next((n for n in range(2, 6) if round(least, n)), 6)  # A ratio is never 0.
            figures = [*means, number(result.ratio, decimals), interval(result.interval, decimals)]
        rows.append(
            [
                *(_group_name(found, item.group), item.visit, len(item.pairs), *figures),
                basis.share_reviewed(sum((row.tally.total for row in used), Counts())),
                sum(not row.tally.best for row in used),
                sum(row.short for row in used),
                item.unpaired,
            ]
        )
    caption = f"The baseline is “{found.baseline}”."
    if found.settings.without_short:
        caption += f" Visits under {found.settings.least_hours:g} h are left out."
    return Table("Change from baseline", columns, rows, caption=caption)
