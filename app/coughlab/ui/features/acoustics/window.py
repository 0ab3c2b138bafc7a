"""A window of plots that follows the selection."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QGridLayout, QPushButton

from coughlab.analysis.acoustics.portrait import portrait
from coughlab.analysis.acoustics.settings import MOST_POLES
from coughlab.charts.description import Chart
from coughlab.progress import Progress
from coughlab.project.clock import shown_place
from coughlab.settings import Settings, setting
from coughlab.ui.features.acoustics.figures import Figures
from coughlab.ui.features.acoustics.plots import TITLES, empty_plots, plots
from coughlab.ui.features.acoustics.probe import Probe
from coughlab.ui.features.acoustics.settings_editor import SCOPE, ask_settings, live_form
from coughlab.ui.kit.chart_view import ChartView
from coughlab.ui.kit.preferences import recall_settings, remember
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.kit.widgets import button, column, heading, holding, label, open_at, row, scrolling

_TASK = "acoustics.plots"
_BUTTONS = {"go.previous_segment": "Previous", "play.again": "Play", "go.next_segment": "Next"}
_SHARED = (*_BUTTONS, "play.toggle", "go.next_recording", "go.previous_recording")
_NEVER_TYPED = (Qt.Key.Key_N, Qt.Key.Key_P, Qt.Key.Key_R, Qt.Key.Key_Space)
_NOTHING = "Select a cough, or press N for the next."


def _order(default: int, name: str) -> int:
    tip = "Another model to draw beside the first. It changes no figure."
    return setting(default, name, tip, maximum=MOST_POLES, zero_means="None")


@dataclass(frozen=True, kw_only=True)
class _Compared(Settings):
    second: int = _order(10, "Second order")
    third: int = _order(5, "Third order")


class PlotWindow(QDialog):
    def __init__(self, probe: Probe) -> None:
        self._probe, self._session = probe, probe.state.session
        session = self._session
        super().__init__(session.window)
        self.setWindowTitle("Cough acoustics")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.views = [ChartView(stretch=True) for _ in TITLES]
        self.subject = heading()
        self.subject.setMinimumWidth(1)
        self.form = live_form(session, ("order", "pre_emphasis", "high_pass", "hann"))
        self.compared = SettingsForm(recall_settings("acoustics/orders", _Compared))
        self._lay_out()
        self.addActions([session.actions[key] for key in _SHARED])
        for control in (self.form.controls["order"], *self.compared.controls.values()):
            control.installEventFilter(self)
        self.compared.changed.connect(lambda chosen: remember("acoustics/orders", chosen.values()))
        self.compared.changed.connect(self._draw)
        probe.changed.connect(self._follow)
        probe.measured.connect(self._draw)
        open_at(self, 1240, 760)
        self.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()
        self._draw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Let N and P step on, though a number box has the focus."""
        overrides = event.type() == QEvent.Type.ShortcutOverride
        return overrides and isinstance(event, QKeyEvent) and event.key() in _NEVER_TYPED

    def _lay_out(self) -> None:
        actions = self._session.actions
        more = button(
            "All settings…",
            lambda: actions.attempt(lambda: ask_settings(self._session)),
            "Frames, filters and the search for F0, or go back to the defaults",
        )
        side = column(
            row(*(actions.button(key, text) for key, text in _BUTTONS.items())),
            heading("Model"),
            self.form,
            label(SCOPE, wrap=True, muted=True),
            row(more, None),
            heading("Compare with"),
            self.compared,
            heading("Figures"),
            Figures(self._probe),
            None,
        )
        panel = scrolling(holding(side))
        panel.setFixedWidth(max(300, side.minimumSize().width() + 20))
        grid = QGridLayout()
        for place, view in enumerate(self.views):
            grid.addWidget(view, *divmod(place, 2))
        grid.setColumnStretch(0, 4)
        grid.setColumnStretch(1, 3)
        self.setLayout(row(panel, column(self.subject, grid), margin=10))
        for control in self.findChildren(QPushButton):
            control.setAutoDefault(False)

    def _follow(self) -> None:
        self._session.tasks.cancel(_TASK)
        subject, recording = self._probe.subject, self._probe.state.recording
        if subject and recording:
            start, end = (
                shown_place(self._session.project, recording, edge) for edge in subject[1]
            )
            self.subject.setText(f"{start} to {end} in {recording.name}")
        else:
            self.subject.setText("Nothing selected")
            self._show(empty_plots(_NOTHING))

    def _draw(self) -> None:
        probe = self._probe
        subject, settings, features = probe.subject, probe.settings, probe.features
        if not self.isVisible() or subject is None:
            return
        if features is None:
            self._fail(probe.problem or "Measuring…")
            return
        wanted = (settings.order, *self.compared.settings.values().values())
        orders = [order for order in dict.fromkeys(wanted) if order]

        def work(_: Progress) -> list[Chart]:
            if found := portrait(*subject, settings, orders):
                return plots(found, settings)
            return empty_plots(" ".join(flag.reason for flag in features.flags))

        self._session.tasks.start("", work, self._show, failed=self._fail, key=_TASK)

    def _fail(self, message: str) -> None:
        self._show(empty_plots(message))

    def _show(self, charts: list[Chart]) -> None:
        for view, chart in zip(self.views, charts, strict=True):
            view.show_chart(chart)
