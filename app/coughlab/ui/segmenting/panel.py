"""Choose a segmenter and its settings, and run it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from coughlab.progress import Progress
from coughlab.project.recordings import Recording
from coughlab.project.segmenting import automatic_set, run_segmenter
from coughlab.project.segments import count_coughs
from coughlab.segmenters.registry import METHODS, segmenter
from coughlab.ui.inspect.commands import command
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.kit.widgets import button, column, describe, label, row
from coughlab.wording import counted


class SegmenterPanel(QWidget):
    def __init__(self, workspace: InspectWorkspace) -> None:
        super().__init__()
        self._state, self._session = workspace.state, workspace.state.session
        self.method = QComboBox()
        self.method.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        describe(self.method, "Segmenter", "The method that looks for coughs")
        self.forms = {name: SettingsForm(segmenter(name).settings_type()) for name in METHODS}
        for name in METHODS:
            self.method.addItem(segmenter(name).title, name)
        self._summary = label(wrap=True, muted=True)
        self._add_commands()
        actions = self._session.actions
        self.run_one = actions.button("segment.one", "Run on this one")
        self.run_all = actions.button("segment.all", "Run on all")
        reset = button("Reset settings", lambda: self.forms[self.method.currentData()].reset())
        self.setLayout(
            column(
                self.method,
                self._summary,
                row(self.run_one, self.run_all),
                *self.forms.values(),
                row(reset, None),
                None,
                margin=8,
            )
        )
        self.method.currentIndexChanged.connect(self._show_method)
        self._show_method()

    def _add_commands(self) -> None:
        state, session = self._state, self._session

        def ready() -> bool:
            return state.recording is not None

        session.actions.add(
            command(
                "segment.one",
                "&Run segmenter on this recording",
                "Segments",
                lambda: self._run([state.require_recording()]),
                "Ctrl+R",
                "Find coughs here with the chosen method and settings",
                ready,
                group=0,
            ),
            command(
                "segment.all",
                "Run segmenter on &all recordings",
                "Segments",
                lambda: self._run(list(session.recordings.values())),
                "Ctrl+Shift+R",
                "Find coughs in every recording with the chosen method and settings",
                ready,
                group=0,
            ),
        )

    def _show_method(self) -> None:
        chosen = self.method.currentData()
        self._summary.setText(segmenter(chosen).summary)
        for name, form in self.forms.items():
            form.setVisible(name == chosen)

    def _run(self, recordings: Sequence[Recording]) -> None:
        session, name = self._session, self.method.currentData()
        target = automatic_set(session.project, name, self.forms[name].settings)
        self._state.activate(target.id)

        def work(progress: Progress) -> list[str]:
            return run_segmenter(session.project, target, recordings, progress=progress)

        def done(problems: list[str]) -> None:
            counts = count_coughs(session.project, target.id)
            found = counted(sum(counts.get(item.id, 0) for item in recordings), "segment")
            finished = counted(len(recordings) - len(problems), "recording")
            session.notices.tell(f"{target.name}: {found} in {finished}")
            session.notices.warn(problems)

        session.tasks.start(f"Running {name}", work, done)
