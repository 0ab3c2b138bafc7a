"""Drop-down lists of the project's things."""

from collections.abc import Iterable
from typing import Protocol

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QComboBox

from coughlab.ui.kit.theme import swatch
from coughlab.ui.kit.widgets import describe

_NARROWEST_PX, _WIDEST_PX = 100, 480


class _Set(Protocol):
    """A segment set, or a study's frozen copy of one."""

    @property
    def id(self) -> int: ...
    @property
    def name(self) -> str: ...
    @property
    def colour(self) -> int: ...


class Picker(QComboBox):
    """`picked` carries the key of the user's choice. It widens for long names, given room."""

    picked = Signal(object)

    def __init__(self, name: str, tip: str, *, letters: int = 18) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        describe(self, name, tip)
        self.activated.connect(lambda: self.picked.emit(self.currentData()))

    def show_items(self, items: Iterable[tuple[str, object]], current: object) -> None:
        """Each item is a text and its key. The first stands in for an unknown `current`."""
        self.clear()
        for text, key in items:
            self.addItem(text, key)
        self._select(current)

    def show_sets(self, sets: Iterable[_Set], set_id: int | None, *, none: str = "") -> None:
        """The keys are ids. `none` is the text of a first item whose key is None."""
        self.clear()
        if none:
            self.addItem(none)
        for item in sets:
            self.addItem(swatch(item.colour), item.name, item.id)
        self._select(set_id)

    def sizeHint(self) -> QSize:
        size, width = super().sizeHint(), self.fontMetrics().horizontalAdvance
        widest = max((width(self.itemText(n)) for n in range(min(self.count(), 50))), default=0)
        return size.expandedTo(QSize(min(widest + 60, _WIDEST_PX), 0))

    def minimumSizeHint(self) -> QSize:
        size = super().minimumSizeHint()
        return size.boundedTo(QSize(_NARROWEST_PX, size.height()))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 32, 600))
        super().showPopup()

    def _select(self, key: object) -> None:
        self.setCurrentIndex(max(self.findData(key), 0))
        self.updateGeometry()
