"""Playback in Inspect: its commands, the toolbar, and a playhead that follows what is heard."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy

from coughlab.project.clock import shown_place
from coughlab.sound import Span
from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.kit.toolbar import Toolbar
from coughlab.ui.kit.widgets import CutLabel, label
from coughlab.ui.sound_controls import VolumeSlider, ask_output
from coughlab.ui.timeline.view import Timeline

_REACTION_S = 0.2
_POINT_CONTEXT_S = 0.5
_ZOOMS = {
    "view.zoom_in": "zoom-in",
    "view.zoom_out": "zoom-out",
    "view.zoom_selection": "scan-search",
    "view.zoom_all": "move-horizontal",
}


class Transport(Toolbar):
    def __init__(self, state: InspectState, timeline: Timeline) -> None:
        super().__init__(state.session.actions)
        self._state, self._timeline = state, timeline
        self._player = state.session.player
        self.looping = self.slow = False
        self.onward: Callable[[Span], Sequence[Span]] = lambda span: [span]
        """Which parts of the rest of the recording are heard when playing on from the cursor."""
        self._spans: list[Span] = []
        self._trail: deque[tuple[float, int]] = deque(maxlen=64)
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._follow)
        self._add_commands()

        self.play_button = self.add_command("play.toggle", "play", "Play")
        self.play_button.setMinimumWidth(72)
        self.add_command("play.loop", "repeat", "Loop")
        self.add_command("play.slow", "snail", "Half speed")
        self.volume = VolumeSlider(state.session.sound)
        self.bar.addWidget(self.volume)
        for group in (_ZOOMS, {"edit.undo": "undo-2", "edit.redo": "redo-2"}):
            self.add_divider()
            for key, icon in group.items():
                self.add_command(key, icon)
        self.add_divider()
        self.place = label()
        self.readout = CutLabel()
        self.readout.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.readout.setAccessibleName("Under the pointer")
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.readout.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.readout.setContentsMargins(12, 0, 8, 0)
        self.bar.addWidget(self.place)
        self.bar.addWidget(self.readout, 1)

        timeline.readout.connect(self._show_readout)
        state.recording_changed.connect(self._show_readout)
        state.selection_changed.connect(self._show_place)
        state.sound_changed.connect(self.stop)
        state.session.workspace_shown.connect(self.stop)
        state.session.closing.connect(self.stop)
        state.session.output_tried.connect(self._report_output)
        self._show_playing()

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def position(self) -> int:
        """The sample being heard, or else the cursor."""
        heard = self._player.position if self.playing else None
        return self._state.cursor if heard is None else heard

    def heard_a_moment_ago(self) -> int:
        """What a listener who presses a key now is reacting to, even across a skipped stretch."""
        then = time.monotonic() - _REACTION_S
        if not self.playing or not self._trail:
            return self.position
        return min(self._trail, key=lambda heard: abs(heard[0] - then))[1]

    def play(self, spans: Sequence[Span]) -> None:
        """Play these stretches of the recording, back to back."""
        self._spans = list(spans)
        speed = 0.5 if self.slow else 1.0
        self._player.play(self._state.require_sound(), spans, loop=self.looping, speed=speed)
        self._trail.clear()
        self._timer.start()
        self._show_playing()

    def play_selection(self) -> None:
        """The selected segments, or the selected time, or from the cursor on."""
        state, recording = self._state, self._state.require_recording()
        context = round(_POINT_CONTEXT_S * recording.rate_hz)
        spans = [
            Span(it.start, it.end if it.end > it.start else it.end + context)
            for it in state.selected
        ]
        start = state.cursor if state.cursor < recording.frames else 0
        spans += [state.selection] if state.selection else []
        self.play(spans or self.onward(Span(start, recording.frames)))

    def stop(self) -> None:
        if self.playing:
            self._timer.stop()
            self._player.stop()
            self._timeline.set_playhead(None)
            self._show_playing()

    def _add_commands(self) -> None:
        state = self._state

        def stop_here() -> None:
            if self.playing:
                state.place_cursor(self.position)
                self.stop()
            else:
                self.play(self.onward(Span(state.cursor, state.require_recording().frames)))

        def play_all() -> None:
            self.play([Span(0, state.require_recording().frames)])

        def toggle() -> None:
            (self.stop if self.playing else self.play_selection)()

        def toggle_loop() -> None:
            self.looping = not self.looping
            self._carry_on()

        def toggle_speed() -> None:
            self.slow = not self.slow
            self._carry_on()

        add = menu_group(state.session, "Play", enabled=state.has_sound).add
        tip = "Play the selection, or from the cursor"
        add("play.toggle", "&Play or stop", toggle, "Space", tip)
        tip = "Play the selection from its start"
        add("play.again", "Play &again", self.play_selection, "R", tip)
        tip = "Stop and leave the cursor there, or play on from it"
        add("play.pause", "Pause or &resume", stop_here, "X", tip)
        add("play.all", "Play the &whole recording", play_all, "Shift+Space")
        add = menu_group(state.session, "Play", group=6).add
        tip = "Repeat what is played"
        add("play.loop", "&Loop", toggle_loop, "L", tip, checked=lambda: self.looping)
        tip = "Play at half speed, an octave lower"
        add("play.slow", "&Half speed", toggle_speed, "H", tip, checked=lambda: self.slow)
        sound = state.session.sound
        add = menu_group(state.session, "Play", group=7, repeats=True).add
        add("play.louder", "L&ouder", sound.louder, "Ctrl+Up", "Raise the playback volume")
        add("play.quieter", "&Quieter", sound.quieter, "Ctrl+Down", "Lower the playback volume")
        add = MenuGroup(state.session.actions, "Play", group=7).add
        tip = "Choose the headphones or speakers, and set the volume"
        add("play.output", "&Sound output…", partial(ask_output, state.session), "", tip)

    def _carry_on(self) -> None:
        """Apply a new speed or loop to what is playing."""
        if self.playing:
            spans, at = self._spans, self.position
            rest = [Span(max(span.start, at), span.end) for span in spans if span.end > at]
            self.play(spans if self.looping else rest)
            self._spans = spans

    def _follow(self) -> None:
        position = self._player.position
        if position is None:
            self.stop()
            self._report_output()
            return
        view = self._timeline.viewport_range
        # Turn the page only if the playhead has just left it: the user may be looking elsewhere.
        was_shown = not self._trail or view.start <= self._trail[-1][1] <= view.end
        if was_shown and not view.start <= position <= view.end:
            view.pan(position - view.start - 0.05 * view.length)
        self._trail.append((time.monotonic(), position))
        self._timeline.set_playhead(position)

    def _report_output(self) -> None:
        if problem := self._player.problem:
            self._state.session.notices.warn(problem)

    def _show_playing(self) -> None:
        actions = self._state.session.actions
        actions["play.toggle"].setIconText("Stop" if self.playing else "Play")
        self.set_icon("play.toggle", "square" if self.playing else "play")
        actions.refresh()

    def _show_readout(self, text: str = "") -> None:
        """With the pointer elsewhere it names the recording, as the list may be hidden."""
        recording = self._state.recording
        self.readout.setText(text or (recording.name if recording else ""))

    def _show_place(self) -> None:
        state, recording = self._state, self._state.recording
        if recording is None:
            self.place.clear()
            return
        span = state.span or Span(state.cursor, state.cursor)
        first, last = (shown_place(state.session.project, recording, edge) for edge in span)
        length_s = (span.end - span.start) / recording.rate_hz
        self.place.setText(
            f"{first} – {last}  ({length_s:.3f} s)" if state.span else f"Cursor {first}"
        )
