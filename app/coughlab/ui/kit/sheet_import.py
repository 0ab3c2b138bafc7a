"""Import tables: show each sheet as it is read, and let a click change the reading."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QPoint, QSignalBlocker
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from coughlab.errors import CoughLabError, explain
from coughlab.formats.sheets.choice import AUTOMATIC, IGNORE, TIME_UNITS, Ambiguous, Choice
from coughlab.formats.sheets.files import read_grids
from coughlab.formats.sheets.grid import Grid
from coughlab.formats.sheets.reading import Preview, Reading
from coughlab.ui.kit.sheet_view import SheetView
from coughlab.ui.kit.tasks import Tasks
from coughlab.ui.kit.widgets import Part, button, column, describe, heading, label, open_at, row

T = TypeVar("T")
Read = Callable[[Mapping[Path, Choice]], Preview[T]]
Menus = Mapping[str, Mapping[str, str]]
"""For a field of `Choice`, the words for each value. Those for "" say that it is automatic."""

_KEY = "sheet import"
_MAX_LINES = 500
_HINT = "Click the top of a column to say what it holds. Drag over a table to choose its cells."
_MENUS: Menus = {
    "orientation": {
        "": "Layout: automatic",
        "rows": "Entries in rows",
        "columns": "Entries in columns",
    },
    "hidden": {
        "": "Hidden cells: automatic",
        "skip": "Skip hidden cells",
        "use": "Read hidden cells",
    },
}
_TIMES: Menus = {
    "time_unit": {"": "Times: automatic", **{it: f"Times in {it}" for it in TIME_UNITS}}
}


@dataclass
class _Outcome:
    """A preview or an error, and in either case the sheets to show."""

    preview: Preview[Any] | None = None
    error: Exception | None = None
    sheets: dict[Path, list[tuple[Grid, Reading | None]]] = field(default_factory=dict)


def import_tables(
    window: QWidget,
    tasks: Tasks,
    *,
    title: str,
    paths: Sequence[Path],
    read: Read[T],
    roles: Mapping[str, str],
    done: Callable[[T], object],
    times: bool = False,
    menus: Menus | None = None,
    extra: Sequence[Part] = (),
    insist: bool = True,
) -> None:
    """`read` runs off the GUI thread after each change, and `done` gets its value on Import.

    Without `insist`, files that cannot be read get a message and no dialog.
    """

    def show(first: _Outcome) -> None:
        worth_showing = isinstance(first.error, Ambiguous) or (
            insist and any(first.sheets.values())
        )
        if first.error and not worth_showing:
            raise first.error
        every = {**_MENUS, **(_TIMES if times else {}), **(menus or {})}
        dialog = SheetImport(window, tasks, paths, read, roles=roles, menus=every, extra=extra)
        dialog.setWindowTitle(title)
        dialog.show_outcome(first)
        accepted = dialog.exec()
        tasks.cancel(_KEY)
        dialog.deleteLater()
        if accepted and dialog.preview:
            done(dialog.preview.value)

    tasks.start("Reading", lambda _: _attempt(read, dict.fromkeys(paths, AUTOMATIC)), show)


def _attempt(read: Read[Any], choices: Mapping[Path, Choice]) -> _Outcome:
    outcome = _Outcome(sheets={path: [] for path in choices})
    try:
        outcome.preview = read(choices)
    except (CoughLabError, OSError) as error:
        outcome.error = error
    for reading in outcome.preview.readings if outcome.preview else ():
        outcome.sheets.setdefault(reading.grid.path, []).append((reading.grid, reading))
    for path, sheets in outcome.sheets.items():
        with suppress(CoughLabError):
            grids = [] if sheets else read_grids(path)
            sheets += ((grid, None) for grid in grids if any(map(any, grid.cells)))
    return outcome


class SheetImport(QDialog):
    def __init__(
        self,
        window: QWidget,
        tasks: Tasks,
        paths: Sequence[Path],
        read: Read[Any],
        *,
        roles: Mapping[str, str],
        menus: Menus,
        extra: Sequence[Part],
    ) -> None:
        super().__init__(window)
        self._tasks, self._paths, self._read, self._roles = tasks, list(paths), read, roles
        self._choices = dict.fromkeys(paths, AUTOMATIC)
        self._outcome = _Outcome()
        self.preview: Preview[Any] | None = None
        self.files, self.sheets = QComboBox(), QComboBox()
        describe(self.files, "File")
        describe(self.sheets, "Sheet")
        self.files.addItems([path.name for path in paths])
        self.used = QCheckBox("Read this sheet")
        self.view = SheetView(roles)
        self.menus = {name: self._menu(name, words) for name, words in menus.items()}
        self.role = button("Column holds…", self._ask_role, "Say what the current column holds")
        self.cells = button(
            "Use selected cells", self._use_cells, "Select them with their headings"
        )
        self.reset = button(
            "Reset", lambda: self._choose(AUTOMATIC), "Undo the choices for this file"
        )
        self.share = button("Same for all files", self._share, "Read the other files in this way")
        self.share.setVisible(len(paths) > 1)
        self.summary, self._options = heading(), row()
        self.summary.setWordWrap(True)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("What to check in the files")
        self.notes.setFixedHeight(5 * self.fontMetrics().lineSpacing() + 12)
        buttons = QDialogButtonBox()
        self.go = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(QDialogButtonBox.StandardButton.Cancel)
        tools = row(
            label(_HINT, muted=True, wrap=True), self.role, self.cells, self.reset, self.share
        )
        tools.setStretch(0, 1)
        layout = column(
            row(self.files, self.sheets, self.used, None, *self.menus.values()),
            self.view,
            tools,
            self.summary,
            self._options,
            self.notes,
            row(*extra, buttons),
            margin=12,
        )
        self.setLayout(layout)
        open_at(self, 980, 620)
        for control in self.findChildren(QPushButton):
            control.setAutoDefault(False)
        self.go.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.files.currentIndexChanged.connect(lambda: self._show_file())
        self.sheets.currentIndexChanged.connect(lambda: self._show_sheet())
        self.used.clicked.connect(self._use_sheet)
        self.view.horizontalHeader().sectionClicked.connect(
            lambda at: self._offer(at, QCursor.pos())
        )
        self.view.selectionModel().selectionChanged.connect(lambda: self._enable())
        self.view.setFocus()

    def show_outcome(self, outcome: _Outcome) -> None:
        self._outcome, self.preview, error = outcome, outcome.preview, outcome.error
        sheet = self.sheets.currentText()
        while (item := self._options.takeAt(0)) is not None:
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        if isinstance(error, Ambiguous):
            if error.place.path in self._paths:
                with QSignalBlocker(self.files):
                    self.files.setCurrentIndex(self._paths.index(error.place.path))
            sheet = error.place.sheet or sheet
            where = error.place._replace(path=Path(error.place.path.name))
            self.summary.setText(f"{where}: {error.doubt}.")
            for text, choice in error.options:
                words = (text[:1].upper() + text[1:]).replace("&", "&&")
                self._options.addWidget(button(words, partial(self._answer, self._path, choice)))
            self._options.addStretch(1)
        else:
            self.summary.setText(
                self.preview.summary if self.preview else explain(error or OSError())
            )
        self._show_file(sheet)

    @property
    def _path(self) -> Path:
        return self._paths[self.files.currentIndex()]

    @property
    def _choice(self) -> Choice:
        return self._choices[self._path]

    @property
    def _sheet(self) -> tuple[Grid | None, Reading | None]:
        sheets = self._outcome.sheets[self._path]
        return sheets[self.sheets.currentIndex()] if sheets else (None, None)

    def _menu(self, name: str, words: Mapping[str, str]) -> QComboBox:
        box = QComboBox()
        describe(box, words[""].partition(":")[0])
        for value, text in words.items():
            box.addItem(text, value)
        box.activated.connect(
            lambda: self._choose(replace(self._choice, **{name: box.currentData()}))
        )
        return box

    def _show_file(self, sheet: str = "") -> None:
        sheets = self._outcome.sheets[self._path]
        names = [grid.name or "" for grid, _ in sheets]
        first = next((at for at, (_, it) in enumerate(sheets) if it and it.tables), 0)
        with QSignalBlocker(self.sheets):
            self.sheets.clear()
            self.sheets.addItems(names)
            self.sheets.setCurrentIndex(names.index(sheet) if sheet in names else first)
        self.sheets.setVisible(any(names))
        self.used.setVisible(len(names) > 1)
        for name, box in self.menus.items():
            box.setCurrentIndex(box.findData(getattr(self._choice, name)))
        self._show_sheet()

    def _show_sheet(self) -> None:
        grid, reading = self._sheet
        self.view.show_sheet(grid, reading)
        self.used.setChecked(bool(grid and (grid.name or "") in self._sheets_read()))
        self.menus["hidden"].setVisible(bool(grid and (grid.hidden_rows or grid.hidden_columns)))
        lines = list(self.preview.problems[:_MAX_LINES]) if self.preview else []
        if reading and reading.tables and reading.unused:
            lines.append(f"Not used on this sheet: {reading.unused_text()}")
        for folder in {str(path.parent / "_")[:-1] for path in self._paths}:
            lines = [line.replace(folder, "") if folder else line for line in lines]
        self.notes.setPlainText("\n".join(lines))
        self.notes.setVisible(bool(lines))
        self._enable()

    def _enable(self) -> None:
        self.go.setEnabled(self.preview is not None)
        self.role.setEnabled(self.view.currentIndex().isValid())
        self.cells.setEnabled(bool(self.view.selected_areas()))
        self.reset.setEnabled(self._choice != AUTOMATIC)
        self.share.setEnabled(self._choice != AUTOMATIC and len(set(self._choices.values())) > 1)

    def _sheets_read(self) -> list[str]:
        sheets = self._outcome.sheets[self._path]
        found = [grid.name or "" for grid, it in sheets if (it.tables if it else not grid.hidden)]
        return list(self._choice.sheets) or found

    def _use_sheet(self, used: bool) -> None:
        name = self.sheets.currentText()
        if names := [it for it in self._sheets_read() if it != name] + [name] * used:
            self._choose(replace(self._choice, sheets=tuple(names)))
        else:
            self.used.setChecked(True)

    def _use_cells(self) -> None:
        self._choose(self._choice.with_areas(self.sheets.currentText(), self.view.selected_areas()))

    def _ask_role(self) -> None:
        below = self.role.mapToGlobal(self.role.rect().bottomLeft())
        self._offer(self.view.currentIndex().column(), below)

    def _offer(self, at: int, point: QPoint) -> None:
        menu = QMenu(self)
        for role, text in {**self._roles, IGNORE: "Not used"}.items():
            action = menu.addAction(text)
            action.setCheckable(True)
            action.setChecked(role == (self.view.role_of(at) or IGNORE))
            action.triggered.connect(partial(self._choose, self._choice.with_role(at, role)))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(point)

    def _answer(self, path: Path, choice: Choice) -> None:
        """An answer adds to what was chosen before."""
        given = {it.name: value for it in fields(choice) if (value := getattr(choice, it.name))}
        self._choices[path] = replace(self._choices[path], **given)
        self._read_again()

    def _share(self) -> None:
        self._choices = dict.fromkeys(self._paths, self._choice)
        self._read_again()

    def _choose(self, choice: Choice, *_: object) -> None:
        self._choices[self._path] = choice
        self._read_again()

    def _read_again(self) -> None:
        self.preview, read, choices = None, self._read, dict(self._choices)
        self._enable()
        self._tasks.start("Reading", lambda _: _attempt(read, choices), self.show_outcome, key=_KEY)
