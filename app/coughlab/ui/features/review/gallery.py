"""The gallery's window: it plays a page of tiles, and takes one key for each decision."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QPushButton, QSizePolicy

from coughlab.errors import CoughLabError, explain
from coughlab.palette import set_colour
from coughlab.project.review.sitting import Sitting
from coughlab.project.segments import COUGH
from coughlab.ui.features.review import words
from coughlab.ui.features.review.clips import TileSound, load_clips
from coughlab.ui.features.review.grid import COLUMNS, Grid
from coughlab.ui.features.review.playlist import Playlist
from coughlab.ui.kit.keys import digit_printed_on, key_name
from coughlab.ui.kit.widgets import button, column, heading, label, row
from coughlab.ui.session import Session
from coughlab.ui.sound_controls import VolumeSlider

_CLASS_KEYS = {"throat clear": "T", "sneeze": "S", "speech": "P", "other": "O"}
_MOVES = {"Left": -1, "Right": 1, "Up": -COLUMNS, "Down": COLUMNS}
_WRITTEN = frozenset({"segments", "rejections", "coverage"})
_LOADING = "review clips"


class Gallery(QDialog):
    """It covers the main window, which catches up with the decisions when the gallery closes."""

    place_wanted = Signal(int, object)

    def __init__(self, session: Session, sitting: Sitting) -> None:
        super().__init__(session.window)
        self._session, self.sitting = session, sitting
        self._clips: dict[int, TileSound | str] = {}
        reviewed = session.sets[sitting.set_id]
        self.playlist = Playlist(session.player, sitting, self._clips, self)
        self.grid = Grid(sitting, self._clips, set_colour(reviewed.colour))
        self.grid.empty = words.farewell(sitting)
        self.headline, self.progress, self.message = heading(scale=1.2), label(), label()
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._lay_out()
        title = "Estimate the count" if sitting.sample else "Review detections"
        self.setWindowTitle(f"{title}: {reviewed.name}")
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setGeometry(session.window.geometry())
        self.grid.clicked.connect(self.playlist.play)
        self.playlist.changed.connect(self._show_playing)
        self.playlist.moved.connect(self.grid.set_playhead)
        self.playlist.failed.connect(self.message.setText)
        session.closing.connect(self.reject)
        session.hold_back(_WRITTEN)
        self._show_page()

    def done(self, result: int) -> None:
        self.playlist.select(None)
        self._session.tasks.cancel(_LOADING)
        self._session.hold_back(frozenset())
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        digit = event.text() if event.text() in set("0123456789") else digit_printed_on(event)
        if not digit:
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self._attempt(partial(self._decide, int(digit)))

    def _lay_out(self) -> None:
        add, decide = self._button, self._decide
        self._play = add("Pause", "Space", self._toggle, "Pause, or play what is not yet heard")
        tip = "Confirm those that were played, as they are now, and turn the page"
        confirm = add("Confirm played", "Return Enter", self._confirm, tip)
        classes = [
            add(
                name.capitalize(),
                key,
                partial(decide, 1, name),
                "Give it this class; it is not counted",
            )
            for name, key in _CLASS_KEYS.items()
        ]
        more = add("+", "+", partial(self._count_by, 1), "One cough more")
        fewer = add("−", "-", partial(self._count_by, -1), "One cough fewer")
        for each, text in ((more, "+"), (fewer, "−")):
            each.setText(text)
            each.setFixedWidth(32)
        volume = VolumeSlider(self._session.sound)
        volume.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._deciding = [
            add("Not a cough", "X Del Backspace", partial(decide, 0), "Reject the selected sound"),
            label("  Coughs (1–9)"),
            fewer,
            more,
            *classes,
        ]
        aids = [
            self._play,
            add("More context", "C", self._play_wide, "Play all that the tile shows"),
            add("Go to timeline", "G", self._show_place, "See this place; U comes back here"),
            add(
                "Undo",
                "Ctrl+Z",
                partial(self._go_back, self.sitting.undo),
                "Undo the last decision",
            ),
        ]
        self._bind("Ctrl+Shift+Z Ctrl+Y", partial(self._go_back, self.sitting.redo))
        for key, by in _MOVES.items():
            self._bind(key, partial(self._move, by), repeats=True)
        close = add("Close", "Esc", self.reject, "Every decision is saved; you can go on later")
        self.setLayout(
            column(
                row(self.headline, label("  "), self.progress, None, volume, close),
                self.grid,
                self.message,
                row(*self._deciding, None, confirm),
                row(*aids, None),
                margin=8,
            )
        )
        self._deciding.append(confirm)
        self.grid.setFocus()

    def _button(self, text: str, keys: str, run: Callable[[], object], tip: str) -> QPushButton:
        made = button(f"{text} ({key_name(keys.split()[0])})", partial(self._attempt, run), tip)
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        made.setAutoDefault(False)
        self._bind(keys, run)
        return made

    def _bind(self, keys: str, run: Callable[[], object], *, repeats: bool = False) -> None:
        shortcut = QShortcut(self)
        shortcut.setKeys([QKeySequence(key) for key in keys.split()])
        shortcut.setAutoRepeat(repeats)
        shortcut.activated.connect(partial(self._attempt, run))

    def _attempt(self, run: Callable[[], object]) -> None:
        try:
            run()
        except (CoughLabError, OSError) as error:
            self.playlist.select(self.playlist.current)
            self.message.setText(explain(error))

    def _decide(self, count: int, name: str = COUGH) -> None:
        if self.playlist.current is not None:
            self.sitting.decide(self.playlist.current, count, name)
            self._show_figures()

    def _count_by(self, change: int) -> None:
        if self.playlist.current is not None:
            self._decide(max(self.sitting.tiles[self.playlist.current].coughs + change, 0))

    def _confirm(self) -> None:
        sitting = self.sitting
        sitting.confirm_heard()
        if sitting.page and all(sitting.tiles[place].waiting for place in sitting.page):
            if not self.playlist.running:
                self.message.setText("Only what was played can be confirmed. Space plays the page.")
            return
        sitting.turn()
        self._show_page()

    def _go_back(self, move: Callable[[], list[int]]) -> None:
        if places := move():
            self._show_page(play=False)
            self.playlist.select(places[0])

    def _toggle(self) -> None:
        playlist = self.playlist
        if playlist.running:
            playlist.select(playlist.current)
            return
        playlist.run()
        if not playlist.running and playlist.current is not None:
            playlist.play(playlist.current)

    def _move(self, by: int) -> None:
        page = self.sitting.page
        if self.playlist.current in page:
            at = page.index(self.playlist.current) + by
            self.playlist.play(page[min(max(at, 0), len(page) - 1)])

    def _play_wide(self) -> None:
        if self.playlist.current is not None:
            self.playlist.play(self.playlist.current, wide=True)

    def _show_place(self) -> None:
        if self.playlist.current is not None:
            tile = self.sitting.tiles[self.playlist.current]
            self.reject()
            self.place_wanted.emit(tile.recording.id, tile.span)

    def _show_page(self, *, play: bool = True) -> None:
        """The next page is loaded too, so that turning to it waits for nothing."""
        sitting = self.sitting
        wanted = [*sitting.page, *sitting.following()]
        for place in self._clips.keys() - set(wanted):
            del self._clips[place]
        self.message.setText(words.advice(sitting))
        self._show_figures()
        self.playlist.select(None)
        if play:
            self.playlist.run()
        self._load()

    def _load(self) -> None:
        sitting = self.sitting
        for places in (sitting.page, sitting.following()):
            if lacking := {at: sitting.tiles[at] for at in places if at not in self._clips}:
                work = partial(load_clips, sitting.project, lacking)
                self._session.tasks.start("", work, self._take_clips, key=_LOADING)
                return

    def _take_clips(self, clips: dict[int, TileSound | str]) -> None:
        self._clips.update(clips)
        if clips.keys() & set(self.sitting.page):
            self.grid.update()
        self.playlist.take_loaded()
        self._load()

    def _show_figures(self) -> None:
        sitting = self.sitting
        self.headline.setText(words.headline(sitting))
        self.progress.setText(words.progress(sitting))
        for control in self._deciding:
            control.setEnabled(bool(sitting.page))
        self.grid.update()

    def _show_playing(self) -> None:
        self.grid.set_current(self.playlist.current)
        self._play.setText(f"{'Pause' if self.playlist.running else 'Play'} (Space)")
