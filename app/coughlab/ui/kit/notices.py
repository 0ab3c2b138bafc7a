"""Messages that never interrupt: a bar that stays for problems, the status line for the rest."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QColor, QPaintEvent, QPalette
from PySide6.QtWidgets import QFrame, QPlainTextEdit, QPushButton, QWidget

from coughlab.ui.kit.actions import Command
from coughlab.ui.kit.keys import key_name
from coughlab.ui.kit.theme import current_theme
from coughlab.ui.kit.widgets import CutLabel, button, column, row, tooltip

_SHOWN_LETTERS = 400
_DETAILS_PX = 150
# A folder's name may hold spaces, so a path is taken to end at a file's suffix or a sentence's end.
_FOLDERS = re.compile(
    r"""(?<![^\s(“"'])(?:[A-Za-z]:[/\\]|\\\\|/)"""
    r"""(?:(?!\s)(?:(?!\.[A-Za-z]\w+[\s,;)]|\.\s)[^/\\:“”\n])+(?<!\s)[/\\])+(?=\S)"""
)


def without_folders(text: str) -> str:
    """`text` with each full path cut down to its last name."""
    return _FOLDERS.sub("", text)


class _Line(CutLabel):
    """A message on one line, cut to the room it has. Its tooltip has the whole, with the paths."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Message")

    def show_message(self, text: str) -> None:
        self.setText(" ".join(without_folders(text[: 4 * _SHOWN_LETTERS]).split())[:_SHOWN_LETTERS])
        self.setToolTip(tooltip(text[: 4 * _SHOWN_LETTERS]))


class _Offer(QWidget):
    def __init__(self, text: str, verb: str, take: Callable[[], object]) -> None:
        super().__init__()
        self.text = text
        self.button = button(verb, take, f"{key_name('F8')} presses the topmost of these buttons")
        message = _Line()
        message.show_message(text)
        self.setLayout(line := row(message, self.button))
        line.setStretch(0, 1)


class Notices(QFrame):
    """One row with the newest problem and the newest offer. It opens to show all, in full."""

    told = Signal(str)
    offer_taken = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._problems: list[str] = []
        self._offers: dict[str, _Offer] = {}
        self._seen: set[str] = set()
        self._aside: set[str] = set()
        self._opened = False
        self._text = _Line()
        self._details = QPlainTextEdit(readOnly=True)
        self._details.setFixedHeight(_DETAILS_PX)
        self._details.setAccessibleName("All messages")
        self._more = button("", self._toggle_details, "Show or hide every message, with its paths")
        dismiss = button("Dismiss", self.dismiss, f"Hide these messages ({key_name('Shift+F8')})")
        self._newest, self._older = row(self._text), column()
        self._newest.setSpacing(16)
        top = row(self._newest, self._more, dismiss)
        top.setStretch(0, 1)
        self.setLayout(whole := column(top, self._older, self._details))
        whole.setSpacing(2)
        whole.setContentsMargins(8, 0, 2, 0)
        top.setSpacing(6)
        self.setAutoFillBackground(True)
        self._colour()
        self.dismiss()

    @property
    def lines(self) -> list[str]:
        """The offers and then the problems, newest first."""
        return [*(offer.text for offer in self._live_offers()), *self._live_problems()]

    @property
    def offer_button(self) -> QPushButton:
        """That of the newest offer."""
        return self._live_offers()[0].button

    def height_wanted(self) -> int:
        return self.sizeHint().height() + (8 if self._opened else 0)

    def commands(self) -> list[Command]:
        def take() -> None:
            if self._live_offers():
                self.offer_button.click()

        command = partial(Command, menu="Help", group=7)
        tip = "Press the button of the newest message in the bar"
        return [
            command("notices.take", "Act on the message", run=take, shortcuts=("F8",), tip=tip),
            command(
                "notices.dismiss", "Dismiss messages", run=self.dismiss, shortcuts=("Shift+F8",)
            ),
        ]

    def tell(self, text: str) -> None:
        """Confirm something in the status line, for a few seconds."""
        self.told.emit(text)

    def warn(self, problems: str | Sequence[str]) -> None:
        """Add one or several problems to the bar."""
        new = [problems] if isinstance(problems, str) else problems
        self._problems = list(dict.fromkeys([*new, *self._problems]))
        self._show_anew(new)

    def offer(self, text: str, verb: str, remedy: Callable[[], object]) -> None:
        """A message with a button that acts on it. It replaces an offer with the same button."""

        def take() -> None:
            self.withdraw(verb)
            self.offer_taken.emit(remedy)

        self.withdraw(verb)
        self._offers[verb] = _Offer(text, verb, take)
        self._show_anew([text])

    def withdraw(self, verb: str) -> None:
        if offer := self._offers.pop(verb, None):
            self._take_out(offer)
            offer.deleteLater()
            self._show()

    def dismiss(self) -> None:
        for verb in list(self._offers):
            self.withdraw(verb)
        self._problems, self._seen, self._aside = [], set(), set()
        self._show()

    def set_aside(self, aside: bool) -> None:
        """Hide the messages that have been on the screen, or bring them back. New ones show."""
        self._aside = set(self._seen) if aside else set()
        self._show()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        self._seen.update(self.lines)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()
        super().changeEvent(event)

    def _live_offers(self) -> list[_Offer]:
        return [offer for offer in reversed(self._offers.values()) if offer.text not in self._aside]

    def _live_problems(self) -> list[str]:
        return [line for line in self._problems if line not in self._aside]

    def _take_out(self, offer: _Offer) -> None:
        offer.hide()
        self._newest.removeWidget(offer)
        self._older.removeWidget(offer)

    def _show_anew(self, lines: Sequence[str]) -> None:
        self._seen.difference_update(lines)
        self._aside.difference_update(lines)
        self._show()

    def _show(self) -> None:
        problems, lines = self._live_problems(), self.lines
        self._opened &= bool(lines)
        self._text.show_message(problems[0] if problems else "")
        self._text.setVisible(bool(problems))
        for offer in self._offers.values():
            self._take_out(offer)
        for place, offer in enumerate(self._live_offers()):
            (self._older if place else self._newest).addWidget(offer)
            offer.setVisible(self._opened or not place)
        self._details.setPlainText("\n".join(lines))
        self._details.setVisible(self._opened)
        closed = f"Show all {len(lines):,}" if len(lines) > 1 else "Details"
        self._more.setText("Show less" if self._opened else closed)
        self.setVisible(bool(lines))
        self.updateGeometry()

    def _colour(self) -> None:
        wanted, palette = QColor(current_theme().warning), QPalette()
        if self.palette().window().color() != wanted:
            palette.setColor(QPalette.ColorRole.Window, wanted)
            self.setPalette(palette)

    def _toggle_details(self) -> None:
        self._opened = not self._opened
        self._show()
