"""The three workspaces over one project. Each is built when it is first needed."""

from functools import partial
from importlib import import_module
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from coughlab.sound import Span
from coughlab.ui.kit.actions import Command
from coughlab.ui.kit.widgets import column, holding, label, tooltip
from coughlab.ui.session import Session
from coughlab.ui.shell.blinds import Blinds

WORKSPACES = {
    "Inspect": "See, hear, segment and edit recordings",
    "Listen": "Rate each clip: a single cough, or not",
    "Results": "Precision, agreement and other figures",
}


class Workspaces(QTabWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._built: dict[str, QWidget] = {}
        self._blinds = Blinds(session, self)
        self.setDocumentMode(True)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabBar().setAccessibleName("Workspace")
        for place, (name, tip) in enumerate(WORKSPACES.items()):
            self.addTab(holding(column()), f"  {name}  ")
            command = Command(
                f"view.{name.lower()}",
                name,
                "View",
                partial(self.show_workspace, name),
                (f"Alt+{place + 1}",),
                tip,
                checked=partial(self._is_shown, name),
                group=0,
            )
            session.actions.add(command)
            self.setTabToolTip(place, f"{tip} ({command.keys})")
        self._add_history_commands()
        saved = label(f"Saved as you go in {session.project.path.name}  ", muted=True)
        saved.setToolTip(tooltip(str(session.project.path)))
        self.setCornerWidget(saved)
        self.currentChanged.connect(self._enter)
        session.workspace_wanted.connect(self.show_workspace)
        session.place_wanted.connect(self._show_place)
        session.results_wanted.connect(self._show_results)

    def workspace(self, name: str) -> Any:
        if name not in self._built:
            module = import_module(f"coughlab.ui.{name.lower()}.workspace")
            self._built[name] = getattr(module, f"{name}Workspace")(self._session)
            page = self.widget(list(WORKSPACES).index(name))
            if page and (layout := page.layout()):
                layout.addWidget(self._built[name])
            if name == "Listen":
                self.workspace(name).seated.connect(self._seat)
        return self._built[name]

    def build_all(self) -> None:
        """Have every workspace add its commands."""
        for name in () if self._blinds.down else WORKSPACES:
            self.workspace(name)

    def show_workspace(self, name: str) -> None:
        name = "Listen" if self._blinds.down else name
        self.setCurrentIndex(list(WORKSPACES).index(name))
        if not self._is_shown(name):
            self._enter(self.currentIndex())

    def _seat(self, seated: bool) -> None:
        self._blinds.seat(seated)

    def _is_shown(self, name: str) -> bool:
        return self._session.actions.workspace == name

    def _enter(self, place: int) -> None:
        name, session = list(WORKSPACES)[place], self._session
        session.actions.workspace = name
        if name == "Listen":
            # Messages name files and methods, which a rater must not see.
            session.notices.dismiss()
            session.notices.tell("")
        workspace = self.workspace(name)
        workspace.show()
        self._blinds.show_workspace(name)
        if not self.tabBar().hasFocus() and not workspace.isAncestorOf(self.window().focusWidget()):
            workspace.setFocus()
        session.workspace_shown.emit(name)
        session.actions.refresh()

    def _show_place(self, recording_id: int, span: Span | None) -> None:
        self.show_workspace("Inspect")
        if self._is_shown("Inspect"):
            self.workspace("Inspect").show_place(recording_id, span)

    def _show_results(self, title: str) -> None:
        self.show_workspace("Results")
        if self._is_shown("Results"):
            self.workspace("Results").show_page(title)

    def _add_history_commands(self) -> None:
        session, history = self._session, self._session.history

        def step(backwards: bool) -> None:
            done = history.undo() if backwards else history.redo()
            session.notices.tell(f"{'Undone' if backwards else 'Redone'}: {done.name}")
            if done.recording_id in session.recordings and self._is_shown("Inspect"):
                self.workspace("Inspect").state.reveal(done.recording_id, done.span)

        # Raters must not undo an annotator's work by accident, so not while Listen shows.
        session.actions.add(
            Command(
                "edit.undo",
                "Undo",
                "Edit",
                partial(step, True),
                ("Ctrl+Z",),
                enabled=lambda: bool(history.undoable) and not self._is_shown("Listen"),
                title=lambda: f"Undo {history.undoable[-1].name}" if history.undoable else "Undo",
                group=0,
                repeats=True,
            ),
            Command(
                "edit.redo",
                "Redo",
                "Edit",
                partial(step, False),
                ("Ctrl+Shift+Z", "Ctrl+Y"),
                enabled=lambda: bool(history.redoable) and not self._is_shown("Listen"),
                title=lambda: f"Redo {history.redoable[-1].name}" if history.redoable else "Redo",
                group=0,
                repeats=True,
            ),
        )
