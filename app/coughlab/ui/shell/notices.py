"""Messages that never interrupt: a bar that stays for problems, the status line for the rest."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QFrame, QPlainTextEdit, QSizePolicy

from coughlab.ui.kit.theme import current_theme
from coughlab.ui.kit.widgets import button, column, label, row

_SHOWN_LINES, _SHOWN_LETTERS = 2, 400


class Notices(QFrame):
    told = Signal(str)
    offer_taken = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []
        self._remedy: Callable[[], object] | None = None
        self._text = label(wrap=True)
        self._text.setAccessibleName("Message")
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._details = QPlainTextEdit(readOnly=True)
        self._details.setMaximumHeight(130)
        self._details.setAccessibleName("All messages")
        self._more = button("", self._toggle_details, "Show or hide every message")
        self.offer_button = button("", self._take_offer)
        top = row(self._text, self.offer_button, self._more, button("Dismiss", self.dismiss))
        top.setStretch(0, 1)
        self.setLayout(column(top, self._details, margin=6))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.setAutoFillBackground(True)
        self._colour()
        self.dismiss()

    def tell(self, text: str) -> None:
        """Confirm something in the status line, for a few seconds."""
        self.told.emit(text)

    def warn(self, problems: str | Sequence[str]) -> None:
        """Add one or several problems to the bar."""
        new = [problems] if isinstance(problems, str) else list(problems)
        if not new:
            return
        self.lines = list(dict.fromkeys([*new, *self.lines]))
        shown = [
            line if len(line) <= _SHOWN_LETTERS else f"{line[:_SHOWN_LETTERS]}…"
            for line in self.lines[:_SHOWN_LINES]
        ]
        self._text.setText("\n".join(shown))
        self._details.setPlainText("\n".join(self.lines))
        self._more.setText(f"Show all {len(self.lines)}" if len(self.lines) > 1 else "Show all")
        self._more.setVisible(shown != self.lines)
        self.offer_button.hide()
        self.show()

    def offer(self, text: str, verb: str, remedy: Callable[[], object]) -> None:
        """A message with a button that acts on it."""
        self.warn(text)
        self._remedy = remedy
        self.offer_button.setText(verb)
        self.offer_button.show()

    def dismiss(self) -> None:
        self.lines, self._remedy = [], None
        self._details.hide()
        self.hide()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()
        super().changeEvent(event)

    def _colour(self) -> None:
        wanted, palette = QColor(current_theme().warning), QPalette()
        if self.palette().window().color() != wanted:
            palette.setColor(QPalette.ColorRole.Window, wanted)
            self.setPalette(palette)

    def _toggle_details(self) -> None:
        self._details.setVisible(self._details.isHidden())

    def _take_offer(self) -> None:
        remedy, rest = self._remedy, self.lines[1:]
        self.dismiss()
        self.warn(rest)
        self.offer_taken.emit(remedy)
