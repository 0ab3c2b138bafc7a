"""Choose a segmenter, try its settings live, and run it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from coughlab.progress import Progress
from coughlab.project.counts.preparing import DEFAULT_METHOD
from coughlab.project.recordings import Recording
from coughlab.project.segmenting import automatic_set, run_segmenter, starting_settings
from coughlab.project.segments import count_coughs
from coughlab.project.sets import SegmentSet
from coughlab.project.store.database import Project
from coughlab.segmenters.registry import METHODS, segmenter
from coughlab.settings import Settings
from coughlab.ui.features.segmenting import PANEL
from coughlab.ui.features.segmenting.preview import Preview
from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.kit.widgets import button, column, describe, holding, label, row
from coughlab.ui.session import Session
from coughlab.wording import counted

_LONG_S = 1800
_BLOCK, _SUGGESTED_BLOCK_S = "statistic_block_s", 900.0


class _Forms(dict[str, SettingsForm]):
    """Each method's form, made when it is first asked for."""

    def __init__(self, project: Project, made: Callable[[str, SettingsForm], None]) -> None:
        super().__init__()
        self._project, self._made = project, made

    def __missing__(self, name: str) -> SettingsForm:
        form = self[name] = SettingsForm(starting_settings(self._project, name), in_sight=2)
        self._made(name, form)
        return form


class SegmentPanel(QWidget):
    """Each project starts from `starting_settings`; the published methods keep no changes."""

    def __init__(self, workspace: InspectWorkspace) -> None:
        super().__init__()
        self._workspace, self._state, self._session = workspace, workspace.state, workspace.session
        self.preview = Preview(workspace)
        self.forms = _Forms(self._session.project, self._adopt)
        self._extras: dict[str, Callable[[], QWidget]] = {}
        self._pages: dict[str, QWidget] = {}
        self._add_commands()
        self.method = QComboBox()
        self.method.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        describe(self.method, "Segmenter", "The method that looks for coughs")
        for name in METHODS:
            self.method.addItem(segmenter(name).title, name)
        actions = self._session.actions
        self.run_one = actions.button("segment.one", "Run on this one")
        self.run_all = actions.button("segment.all", "Run on all")
        self.live = QCheckBox("Preview")
        self.live.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.live.setToolTip(actions["segment.preview"].toolTip())
        self.suggestion = button(
            "Long recording: use 15 min level blocks",
            lambda: self.show_method(
                self.name, replace(self.settings, **{_BLOCK: _SUGGESTED_BLOCK_S})
            ),
            "Thresholds taken from a whole day fit no part of it. Take them every 15 minutes.",
        )
        self._summary, self._stack = label(wrap=True, muted=True), column()
        top = row(self.method, self.live)
        top.setStretch(0, 1)
        runs = row(self.run_one, self.run_all)
        self.buttons = column(runs, self.suggestion)
        """Other features may add theirs."""
        parts = top, self._summary, self.buttons, self._stack
        self.setLayout(column(*parts, None, margin=8))

        self.live.toggled.connect(self.preview.show)
        self._state.recording_changed.connect(self._suggest)
        last = recall("segmenter", "")
        self.choose_method(last if last in METHODS else DEFAULT_METHOD)
        self.method.currentIndexChanged.connect(self._show_method)
        self.method.activated.connect(lambda: remember("segmenter", self.name))
        self._show_method()

    @property
    def name(self) -> str:
        return str(self.method.currentData())

    @property
    def settings(self) -> Settings:
        settings: Settings = self.forms[self.name].settings
        return settings

    def choose_method(self, name: str) -> None:
        self.method.setCurrentIndex(self.method.findData(name))

    def show_method(self, name: str, settings: Settings | None = None) -> None:
        self._workspace.tools.show_panel(PANEL)
        self.choose_method(name)
        if settings:
            self.forms[name].apply(settings)

    def run_here(self) -> None:
        self.run([self._state.require_recording()])

    def add_to_method(self, name: str, build: Callable[[], QWidget]) -> None:
        """Put a widget below a method's settings."""
        if name in self._pages and (layout := self._pages[name].layout()):
            layout.addWidget(build())
        else:
            self._extras[name] = build

    def _add_commands(self) -> None:
        state, session = self._state, self._session

        def automatic() -> bool:
            return (active := state.active_set) is not None and active.kind == "automatic"

        def next_method() -> None:
            self.show_method(METHODS[(self.method.currentIndex() + 1) % len(METHODS)])
            remember("segmenter", self.name)

        def run_all() -> None:
            self.run(list(session.recordings.values()))

        add = menu_group(session, "Segments", enabled=state.has_recording, group=0).add
        tip = "Find coughs here with the chosen method and settings"
        add("segment.one", "&Run segmenter on this recording", self.run_here, "Ctrl+R", tip)
        tip = "Find coughs in every recording with the chosen method and settings"
        add("segment.all", "Run segmenter on &all recordings", run_all, "Ctrl+Shift+R", tip)
        add("segment.next", "Next &method", next_method, "Shift+R")
        text, toggle = "&Preview, with detection curve", lambda: self.live.toggle()
        tip = "Show what these settings find and why, without storing it"
        add("segment.preview", text, toggle, "E", tip, checked=lambda: self.preview.shown)
        text = "Show this set's se&ttings"
        tip = "Put the active set's method and settings in the Segment panel"
        add("segment.load", text, self._load_settings, "Shift+E", tip, automatic)
        self._workspace.gestures.lane_commands.append("segment.load")

    def _load_settings(self) -> None:
        if active := self._state.active_set:
            kind = segmenter(active.method).settings_type
            self.show_method(active.method, kind.from_values(active.settings))

    def _adopt(self, name: str, form: SettingsForm) -> None:
        form.changed.connect(self._settings_changed)
        reset = button("Reset", form.reset, "Go back to the default settings")
        page = self._pages[name] = holding(column(form, row(form.more, None, reset)))
        self._stack.addWidget(page)
        page.setVisible(name == self.name)
        if name in self._extras:
            self.add_to_method(name, self._extras.pop(name))

    def _show_method(self) -> None:
        self._summary.setText(segmenter(self.name).summary)
        self.preview.try_settings(self.name, self.settings)
        for name, page in self._pages.items():
            page.setVisible(name == self.name)
        self._suggest()

    def _settings_changed(self) -> None:
        self.preview.try_settings(self.name, self.settings)
        self.live.setChecked(True)
        self._suggest()

    def _suggest(self) -> None:
        recording = self._state.recording
        is_long = recording is not None and recording.duration_s > _LONG_S
        self.suggestion.setVisible(is_long and self.settings.values().get(_BLOCK) == 0)

    def run(
        self, recordings: Sequence[Recording], then: Callable[[SegmentSet], None] | None = None
    ) -> None:
        """With the chosen method and settings. `then` follows unless every recording failed."""
        session = self._session
        target = automatic_set(session.project, self.name, self.settings)
        self._state.activate(target.id)

        def work(progress: Progress) -> list[str]:
            return run_segmenter(session.project, target, recordings, progress=progress)

        def done(problems: list[str]) -> None:
            counts = count_coughs(session.project, target.id)
            found = counted(sum(counts.get(item.id, 0) for item in recordings), "segment")
            finished = counted(len(recordings) - len(problems), "recording")
            session.notices.tell(f"{target.name}: {found} in {finished}")
            session.notices.warn(problems)
            if then and len(problems) < len(recordings):
                then(target)

        session.tasks.start(_task_title(self.name), work, done)


def is_running(session: Session, method: str) -> bool:
    return any(task.title == _task_title(method) for task in session.tasks.running)


def _task_title(method: str) -> str:
    return f"Running {method}"
