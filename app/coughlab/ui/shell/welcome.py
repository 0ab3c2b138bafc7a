"""What the window shows while no project is open."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QWidget

from coughlab.system.folders import resource
from coughlab.ui.kit.actions import Actions
from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.kit.widgets import column, describe, heading, holding, label, row, tooltip

_MOST_RECENT, _FEWEST_IN_SIGHT = 8, 3


def recent_projects() -> list[Path]:
    return [path for name in recall("recent", list[str]()) if (path := Path(name)).is_file()]


def note_recent(path: Path) -> None:
    names = dict.fromkeys([str(path), *recall("recent", list[str]())])
    remember("recent", list(names)[:_MOST_RECENT])


class Welcome(QWidget):
    project_chosen = Signal(object)

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        logo = label()
        logo.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(64, 64))
        title = column(
            None,
            heading("CoughLab", scale=2),
            label("See, segment, rate and measure cough audio."),
            None,
        )
        title.setSpacing(2)
        self.buttons = {
            key: actions.button(key, text)
            for key, text in (
                ("file.open_files", "Open files…"),
                ("file.open_folder", "Open a folder…"),
                ("file.open_project", "Open a project or rater file…"),
                ("file.open_clips", "Open ready-cut clips…"),
                ("file.import_ratings", "Import ratings…"),
                ("file.demo", "Try the demo"),
            )
        }
        grid = QGridLayout()
        for place, button in enumerate(self.buttons.values()):
            button.setMinimumSize(200, 44)
            grid.addWidget(button, *divmod(place, 3))
        self._recent_title = heading("Recent projects")
        self.recent = QListWidget()
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setSpacing(2)
        describe(self.recent, "Recent projects")
        self.recent.itemClicked.connect(self._choose)
        self.recent.itemActivated.connect(self._choose)
        hint = label(
            "You can also drop recordings, a folder, a project or a rater file here.\n"
            "Your work is saved as you go. Audio is never changed and never leaves this computer.",
            muted=True,
        )
        page = column(
            row(logo, title, None),
            grid,
            hint,
            self._recent_title,
            self.recent,
        )
        page.setSpacing(14)
        self.setLayout(column(None, row(None, holding(page), None), None, margin=16))

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in recent_projects():
            item = QListWidgetItem(f"{path.stem}   —   {path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tooltip(str(path)))
        count = self.recent.count()
        row_px = self.recent.sizeHintForRow(0) + 4
        self.recent.setMinimumHeight(row_px * min(count, _FEWEST_IN_SIGHT) + 8)
        self.recent.setMaximumHeight(row_px * count + 8)
        self.recent.setVisible(count > 0)
        self._recent_title.setVisible(count > 0)
        super().showEvent(event)

    def _choose(self, item: QListWidgetItem) -> None:
        if self.isVisible():
            self.project_chosen.emit([Path(item.data(Qt.ItemDataRole.UserRole))])
