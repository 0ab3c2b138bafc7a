"""Add the Score panel and its marks to Inspect, and the Scoring page to Results."""

from functools import partial

from PySide6.QtWidgets import QWidget

from coughlab.project.scoring import comparable, reference_set
from coughlab.ui.features.scoring import PAGE, PANEL
from coughlab.ui.features.scoring.overlay import ScoreOverlay
from coughlab.ui.features.segmenting.feature import SegmentingFeature
from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.session import Page


class ScoringFeature:
    def __init__(self, workspace: InspectWorkspace) -> None:
        self._workspace, self._session = workspace, workspace.session
        self.overlay = ScoreOverlay(workspace)
        self._add_commands()
        self._offer_comparison()
        tip = "Score the sets against a reference"
        workspace.tools.add_panel(PANEL, tip, self._panel, stored_as="Compare")
        self._session.pages.append(Page(title=PAGE, build=self._page, place=20, likely=self._ready))

    def _add_commands(self) -> None:
        session, state, overlay = self._session, self._workspace.state, self.overlay

        def is_reference() -> bool:
            return overlay.reference is not None and overlay.reference == state.active_set

        add = menu_group(session, "Analyse", enabled=state.has_recording, group=1).add
        text = "This set is the &reference"
        tip = "Mark what the other sets match, miss, add, merge or split"
        add("score.reference", text, overlay.toggle_reference, "Ctrl+D", tip, checked=is_reference)
        self._workspace.gestures.lane_commands.insert(0, "score.reference")
        show = partial(session.results_wanted.emit, PAGE)
        tip = "Precision, recall, F1 and timing errors, per set and per recording"
        add("score.scores", "&Scores against the reference", show, "Ctrl+Shift+G", tip)
        tip = "Run hysteresis, RMS and the learned method at their defaults, and show their scores"
        add("score.compare", "&Compare the methods", self._compare, tip=tip)
        tip = "Try many values of one setting against the reference, and take the best"
        add("score.sweep", "S&weep a setting…", self._sweep, "Ctrl+Shift+W", tip)
        add = menu_group(session, "Go", enabled=state.has_recording, group=1).add
        tip = "Where the active set next differs from the reference, in this or a later recording"
        add("score.next", "Next &disagreement", partial(overlay.jump, 1), "G", tip)
        add("score.previous", "Previous disa&greement", partial(overlay.jump, -1), "Shift+G")

    def _offer_comparison(self) -> None:
        """In the Segment panel, once there is a reference."""
        button = self._session.actions.button("score.compare")
        self._workspace.feature(SegmentingFeature).panel.buttons.addWidget(button)

        def follow() -> None:
            button.setVisible(self.overlay.reference is not None)

        self.overlay.changed.connect(follow)
        follow()

    def _compare(self) -> None:
        from coughlab.ui.features.scoring.comparing import compare_methods

        compare_methods(self._session)

    def _ready(self) -> bool:
        return bool(reference_set(self._session.project) and comparable(self._session.project))

    def _panel(self) -> QWidget:
        from coughlab.ui.features.scoring.panel import ScorePanel

        return ScorePanel(self._session, self.overlay)

    def _page(self) -> QWidget:
        from coughlab.ui.features.scoring.page import ScoringPage

        return ScoringPage(self._session)

    def _sweep(self) -> None:
        from coughlab.ui.features.scoring.sweep import SweepDialog

        SweepDialog(self._workspace).show()
