"""Questions for the user. Each gives None, or nothing, if the user backs out."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.kit.widgets import Part, column, label, open_at


def message_box(
    parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str
) -> QMessageBox:
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def choose(parent: QWidget, title: str, text: str, answers: Sequence[str]) -> str | None:
    """Offer `answers` as buttons, with Cancel."""
    box = message_box(parent, QMessageBox.Icon.Question, title, text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    pressed = (
        answer for answer, b in zip(answers, buttons, strict=True) if b is box.clickedButton()
    )
    return next(pressed, None)


def confirm(parent: QWidget, title: str, text: str, verb: str) -> bool:
    return choose(parent, title, text, [verb]) is not None


def ask(parent: QWidget, title: str, *parts: Part, verb: str = "OK") -> bool:
    """Show a form. Read its widgets straight afterwards: they are deleted with the dialog."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    buttons = QDialogButtonBox()
    accept = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
    buttons.addButton(QDialogButtonBox.StandardButton.Cancel)  # Second, so Tab comes to it last.
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    layout = column(*parts, buttons, margin=12)
    layout.addStrut(376)
    dialog.setLayout(layout)
    hint = dialog.sizeHint()
    open_at(dialog, hint.width(), hint.height())  # Qt would stop at two thirds of the screen.
    accept.setDefault(True)  # Only a button that is already in its dialog can be the default.
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def ask_text(parent: QWidget, title: str, prompt: str, text: str = "") -> str | None:
    field = QLineEdit(text)
    field.setAccessibleName(title)
    field.selectAll()
    return field.text().strip() if ask(parent, title, label(prompt, wrap=True), field) else None


def ask_files(
    parent: QWidget, title: str, kinds: Mapping[str, Sequence[str]], *, start: Path | None = None
) -> list[Path]:
    """Existing files. `kinds` maps a name, such as `Audio`, to its suffixes."""
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.ExistingFiles)
    dialog.setNameFilters([*(_filter(*kind) for kind in kinds.items()), "All files (*)"])
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    if start:
        dialog.setDirectory(str(start))
    return _chosen(dialog)


def ask_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return next(iter(_chosen(dialog)), None)


def ask_save(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """A file to write, with a suffix from `kinds`. If it exists, the user agreed to replace it."""
    suffixes = {_filter(kind, [suffix]): suffix for kind, suffix in kinds.items()}
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.AnyFile)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    dialog.selectFile(name + next(iter(kinds.values())))
    for path in _chosen(dialog):
        if path.name.lower().endswith(tuple(suffix.lower() for suffix in kinds.values())):
            return path
        path = path.with_name(path.name + suffixes[dialog.selectedNameFilter()])
        if not path.exists() or confirm(parent, title, f"{path.name} exists.", "Replace"):
            return path
    return None


def _filter(name: str, suffixes: Sequence[str]) -> str:
    return f"{name} ({' '.join(f'*{suffix}' for suffix in suffixes)})"


def _file_dialog(parent: QWidget, title: str, mode: QFileDialog.FileMode) -> QFileDialog:
    dialog = QFileDialog(parent, title, recall("folder", str(Path.home())))
    dialog.setFileMode(mode)
    return dialog


def _chosen(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        remember("folder", str(paths[0].parent))
    return paths
