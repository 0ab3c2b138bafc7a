"""Show gaps, let the user exclude time, and offer to settle dead signal, dates and times."""

from functools import partial

from coughlab.analysis.dead_signal import SHORTEST_S, dead_stretches, seems_dead_somewhere
from coughlab.progress import Progress
from coughlab.project import clock, recorded, retiming
from coughlab.project.recordings import Recording, recording_sound
from coughlab.sound import Span
from coughlab.ui.features.recorders.overlay import LeftOutOverlay
from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.wording import counted, duration

_DEAD, _DATE = "Find dead signal…", "Choose the date…"
_TRUE_TIMES = "Correct the times"
_ANSWERED = "dead signal seen in {}"
_LOOKED_FROM_S = 2 * SHORTEST_S


class RecordersFeature:
    def __init__(self, workspace: InspectWorkspace) -> None:
        self._workspace, self._state, self._session = workspace, workspace.state, workspace.session
        self.overlay = LeftOutOverlay(self._state, workspace.timeline)
        self._looked_at: set[tuple[int, str]] = set()
        self._add_commands()
        self._state.recording_changed.connect(self._leave)
        self._state.recording_changed.connect(self._offer_date)
        self._session.on_change({"recordings"}, self._offer_date)
        self._state.sound_changed.connect(self._suggest)
        self._state.sound_changed.connect(self._offer_true_times)

    def _add_commands(self) -> None:
        state = self._state
        add = menu_group(self._session, "Analyse/Excluded time", enabled=state.has_recording).add
        tip = "Leave this time out of the counts, the hours and every export"
        add(
            "time.exclude",
            "&Exclude the selection",
            self._exclude_selection,
            tip=tip,
            enabled=lambda: bool(state.selection),
        )
        tip = "Exclude a period by its times, as in a diary"
        add("time.type", "&Type times to exclude…", self._type_times, tip=tip)
        tip = "Remove the exclusion in the selection, or at the cursor"
        add(
            "time.include",
            "&Include again",
            self._include,
            tip=tip,
            enabled=lambda: bool(self._to_include()),
        )
        tip = "Look for long periods in which the recorder got no signal"
        add("time.dead", "Find &dead signal…", self._find_dead, tip=tip, enabled=state.has_sound)

    def _exclude_selection(self) -> None:
        if self._state.selection:
            self._exclude(self._state.require_recording(), [self._state.selection])

    def _type_times(self) -> None:
        from coughlab.ui.features.counts.questions import ask_stretches

        recording = self._state.require_recording()
        if spans := ask_stretches(self._workspace, recording, "Exclude time", verb="Exclude"):
            self._exclude(recording, spans)

    def _exclude(self, recording: Recording, spans: list[Span]) -> None:
        frames = recorded.exclude(self._session.history, recording, spans)
        length = duration(frames / recording.rate_hz)
        self._session.notices.tell(f"Excluded {length} from the counts and from every export")

    def _to_include(self) -> Span | None:
        state, excluded = self._state, self.overlay.excluded
        if span := state.selection:
            return span if any(a < span.end and span.start < b for a, b in excluded) else None
        return next((span for span in excluded if span.start <= state.cursor <= span.end), None)

    def _include(self) -> None:
        recording, session = self._state.require_recording(), self._session
        if span := self._to_include():
            done = set(self._state.complete)
            frames = recorded.include(session.history, recording, span)
            session.notices.tell(f"{duration(frames / recording.rate_hz)} counts again")
            if names := [f"“{session.sets[key].name}”" for key in done - self._state.complete]:
                session.notices.warn(
                    f"{recording.name} is no longer done in {', '.join(names)}: that time was "
                    "not looked at. Find or mark the coughs in it."
                )

    def _find_dead(self) -> None:
        recording, session = self._state.require_recording(), self._session

        def work(progress: Progress) -> list[Span]:
            with recording_sound(session.project, recording) as sound:
                return dead_stretches(sound, progress=progress)

        done = partial(self._ask_dead, recording)
        session.tasks.start("Looking for dead signal", work, done, key=_DEAD)

    def _suggest(self) -> None:
        """Once for each long recording, unless the user has already seen what there is."""
        recording, session = self._state.recording, self._session
        if not (recording and self._state.sound) or recording.duration_s < _LOOKED_FROM_S:
            return
        if (mark := (recording.id, recording.fingerprint)) in self._looked_at:
            return

        def work(progress: Progress) -> bool:
            with recording_sound(session.project, recording) as sound:
                return seems_dead_somewhere(sound, progress=progress)

        def offer(dead: bool) -> None:
            self._looked_at.add(mark)
            if dead and session.actions.workspace != "Listen":
                text = f"{recording.name} seems to have no signal for minutes. That time counts."
                session.notices.offer(text, _DEAD, self._find_dead)

        if session.project.meta(_ANSWERED.format(recording.id)) != recording.fingerprint:
            # Whatever stops this also stops the picture, which says so.
            session.tasks.start("", work, offer, failed=lambda _: None, key=_DEAD)

    def _ask_dead(self, recording: Recording, spans: list[Span]) -> None:
        from coughlab.ui.features.recorders.questions import ask_dead_stretches

        session = self._session
        session.notices.withdraw(_DEAD)
        if not spans:
            session.notices.tell(f"No dead signal of {SHORTEST_S // 60} min or more")
        elif chosen := ask_dead_stretches(self._workspace, recording, spans):
            self._exclude(recording, chosen)
        if session.project.writable:
            session.project.set_meta(_ANSWERED.format(recording.id), recording.fingerprint)

    def _leave(self) -> None:
        self._session.tasks.cancel(_DEAD)
        self._session.notices.withdraw(_DEAD)

    def _offer_date(self) -> None:
        recording, session = self._state.recording, self._session
        session.notices.withdraw(_DATE)
        if recording and (recording.is_joined or recording.duration_s >= _LOOKED_FROM_S):
            name, starts = clock.unclear_start(session.project, recording)
            if starts and session.actions.workspace != "Listen":
                text = f"The date in the name {name} can be read in more than one way."
                session.notices.offer(text, _DATE, partial(self._ask_date, recording))

    def _ask_date(self, recording: Recording) -> None:
        from coughlab.ui.features.recorders.questions import ask_date

        session = self._session
        if start := ask_date(self._workspace, *clock.unclear_start(session.project, recording)):
            count = clock.settle_dates(session.history, start.source)
            session.notices.tell(f"Set the start of {counted(count, 'recording')}")
        else:
            self._offer_date()

    def _offer_true_times(self) -> None:
        recording, audio, session = self._state.recording, self._state.audio, self._session
        session.notices.withdraw(_TRUE_TIMES)
        if recording and audio and audio.lacks_silence and session.actions.workspace != "Listen":
            text = (
                f"The times of {recording.name} leave out silence. Its labels can move with them."
            )
            session.notices.offer(text, _TRUE_TIMES, partial(self._correct_times, recording))

    def _correct_times(self, recording: Recording) -> None:
        session = self._session

        def work(progress: Progress) -> retiming.TrueTimes:
            return retiming.true_times(session.project, recording, progress=progress)

        def store(times: retiming.TrueTimes) -> None:
            retiming.correct_times(session.history, recording, times)
            session.notices.dismiss()
            length = duration(times.frames / recording.rate_hz)
            session.notices.tell(f"{recording.name} now lasts {length}. Its labels moved with it")

        session.tasks.start("Correcting the times", work, store, key=_TRUE_TIMES)
