"""The Acoustics page of Results."""

from collections.abc import Callable
from functools import partial

from coughlab.progress import Progress
from coughlab.project import recorded
from coughlab.project.acoustics import choices
from coughlab.project.acoustics.measuring import measure_set
from coughlab.project.groups import list_groups
from coughlab.results.acoustics.section import comparison, cough_table
from coughlab.results.blocks import Section
from coughlab.ui.features.acoustics.exporting import export_set
from coughlab.ui.features.acoustics.grouping import edit_groups, import_groups
from coughlab.ui.features.acoustics.settings_editor import ask_settings
from coughlab.ui.kit.pickers import Picker
from coughlab.ui.results.page import ResultsPage
from coughlab.ui.session import Session

_NO_COUGHS = (
    "No coughs yet",
    "Mark or find coughs in Inspect, or choose a segment set that has some. This page then gives "
    "their duration, pitch, formants and prediction SNR, for each group of recordings.",
)


class AcousticsPage(ResultsPage[Section | None]):
    def __init__(self, session: Session) -> None:
        tables = {"segments", "segment_sets", "recordings", "recording_groups", "meta"}
        super().__init__(session, tables | recorded.TABLES, working="Measuring coughs")
        project = session.project
        self.sets = Picker("Segment set", "Whose coughs are measured", letters=16)
        self.groupings = Picker("Group by", "How the recordings are divided", letters=12)
        self.sets.picked.connect(lambda key: self.choose(partial(choices.choose_set, project, key)))
        self.groupings.picked.connect(
            lambda key: self.choose(partial(choices.choose_grouping, project, key))
        )
        buttons = (
            ("Edit groups…", edit_groups, "Put recordings in groups by hand"),
            ("Import groups…", import_groups, "From a CSV or XLSX table of file names"),
            ("Settings…", ask_settings, "Model order, pre-processing and the search for F0"),
            ("Export coughs…", _export, "Write one row per cough, as CSV or XLSX"),
        )
        made = (self.button(text, partial(run, session), tip) for text, run, tip in buttons)
        self.arrange(self.sets, self.groupings, None, *made, empty=_NO_COUGHS)

    def work(self) -> Callable[[Progress], Section | None]:
        project = self.session.project
        settings, chosen = choices.acoustic_settings(project), choices.chosen_set(project)
        groups = list_groups(project)
        grouping = choices.chosen_grouping(project, groups)
        self.sets.show_sets(self.session.sets.values(), chosen.id if chosen else None)
        self.groupings.show_items(((name or "Nothing", name) for name in ("", *groups)), grouping)
        members = groups.get(grouping, {})

        def measure(progress: Progress) -> Section | None:
            if chosen is None:
                return None
            measured = measure_set(project, chosen.id, settings, sweep=True, progress=progress)
            if section := comparison(measured, chosen.name, settings, grouping, members):
                listing = cough_table(measured.coughs, members)
                return Section(section.title, [*section.blocks, listing])
            return None

        return measure

    def present(self, result: Section | None) -> bool:
        return self.show_section(result)


def _export(session: Session) -> None:
    export_set(session, choices.chosen_set(session.project))
