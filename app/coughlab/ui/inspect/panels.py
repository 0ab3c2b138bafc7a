"""The panels beside the timeline. Each takes room only while it has something to show."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QSizePolicy, QSplitter, QWidget

from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.inspect.tools import Tools
from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.kit.tabs import FlatTabs
from coughlab.ui.kit.widgets import column, holding, scrolling

_LIST_PX, _SIDE_PX = 260, 324
_LEAST_BELOW_PX = 120
_DETAILS, _TABLE = 0, 1


class Panels(QSplitter):
    """The recordings at the left; the tools at the right, over the selection and the table."""

    def __init__(
        self,
        state: InspectState,
        *,
        recordings: QWidget,
        timeline: QWidget,
        tools: Tools,
        details: QWidget,
        segments: QWidget,
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=4)
        self._state, self._list, self._timeline = state, recordings, timeline
        self._details = details
        self.folded = self._table_was_shown = False
        self.below = FlatTabs("Segments")
        self.below.addTab(scrolling(details), "Selection")
        self.below.addTab(segments, "All segments")
        self.below.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        recordings.setContentsMargins(8, 0, 0, 4)
        segments.setContentsMargins(8, 8, 8, 4)
        side = column(tools, self.below)
        side.setStretch(1, 1)
        self._side = holding(side)
        self.addWidget(timeline)
        self.addWidget(self._side)
        self.insertWidget(0, recordings)  # Tab skips what is added before the timeline.
        self.setStretchFactor(1, 1)
        self.setSizes([recall("layout/list_px", _LIST_PX), 1, recall("layout/side_px", _SIDE_PX)])
        self.splitterMoved.connect(self._remember_widths)

        add = menu_group(state.session, "View", group=0).add
        tip = "Hide the panels to give the sound the whole window, or show them again"
        add("view.panels", "Side panels", self._toggle, "F9", tip, checked=lambda: not self.folded)
        tools.wanted.connect(self._unfold)
        state.session.on_change({"recordings"}, self._arrange)
        state.segments_changed.connect(self._offer_table)
        state.lanes_changed.connect(self._offer_table)
        state.selection_changed.connect(self._keep_room_below)
        self.below.currentChanged.connect(self._keep_room_below)
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._follow_focus)
        self._arrange()
        self._offer_table()
        self._keep_room_below()

    def _remember_widths(self) -> None:
        for key, panel in (("layout/list_px", self._list), ("layout/side_px", self._side)):
            if panel.isVisible():
                remember(key, panel.width())

    def _toggle(self) -> None:
        self._timeline.setFocus()
        self.folded = not self.folded
        self._arrange()

    def _unfold(self) -> None:
        if self.folded:
            self.folded = False
            self._arrange()
            self._state.session.actions.refresh()

    def _arrange(self) -> None:
        self._list.setHidden(self.folded or len(self._state.session.recordings) < 2)
        self._side.setHidden(self.folded)

    def _offer_table(self) -> None:
        """Whoever works from the table gets it back after a recording with no segments."""
        filled, offered = bool(self._state.active_segments), self.below.isTabVisible(_TABLE)
        if offered:
            self._table_was_shown = self.below.currentIndex() == _TABLE
        self.below.setTabVisible(_TABLE, filled)
        if filled and self._table_was_shown:
            self.below.setCurrentIndex(_TABLE)

    def _keep_room_below(self) -> None:
        """In a low window, the tool gets the room of a selection that is not there."""
        in_use = self._state.selected or self.below.currentIndex() == _TABLE
        tabs_px = self.below.tabBar().sizeHint().height()
        self.below.setMinimumHeight(_LEAST_BELOW_PX if in_use else tabs_px)

    def _follow_focus(self, _: QWidget | None, focus: QWidget | None) -> None:
        """A command that leads to a field, such as the note, brings that field into sight."""
        if focus is None or focus.isVisible() or not self.isVisible():
            return
        if self.isAncestorOf(focus):
            self._unfold()
        if self._list.isAncestorOf(focus):
            self._list.show()
        elif self._details.isAncestorOf(focus):
            self.below.setCurrentIndex(_DETAILS)
            focus.setFocus()
