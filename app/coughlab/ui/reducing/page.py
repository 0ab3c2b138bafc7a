"""The Reduction page of Results."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from coughlab.report.blocks import Paragraph, Section
from coughlab.report.sections.reduction import BY_RECORDING, build
from coughlab.sound import Span
from coughlab.ui.comparing.chooser import ReferenceBox
from coughlab.ui.kit.live_view import LiveView
from coughlab.ui.kit.section_view import SectionView
from coughlab.ui.kit.widgets import button, column, describe, label, row
from coughlab.ui.reducing.counts_editor import CountsEditor
from coughlab.ui.session import Session

_TABLES = {
    *("reductions", "reduction_counts", "recordings", "meta"),
    *("segments", "segment_sets", "coverage"),
}
_EMPTY = Section(
    "Reduction",
    [
        Paragraph("Nothing has been shortened yet."),
        Paragraph(
            "In Inspect, open the Shorten panel and press Shorten. Then choose a reference set "
            "here to see which coughs were lost. Or enter coughs counted by ear in the original "
            "(A), the kept audio (B) and the removed audio (C): add rows, or import a table with "
            "the columns Recording, Length (min), A, B and C.",
            muted=True,
        ),
    ],
)


class ReductionPage(LiveView):
    def __init__(self, session: Session) -> None:
        super().__init__(session, _TABLES)
        self.reference, self.unit = ReferenceBox(session), QComboBox()
        self.unit.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.unit.addItem("Quarter-hour or row", "")
        self.unit.addItem("Recording", "yes")
        describe(self.unit, "Compare per", "What one point of the Bland-Altman plot stands for")
        self.unit.activated.connect(lambda: session.actions.attempt(self._choose_unit))
        self.editor, self.view = CountsEditor(session), SectionView()
        self.view.opened.connect(self._open)
        attempt, editor = session.actions.attempt, self.editor
        add = button("Add row", lambda: attempt(editor.add_row), "Type the counts A, B and C")
        remove = button(
            "Remove", lambda: attempt(editor.remove_rows), "Remove the selected rows of counts"
        )
        read = button(
            "Import…",
            lambda: attempt(editor.import_tables),
            "Read a CSV or XLSX table with the columns Recording, Length (min), A, B and C",
        )
        choices = label("Reference"), self.reference, label("  Compare per"), self.unit
        top = column(row(*choices, None, label("Counts by ear"), add, remove, read), editor)
        top.setContentsMargins(16, 12, 16, 0)
        page = column(top, self.view)
        page.setStretch(1, 1)
        self.setLayout(page)

    def refresh(self) -> None:
        project = self.session.project
        self.unit.setCurrentIndex(bool(project.meta(BY_RECORDING)))
        self.session.tasks.start(
            "Validating the reduction",
            lambda progress: build(project, progress) or _EMPTY,
            self.view.show_section,
            key="reduction page",
        )

    def _choose_unit(self) -> None:
        self.session.project.set_meta(BY_RECORDING, self.unit.currentData())

    def _open(self, place: tuple[int, Span | None] | None) -> None:
        if place:
            self.session.place_wanted.emit(*place)
