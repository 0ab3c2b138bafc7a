"""The Scoring page of Results."""

from coughlab.report.blocks import Paragraph, Section
from coughlab.report.sections.scoring import build
from coughlab.ui.comparing.chooser import ReferenceBox
from coughlab.ui.kit.live_view import LiveView
from coughlab.ui.kit.section_view import SectionView
from coughlab.ui.kit.widgets import column, heading, label, row
from coughlab.ui.session import Session

_NOTHING = Paragraph(
    "Choose a reference above, such as your manual set or imported labels. Every other set that "
    "has looked at the same recordings is then scored against it: a segmenter, or a second "
    "annotator. The matching rule is under Compare in Inspect."
)


class ScoringPage(LiveView):
    def __init__(self, session: Session) -> None:
        super().__init__(session, {"segments", "segment_sets", "coverage", "meta"})
        self.reference, self.view = ReferenceBox(session), SectionView()
        title = heading("Scoring against a reference", scale=1.5)
        top = row(title, None, label("Reference"), self.reference)
        top.setContentsMargins(16, 12, 16, 0)
        self.setLayout(column(top, self.view))
        self.view.opened.connect(self._open)

    def refresh(self) -> None:
        project = self.session.project
        self.session.tasks.start(
            "Scoring",
            lambda progress: build(project, progress) or Section("", [_NOTHING]),
            self.view.show_section,
            key="scoring",
        )

    def _open(self, key: tuple[int, int] | None) -> None:
        if key:
            self.session.place_wanted.emit(key[0], None)
