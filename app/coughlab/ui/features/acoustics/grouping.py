"""Put recordings in groups, by hand or from a table."""

from collections.abc import Collection, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QPushButton

from coughlab.errors import CoughLabError
from coughlab.formats.groups import ROLES
from coughlab.formats.sheets.choice import Choice
from coughlab.formats.sheets.reading import Preview
from coughlab.names import name_key, natural_key
from coughlab.progress import Progress
from coughlab.project import groups
from coughlab.project.recordings import Recording
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.chart_view import saying_why_not
from coughlab.ui.kit.keys import key_name
from coughlab.ui.kit.sheet_import import import_tables
from coughlab.ui.kit.table import Column, Table
from coughlab.ui.kit.widgets import button, column, describe, label, open_at, row
from coughlab.ui.session import Session
from coughlab.wording import counted

_HINT = (
    f"Select recordings (Shift or {key_name('Ctrl')} for several), name their group, and press "
    "Assign. A grouping is one way to divide the recordings, such as by diagnosis or by species."
)
_TABLES = {"Tables": (".csv", ".tsv", ".txt", ".xlsx")}


class GroupDialog(QDialog):
    """Each assignment is stored at once, as a step that can be undone."""

    def __init__(self, session: Session, selected: Collection[int]) -> None:
        super().__init__(session.window)
        self._session = session
        self._groups = groups.list_groups(session.project)
        self.setWindowTitle("Groups of recordings")
        self.search = QLineEdit(placeholderText="Search recordings", clearButtonEnabled=True)
        describe(self.search, "Search recordings", "List and select the names that hold this text")
        self.grouping, self.group = QComboBox(editable=True), QComboBox(editable=True)
        describe(self.grouping, "Grouping", "Choose a grouping, or type the name of a new one")
        describe(self.group, "Group", "Choose a group, or type the name of a new one")
        for box in (self.grouping, self.group):
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.setMinimumWidth(200)
        self.grouping.addItems(list(self._groups) or ["group"])
        columns: list[Column[Recording]] = [
            Column("Recording", lambda item: item.name, stretch=True),
            Column("Group", lambda item: self._members().get(item.id, ""), stretch=True),
        ]
        self.table = Table("Recordings", columns, empty="No recording matches.")
        self.status = label(muted=True)
        self.assign = button("Assign", self._assign, "Put the selected recordings in this group")
        self.clear = button("Clear", partial(self._store, ""), "Take them out of their group")
        layout = column(
            label(_HINT, wrap=True, muted=True),
            row(label("Grouping"), self.grouping, self.search),
            self.table,
            row(label("Group"), self.group, self.assign, self.clear, None),
            row(self.status, None, button("Close", self.accept, "Everything is already saved")),
            margin=12,
        )
        self.setLayout(layout)
        open_at(self, 640, 540)
        for control in self.findChildren(QPushButton):
            control.setAutoDefault(False)
        self.assign.setDefault(True)
        self.search.textChanged.connect(self._search)
        self.grouping.currentTextChanged.connect(self._fill)
        self.group.currentTextChanged.connect(self._enable)
        self.table.chosen.connect(self._enable)
        self._fill()
        self.table.select(lambda item: item.id in selected)
        self._enable()
        self.group.setFocus()

    def _members(self) -> dict[int, str]:
        wanted = name_key(self.grouping.currentText())
        return next((v for key, v in self._groups.items() if name_key(key) == wanted), {})

    def _search(self) -> None:
        self._fill()
        self.table.select(lambda _: bool(self.search.text()))
        self._enable()

    def _fill(self) -> None:
        selected, typed = {item.id for item in self.table.selected()}, self.group.currentText()
        text, known = name_key(self.search.text()), self._session.recordings.values()
        self.table.set_rows([item for item in known if text in name_key(item.name)])
        self.table.select(lambda item: item.id in selected, reveal=False)
        self.group.clear()
        self.group.addItems(sorted(set(self._members().values()), key=natural_key))
        self.group.setCurrentText(typed)
        self._enable()

    def _enable(self) -> None:
        selected, members = self.table.selected(), self._members()
        named = all(box.currentText().strip() for box in (self.grouping, self.group))
        self.assign.setEnabled(bool(selected) and named)
        self.clear.setEnabled(any(item.id in members for item in selected))
        total = counted(len(self._session.recordings), "recording")
        self.status.setText(f"{len(selected):,} selected; {len(members):,} of {total} in a group")

    def _assign(self) -> None:
        self._store(self.group.currentText())

    def _store(self, name: str) -> None:
        session, grouping = self._session, " ".join(self.grouping.currentText().split())
        members = {item.id: name for item in self.table.selected()}
        step = f"{'Group' if name else 'Ungroup'} {counted(len(members), 'recording')}"
        with saying_why_not(self, "Groups"), session.history.step(step):
            groups.assign(session.project, {grouping: members})
        self._groups = groups.list_groups(session.project)
        self.grouping.addItems([key for key in self._groups if self.grouping.findText(key) < 0])
        self._fill()


def edit_groups(session: Session, selected: Collection[int] = ()) -> None:
    dialog = GroupDialog(session, selected)
    dialog.exec()
    dialog.deleteLater()


def import_groups(session: Session) -> None:
    def read(choices: Mapping[Path, Choice]) -> Preview[groups.Groups]:
        found = groups.match_tables(session.project, choices)
        if not found.value:
            raise CoughLabError(found.problems[0] if found.problems else "The table has no rows.")
        return found

    def store(found: groups.Groups) -> None:
        def work(_: Progress) -> None:
            with session.history.step("Import groups"):
                groups.assign(session.project, found)

        told = f"Grouped {groups.summarise(found)}"
        session.tasks.start("Importing groups", work, lambda _: session.notices.tell(told))

    window, title = session.window, "Import groups"
    if paths := dialogs.ask_files(window, title, _TABLES):
        import_tables(
            window, session.tasks, title=title, paths=paths, read=read, roles=ROLES, done=store
        )
