"""One rater working through one study."""

import hashlib
from collections.abc import Iterable
from itertools import islice
from statistics import median

from coughlab.project.database import Project
from coughlab.project.studies import answers
from coughlab.project.studies.answers import Answer
from coughlab.project.studies.clips import Clip, Unplayable, list_clips
from coughlab.project.studies.design import Study

_PACE_FROM, _PACE_OVER = 5, 40


def rater_order(study: Study, rater: str, clips: Iterable[Clip]) -> list[Clip]:
    """The rater's own shuffle: the same on any machine, and undisturbed by clips added later."""
    prefix = f"{study.seed}\n{answers.rater_key(rater)}\n"
    return sorted(clips, key=lambda clip: hashlib.sha256(f"{prefix}{clip.id}".encode()).digest())


class Sitting:
    """Starts where the rater left off. Skipped clips come round again at the end."""

    def __init__(self, project: Project, study: Study, rater: str) -> None:
        self.study = study
        self.rater = answers.rater_name(project, rater)
        self._project = project
        history = answers.answer_history(project, study, rater)
        clips = {clip.id: clip for clip in list_clips(project, study)}
        self.total = len(clips)
        self.labels = {answer.clip_id: answer.label for answer in history}
        """The rater's current answers, by clip id."""
        self.unplayable: dict[int, str] = {}
        """Why each clip that still needs an answer was set aside, by clip id."""
        unrated = (clip for clip in clips.values() if clip.id not in self.labels)
        self._waiting = {clip.id: clip for clip in rater_order(study, rater, unrated)}
        self._behind = [clips[clip_id] for clip_id in self.labels]
        self._steps_back = 0
        self._times_s = [answer.response_s for answer in history if answer.response_s]

    @property
    def current(self) -> Clip | None:
        """The clip to put before the rater; None when there is none left."""
        if self._steps_back:
            return self._behind[-self._steps_back]
        return next(iter(self._waiting.values()), None)

    def upcoming(self, count: int) -> list[Clip]:
        """The clips that would follow the next `count` answers."""
        current = self.current
        return list(islice((clip for clip in self._waiting.values() if clip != current), count))

    @property
    def looking_back(self) -> bool:
        return self._steps_back > 0

    @property
    def can_go_back(self) -> bool:
        return self._steps_back < len(self._behind)

    @property
    def can_go_on(self) -> bool:
        return self.looking_back or len(self._waiting) > 1

    @property
    def time_left_s(self) -> float | None:
        """At the rater's recent median pace; None until they have one."""
        if len(self._times_s) < _PACE_FROM:
            return None
        return median(self._times_s[-_PACE_OVER:]) * len(self._waiting)

    def answer(self, label: int, *, response_s: float | None = None, replays: int = 0) -> None:
        """Store an answer for the current clip, and only then move to the first that lacks one."""
        if (clip := self.current) is None:
            return
        answers.store_answer(self._project, self.rater, Answer(clip.id, label, response_s, replays))
        self.labels[clip.id] = label
        if response_s:
            self._times_s.append(response_s)
        if self._waiting.pop(clip.id, None):
            self._leave(clip)
        self._steps_back = 0

    def go_back(self) -> None:
        if self.can_go_back:
            self._steps_back += 1

    def go_on(self) -> None:
        """Step forward without answering; an unrated clip is skipped for now."""
        if self.looking_back:
            self._steps_back -= 1
        elif self.can_go_on and (clip := self.current):
            self._waiting[clip.id] = self._waiting.pop(clip.id)
            self._leave(clip)

    def set_aside(self, clip: Clip, why: Unplayable) -> None:
        """Go on without this clip, or without its whole recording, for the rest of the sitting."""

        def hit(other: Clip) -> bool:
            same_recording = other.recording_id == clip.recording_id
            return other == clip or (why.whole_recording and same_recording)

        for other in list(filter(hit, self._waiting.values())):
            self.unplayable[self._waiting.pop(other.id).id] = why.reason
        ahead = self._behind[len(self._behind) - self._steps_back :]
        self._behind = [other for other in self._behind if not hit(other)]
        if self._steps_back:
            kept = sum(not hit(other) for other in ahead[1:])
            self._steps_back = min(kept + 1, len(self._behind))

    def _leave(self, clip: Clip) -> None:
        if clip in self._behind:
            self._behind.remove(clip)
        self._behind.append(clip)
